// The gamma emission.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/draws.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a gamma emission. With r = x / mean, its log-density is
/// gamma_peak(shape) - shape * excess(r) - log x, a form that keeps its digits for a huge shape.
struct GammaDistribution {
  double shape = 1;
  double scale = 1;

  static void parameters(auto& self, auto visit) {
    visit("shape", self.shape, Range::positive);
    visit("scale", self.scale, Range::positive);
  }

  static const char* broken_rule(double x) { return x > 0 ? nullptr : "a gamma value must be positive"; }

  double mean() const { return shape * scale; }
  double log_density(double x) const;
  double sample(Random& random) const { return draw_gamma(random, shape, scale); }
  Moments moments() const { return {mean(), mean() * scale}; }
  std::array<double, 3> statistics(double x) const { return {1, x / mean(), excess(x / mean())}; }
  void update(const std::array<double, 3>& sums);
};

/// All that a gamma likelihood needs of some weighted values.
struct GammaSummary {
  /// From statistics taken under `law`.
  GammaSummary(const GammaDistribution& law, const std::array<double, 3>& sums)
      : mean(law.mean() * (sums[1] / sums[0])),
        spread(std::max(sums[2] / sums[0] - excess(sums[1] / sums[0]), 0.0)) {}

  double mean;
  double spread;  ///< log of the mean, minus mean of the log
};

/// The data's scale is that of log x, whose standard deviation is about 1 / sqrt(shape) in a narrow state.
template <>
struct Evaluator<GammaDistribution> {
  static std::array<double, 2> features(double x) { return {std::log(x), x}; }

  explicit Evaluator(const GammaDistribution& source)
      : shape(source.shape),
        inverse_mean(1 / source.mean()),
        log_mean(std::log(source.mean())),
        log_peak(gamma_peak(source.shape)) {}

  template <class T>
  std::array<T, 3> statistics(const std::array<T, 2>& x) const {
    const T ratio = x[1] * inverse_mean;
    return {splat<T>(1), ratio, excess(ratio, x[0] - log_mean)};
  }

  template <class T>
  T log_density(const std::array<T, 2>& x) const {
    return log_peak - shape * statistics(x)[2] - x[0];
  }

  /// Past 1e24 a state would be hardly wider than the rounding of its values.
  static double largest_shape(double scale) { return std::min(std::pow(spread_floor(scale), -2), 1e24); }

  static void update(GammaDistribution& distribution, const std::array<double, 3>& sums, double scale) {
    const GammaSummary values(distribution, sums);
    const double shape = peak_between(1e-4, largest_shape(scale), 0.5 / values.spread, [&](double a) {
      return gamma_peak(Jet::by_log(a)) - Jet::by_log(a) * values.spread;
    });
    distribution = {shape, values.mean / shape};
  }

  static bool collapsed(const GammaDistribution& distribution, double weight, double scale) {
    return is_collapsed(1 / std::sqrt(distribution.shape), weight, std::max(scale, 1e-8));
  }

  double shape;
  double inverse_mean;
  double log_mean;
  double log_peak;
};

inline double GammaDistribution::log_density(double x) const {
  using Gamma = Evaluator<GammaDistribution>;
  return x > 0 ? Gamma(*this).log_density(Gamma::features(x)) : -kInfinity;
}

inline void GammaDistribution::update(const std::array<double, 3>& sums) {
  Evaluator<GammaDistribution>::update(*this, sums, 0);
}

}  // namespace detail

/// One column of positive values, gamma in each state, with mean shape * scale.
template <int N = Eigen::Dynamic>
class Gamma : public PerState<detail::GammaDistribution, N> {
  using Own = detail::GammaDistribution;
  using Base = PerState<Own, N>;

 public:
  /// Every shape and scale must be positive.
  Gamma(const ByState& shape, const ByState& scale)
      : Base(detail::zip_parameters<Own>("gamma", shape, scale)) {}
  /// From a distribution per state.
  explicit Gamma(Base base) : Base(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Gamma blank(int states, const Observations& data) { return Gamma(Base::blank(states, data)); }

  /// The shape of each state.
  Eigen::Vector<double, N> shape() const { return detail::collect_parameter(*this, &Own::shape); }
  /// The scale of each state.
  Eigen::Vector<double, N> scale() const { return detail::collect_parameter(*this, &Own::scale); }
};

}  // namespace hmtree
