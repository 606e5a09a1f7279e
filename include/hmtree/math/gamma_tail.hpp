// The upper tail of the gamma law, for any shape, with derivatives in the shape.
#pragma once

#include <algorithm>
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

/// P(X > ratio * mean) for X gamma with a given shape a: the incomplete gamma function Q(a, a * ratio). Its
/// derivatives are in log a, at a fixed ratio. T is a double or a Pack.
class GammaTail {
 public:
  template <class T>
  struct Result {
    JetOf<T> log_survival;
    T hazard;  ///< of log X: its density over its survival
    T log_hazard_slope;
  };

  /// Works out all that depends on the shape alone.
  explicit GammaTail(double shape) : a_(Jet::by_log(shape)), peak_(gamma_peak(a_)), root_(std::sqrt(shape)) {
    // Near the mean, the series and the fraction need terms in proportion to sqrt(a).
    const bool is_large = shape >= 200;
    series_end_ = is_large ? 0.7 : 1 + (1 + 2.5 * root_) / shape;
    fraction_start_ = is_large ? 1 + std::min(0.3, 6 / root_) : series_end_;
    tabulate_series();
    if (is_large) tabulate_temme();
  }

  /// Each of the three methods runs only if some lane needs it.
  template <class T>
  [[gnu::noinline]] Result<T> operator()(T ratio) const {
    using Lanes = JetOf<T>;
    // Finite in the place of infinite, so that no derivative is 0 times infinity.
    ratio = clamped(ratio, 0, 1e200);
    const T gap = excess_at(ratio - 1, larger(splat<T>(-1e30), log_of(ratio)));
    const Lanes log_density = Lanes::of(peak_) - Lanes::of(a_) * gap;
    const auto is_low = ratio <= series_end_;
    const auto is_high = ratio > fraction_start_;
    Lanes log_survival;
    T hazard{};
    if (any_lane(is_low)) {
      const Lanes density = exp_of(log_density);
      Lanes lower = density * series_sum(is_low ? ratio : T{});
      lower =
          choose(lower.value < 1, lower, Lanes{splat<T>(1 - 0x1p-53)});  // 1 only by rounding, for a < 1e-14
      log_survival = log1p_of(-lower);
      hazard = density.value * (1 / (1 - lower.value));
    }
    if (series_end_ < fraction_start_ && any_lane(!is_low && !is_high)) {
      const T eta = sqrt_of(2 * gap);
      log_survival = choose(is_low, log_survival, by_temme(ratio < 1 ? -eta : eta));
      hazard = exp_of(log_density.value - log_survival.value);
    }
    if (!any_lane(is_high)) return {log_survival, hazard, log_density.slope - log_survival.slope};
    const Lanes fraction = hazard_by_fraction(is_high ? ratio : splat<T>(lane_max(ratio)));
    const Lanes log_hazard = log_of(fraction);
    return {choose(is_high, log_density - log_hazard, log_survival), is_high ? fraction.value : hazard,
            is_high ? log_hazard.slope : log_density.slope - log_survival.slope};
  }

 private:
  static constexpr double kLastSeriesTerm = 1e-17;
  static constexpr int kMostTerms = 256;

  /// The terms of series_sum where it ends.
  void tabulate_series() {
    const double a = a_.value;
    double term = 1 / a;
    double log_slope = -1;
    double log_curve = 0;
    series_[0] = inverse(a_);
    for (int n = 1; n < kMostTerms && term * a > kLastSeriesTerm; ++n) {
      const double share = a / (a + n);
      term *= share * series_end_;
      log_slope += 1 - share;
      log_curve -= share * (1 - share);
      series_[n] = {term, term * log_slope, term * (log_slope * log_slope + log_curve)};
    }
  }

  void tabulate_temme() {
    Jet power = inverse(root());
    for (const auto& row : kTemmeCoefficients) {
      for (std::size_t n = 0; n < row.size(); ++n) temme_[n] = temme_[n] + power * row[n];
      power = power * inverse(a_);
    }
  }

