// The gamma emission.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/expansion.hpp"
#include "hmtree/math/gamma_tail.hpp"
#include "hmtree/math/newton.hpp"

namespace hmtree {
namespace detail {

/// One state of a gamma emission. With r = x / mean, its log-density is
/// gamma_peak(shape) - shape * excess(r) - log x, a form that keeps its digits for a huge shape.
struct GammaDistribution {
  static constexpr std::string_view kName = "gamma";
  static constexpr bool kLogScale = true;
  static constexpr int kVariables = 2;

  double shape = 1;
  double scale = 1;

  bool operator==(const GammaDistribution&) const = default;

  static void parameters(auto& self, auto visit) {
    visit("shape", self.shape, Range::positive);
    visit("scale", self.scale, Range::positive);
  }

  static const char* broken_rule(double x) { return x > 0 ? nullptr : "a gamma value must be positive"; }

  double mean() const { return shape * scale; }
  double centre() const { return std::log(mean()); }
  /// About the standard deviation of log x, in a narrow state.
  double spread() const { return 1 / std::sqrt(shape); }
  void widen(double spread) { *this = {1 / (spread * spread), mean() * spread * spread}; }
  GammaDistribution shifted(double eta) const { return {shape, scale * std::exp(eta)}; }
  double sample(Random& random) const { return draw_gamma(random, shape, scale); }
  Moments moments() const { return {mean(), mean() * scale}; }

  /// 1, r and excess(r). The difference x - mean is exact, where r - 1 would carry the rounding of r.
  auto terms() const {
    return [mean = mean(), inverse_mean = 1 / mean(), log_mean = centre()]<class T>(T x, T log_x) {
      return std::array{splat<T>(1), x * inverse_mean,
                        excess_at((x - mean) * inverse_mean, log_x - log_mean)};
    };
  }
  std::array<double, 3> statistics(double x) const { return {1, x / mean(), excess(x / mean())}; }

  auto log_densities() const {
    return [shape = shape, peak = gamma_peak(shape), terms_of = terms()](auto x, auto log_x) {
      return peak - shape * terms_of(x, log_x)[2] - log_x;
    };
  }
  double log_density(double x) const { return x > 0 ? log_densities()(x, std::log(x)) : -kInfinity; }

  void update(const std::array<double, 3>& sums) {
    const double gap = log_mean_minus_mean_log(sums);
    // Past 1e24 a state would be hardly wider than the rounding of its values.
    const double best = peak_between(
        1e-4, 1e24, 0.5 / gap, [&](double a) { return gamma_peak(Jet::by_log(a)) - Jet::by_log(a) * gap; });
    *this = {best, mean() * (sums[1] / sums[0]) / best};
  }

  // A step (u, v) adds u / sqrt(shape) to the log of the mean, and v to the log of the shape.

  GammaDistribution moved(double u, double v) const {
    return {shape * std::exp(v), scale * std::exp(u * spread() - v)};
  }
  double v_to_reach(double floor) const { return 2 * std::log(spread() / floor); }
  bool is_moderate() const { return shape > 1e-4 && scale > 1e-130 && scale < 1e130; }

  /// From the means of r and of excess(r).
  auto expansions() const {
    return [a = shape, peak = gamma_peak(Jet::by_log(shape)), root = std::sqrt(shape)]<class T>(T ratio,
                                                                                                T gap) {
      const T u = root * (ratio - 1);
      return QuadraticOf<T>{peak.value - a * gap, u, peak.slope - a * gap, -ratio, u, peak.curve - a * gap};
    };
  }

  auto density_expansions() const {
    return [terms_of = terms(), expansion = expansions()](auto x, auto log_x) {
      const auto [one, ratio, gap] = terms_of(x, log_x);
      return expansion(ratio, gap) + -log_x;
    };
  }

  struct Tail {
    /// The slope in the log of the mean is the hazard of log X.
    template <class T>
    QuadraticOf<T> survival(T x, T /*y*/) const {
      const T ratio = x / (shape * scale);
      const auto [log_survival, hazard, log_hazard_slope] = upper(ratio);
      const T u = hazard * unit;
      const T uu = clamped(u * (shape * (ratio - 1) * unit - u), -kInfinity, 0);
      return {log_survival.value, u, log_survival.slope, uu, u * log_hazard_slope, log_survival.curve};
    }

    /// With t = rate * scale, the integral is e^(rate x) (1 + t)^-shape S(x (1 + t)).
    template <class T>
    QuadraticOf<T> discounted(T x, T rate) const {
      const T t = rate * scale;
      const QuadraticOf<T> s = survival(x * (1 + t), x);
      // c = log(1 + t) has the slope p and the curve q in the log of the scale, which is unit * u - v.
      const T c = log1p_of(t);
      const T p = t / (1 + t);
      const T q = p / (1 + t);
      const QuadraticOf<T> shape_times_c =
          QuadraticOf<T>{c, p * unit, c - p, q * unit * unit, (p - q) * unit, c - 2 * p + q} *
          splat<T>(shape);
      // Stretching x is a step of -c / unit in the survival's own u.
      const T by_u = 1 - p;
      const T by_v = p / unit;
      const QuadraticOf<T> stretched{s.value,
                                     s.u * by_u,
                                     s.v + s.u * by_v,
                                     s.uu * by_u * by_u - s.u * q * unit,
                                     (s.uv + s.uu * by_v) * by_u + s.u * q,
                                     s.vv + (2 * s.uv + s.uu * by_v) * by_v - s.u * q / unit};
      return stretched + shape_times_c * splat<T>(-1) + rate * x;
    }

    double shape;
    double scale;
    double unit;
    GammaTail upper;
  };

  Tail tail_expansions() const { return {shape, scale, spread(), GammaTail(shape)}; }

  /// The mean log-density of some values, up to a constant, from their sums under `centre`.
  Quadratic sums_expansion(const GammaDistribution& centre, const std::array<double, 3>& sums) const {
    const double ratio = centre.mean() * (sums[1] / sums[0]) / mean();
    return expansions()(ratio, log_mean_minus_mean_log(sums) + excess(ratio));
  }

 private:
  /// At least its rounding.
  static double log_mean_minus_mean_log(const std::array<double, 3>& sums) {
    return std::max(sums[2] / sums[0] - excess(sums[1] / sums[0]), 1e-15 * sums[2] / sums[0]);
  }
};

}  // namespace detail

/// One column of positive values, gamma in each state, with mean shape * scale.
template <int N = Eigen::Dynamic>
class Gamma : public detail::Family<Gamma, detail::GammaDistribution, N> {
  using Own = detail::GammaDistribution;

 public:
  /// Every shape and scale must be positive.
  Gamma(const ByState& shape, const ByState& scale) : Gamma::Family(shape, scale) {}
  /// From a distribution per state.
  explicit Gamma(PerState<Own, N> base) : Gamma::Family(std::move(base)) {}

  /// The shape of each state.
  Eigen::Vector<double, N> shape() const { return this->by_state(&Own::shape); }
  /// The scale of each state.
  Eigen::Vector<double, N> scale() const { return this->by_state(&Own::scale); }
};

}  // namespace hmtree
