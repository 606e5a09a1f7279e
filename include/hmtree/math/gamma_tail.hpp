// The upper tail of the gamma law, for any shape, with derivatives in the shape.
#pragma once

#include <array>
#include <cmath>

#include "hmtree/math/special.hpp"

namespace hmtree::detail {

/// Row k holds the Taylor coefficients of c_k(eta) in Temme's expansion (NIST DLMF, section 8.12).
inline constexpr std::array<std::array<double, 13>, 5> kTemmeCoefficients = {{
    {-0.33333333333333331, 0.083333333333333329, -0.014814814814814815, 0.0011574074074074073,
     0.00035273368606701942, -0.0001787551440329218, 3.9192631785224377e-05, -2.185448510679992e-06,
     -1.85406221071516e-06, 8.2967113409530865e-07, -1.7665952736826078e-07, 6.7078535434014984e-09,
     1.0261809784240309e-08},
    {-0.0018518518518518519, -0.003472222222222222, 0.0026455026455026454, -0.00099022633744855963,
     0.00020576131687242798, -4.018775720164609e-07, -1.8098550334489977e-05, 7.6491609160811098e-06,
     -1.6120900894563446e-06, 4.647127802807434e-09, 1.3786334469157209e-07, -5.7525456035177047e-08,
     1.1951628599778148e-08},
    {0.0041335978835978834, -0.0026813271604938273, 0.0007716049382716049, 2.0093878600823047e-06,
     -0.0001073665322636516, 5.2923448829120125e-05, -1.2760635188618728e-05, 3.4235787340961378e-08,
     1.3721957309062934e-06, -6.2989921383800548e-07, 1.4280614206064242e-07, -2.0477098421990866e-10,
     -1.409252991086752e-08},
    {0.00064943415637860077, 0.00022947209362139917, -0.0004691894943952557, 0.00026772063206283885,
     -7.5618016718839766e-05, -2.3965051138672968e-07, 1.1082654115347302e-05, -5.6749528269915965e-06,
     1.4230900732435883e-06, -2.7861080291528143e-11, -1.6958404091930278e-07, 8.0994649053880827e-08,
     -1.9111168485973655e-08},
    {-0.00086188829091671173, 0.00078403922172006662, -0.00029907248030319018, -1.4638452578843418e-06,
     6.6414982154651219e-05, -3.9683650471794347e-05, 1.1375726970678419e-05, 2.5074972262375329e-10,
     -1.6954149536558305e-06, 8.9075075322053094e-07, -2.2929348340008049e-07, 2.9567941375440492e-11,
     2.8865829742708783e-08},
}};

/// P(X > ratio * mean) for X gamma with a given shape a: the incomplete gamma function Q(a, a * ratio).
/// T is a double, or a Jet for derivatives in the shape at a fixed ratio.
template <class T>
class GammaTail {
 public:
  struct Result {
    T log_survival;
    T log_hazard;  ///< of log X: its log-density minus log_survival
  };

  /// Works out all that depends on the shape alone.
  explicit GammaTail(T shape)
      : a_(shape),
        peak_(gamma_peak(shape)),
        series_end_(is_large() ? 0.7 : 1 + (1 + 2.5 * std::sqrt(a())) / a()) {
    tabulate_series();
    if (is_large()) tabulate_temme();
  }

  Result operator()(double ratio, double log_ratio) const {
    if (!(a() * ratio < kInfinity)) return {T{-kInfinity}, T{kInfinity}};
    const double gap = excess(ratio, log_ratio);
    const T log_density = peak_ - a_ * gap;
    const auto from_survival = [&](T log_survival) {
      return Result{log_survival, log_density - log_survival};
    };
    if (ratio <= series_end_) return from_survival(by_series(ratio, log_density));
    if (is_large() && (ratio < 1 || (ratio < 1.3 && a() * gap < 18))) {
      return from_survival(by_temme(std::copysign(std::sqrt(2 * gap), ratio - 1)));
    }
    const T log_hazard = log_of(hazard_by_fraction(ratio));
    return {log_density - log_hazard, log_hazard};
  }

 private:
  static constexpr double kLastSeriesTerm = 1e-17;
  static constexpr int kMostTerms = 256;

  double a() const { return value_of(a_); }
  /// Near the mean, the series and the fraction need terms in proportion to sqrt(a).
  bool is_large() const { return a() >= 200; }

  /// The terms of by_series where it ends.
  void tabulate_series() {
    const T z = a_ * series_end_;
    series_[0] = T{1};
    for (std::size_t n = 1; n < series_.size() && value_of(series_[n - 1]) > kLastSeriesTerm; ++n) {
      series_[n] = series_[n - 1] * (z * inverse(a_ + static_cast<double>(n)));
    }
  }

  void tabulate_temme() {
    T power = inverse(sqrt_of(a_));
    for (const auto& row : kTemmeCoefficients) {
      for (std::size_t n = 0; n < row.size(); ++n) temme_[n] = temme_[n] + power * row[n];
      power = power * inverse(a_);
    }
  }

  /// 1 - Q = density / a * (1 + z / (a + 1) + z^2 / ((a + 1) (a + 2)) + ...), with z = a * ratio.
  T by_series(double ratio, T log_density) const {
    const double shrink = ratio / series_end_;
    double power = 1;
    T sum{};
    for (const T& at_end : series_) {
      const T term = at_end * power;
      if (value_of(term) < kLastSeriesTerm) break;
      sum = sum + term;
      power *= shrink;
    }
    const T lower = exp_of(log_density) * inverse(a_) * sum;
    return log1p_of(value_of(lower) < 1 ? -lower : T{0x1p-53 - 1});  // 1 only by rounding, for a < 1e-14
  }

  /// Legendre's b_0 + c_1 / (b_1 + c_2 / ...), b_n = z - a + 2n + 1, c_n = n (a - n), by Steed's method.
  T hazard_by_fraction(double ratio) const {
    const T b = a_ * (ratio - 1) + 1;
    T denominator = inverse(b + 2);
    T term = (a_ - 1) * denominator;
    T sum = b + term;
    for (int n = 2; n < kMostTerms && magnitude(term) > 1e-15 * value_of(sum); ++n) {
      const T carried = (a_ - n) * n * denominator;
      denominator = inverse(b + 2 * n + carried);
      term = term * -(carried * denominator);
      sum = sum + term;
    }
    return sum;
  }

  /// Q = P(Z > t) (1 + hazard(t) sum_k c_k(eta) / a^(k + 1/2)), with Z normal and t = eta sqrt(a).
  T by_temme(double eta) const {
    T correction{};
    for (auto c = temme_.rbegin(); c != temme_.rend(); ++c) correction = correction * eta + *c;
    const T t = sqrt_of(a_) * eta;
    const NormalTail normal(value_of(t));
    const double slope = normal.hazard * normal.overshoot;
    const T hazard =
        compose({normal.hazard, slope, slope * normal.overshoot + normal.hazard * (slope - 1)}, t);
    return compose({normal.log_survival, -normal.hazard, -slope}, t) + log1p_of(hazard * correction);
  }

  T a_;
  T peak_;
  double series_end_;  ///< a ratio; past it, 1 - (1 - Q) would lose digits
  std::array<T, kMostTerms> series_{};
  std::array<T, kTemmeCoefficients[0].size()> temme_{};
};

}  // namespace hmtree::detail