  Jet root() const { return {root_, root_ / 2, root_ / 4}; }

  /// (1 - Q) / density = (1 + z / (a + 1) + z^2 / ((a + 1) (a + 2)) + ...) / a, with z = a * ratio.
  template <class T>
  JetOf<T> series_sum(T ratio) const {
    using Lanes = JetOf<T>;
    const T shrink = ratio * (1 / series_end_);
    const T fourth = (shrink * shrink) * (shrink * shrink);
    const double largest_fourth = lane_max(fourth);
    T power = splat<T>(1);
    double largest = a_.value;
    Lanes sum;
    // Four terms at a time, so that few steps wait for the last.
    for (const Jet* c = series_; c != series_ + kMostTerms && c->value * largest > kLastSeriesTerm; c += 4) {
      Lanes four = Lanes::of(c[3]);
#pragma GCC unroll 3
      for (int k = 2; k >= 0; --k) four = four * shrink + Lanes::of(c[k]);
      sum = sum + four * power;
      power *= fourth;
      largest *= largest_fourth;
    }
    return sum;
  }

  /// Legendre's b_0 + c_1 / (b_1 + c_2 / ...), b_n = z - a + 2n + 1, c_n = n (a - n). Its numerators
  /// and denominators follow Wallis's recurrence, which needs a division only now and then.
  template <class T>
  JetOf<T> hazard_by_fraction(T ratio) const {
    using Lanes = JetOf<T>;
    constexpr int kStepsPerTest = 4;
    const Lanes first = Lanes::of(a_) * (ratio - 1) + 1.0;
    const T per = 1 / (first.value + 2);
    Lanes b = first * per;
    Lanes above[] = {{splat<T>(1)}, b};
    Lanes below[] = {{}, {splat<T>(1)}};
    Lanes fraction = b;
    for (double n = 1; n < kMostTerms;) {
#pragma GCC unroll 4
      for (int step = 0; step < kStepsPerTest; ++step, ++n) {
        const Lanes c = Lanes::of((a_ - n) * n) * (per * per);
        b = b + 2 * per;
        above[step % 2] = b * above[1 - step % 2] + c * above[step % 2];
        below[step % 2] = b * below[1 - step % 2] + c * below[step % 2];
      }
      const Lanes scale = inverse(below[1]);
      const Lanes change = above[1] * scale - fraction;
      fraction = above[1] * scale;
      // A change can vanish while its derivatives do not.
      const T size = abs_of(change.value) + 1e-3 * (abs_of(change.slope) + abs_of(change.curve));
      if (!any_lane(size > 1e-14 * fraction.value)) break;
      if (lane_max(below[1].value) < 1e100) continue;
      for (Lanes* term : {above, above + 1, below, below + 1}) *term = *term * scale.value;
    }
    return fraction * (first.value + 2);
  }

  /// Q = P(Z > t) (1 + hazard(t) sum_k c_k(eta) / a^(k + 1/2)), with Z normal and t = eta sqrt(a).
  template <class T>
  JetOf<T> by_temme(T eta) const {
    JetOf<T> correction;
    for (std::size_t n = std::size(temme_); n > 0; --n)
      correction = correction * eta + JetOf<T>::of(temme_[n - 1]);
    const JetOf<T> t = JetOf<T>::of(root()) * eta;
    const NormalTail normal(t.value);
    const T slope = normal.hazard * normal.overshoot;
    const JetOf<T> hazard =
        compose({normal.hazard, slope, slope * normal.overshoot + normal.hazard * (slope - 1)}, t);
    return compose({normal.log_survival, -normal.hazard, -slope}, t) + log1p_of(hazard * correction);
  }

  Jet a_;
  Jet peak_;
  double root_;
  double series_end_;      ///< a ratio; past it, 1 - (1 - Q) would lose digits
  double fraction_start_;  ///< between the two lies Temme's expansion
  Jet series_[kMostTerms];
  Jet temme_[kTemmeCoefficients[0].size()];
};

}  // namespace hmtree::detail
