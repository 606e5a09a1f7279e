// The Gaussian emission.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Gaussian emission.
struct GaussianDistribution {
  double mean = 0;
  double sd = 1;

  static void parameters(auto& self, auto visit) {
    visit("mean", self.mean, Range::real);
    visit("sd", self.sd, Range::positive);
  }

  double log_density(double x) const;
  double sample(Random& random) const { return mean + sd * random.normal(); }
  Moments moments() const { return {mean, sd * sd}; }

  /// Centred on the current mean, so that a large offset costs no digits.
  template <class T>
  std::array<T, 3> statistics(T x) const {
    return {splat<T>(1), x - mean, (x - mean) * (x - mean)};
  }

  void update(const std::array<double, 3>& sums) {
    const double shift = sums[1] / sums[0];
    mean += shift;
    sd = std::sqrt(std::max(sums[2] / sums[0] - shift * shift, 0.0));
  }
};

template <>
struct Evaluator<GaussianDistribution> {
  static std::array<double, 1> features(double x) { return {x}; }

  explicit Evaluator(const GaussianDistribution& source)
      : distribution(source),
        steepness(std::sqrt(0.5) / source.sd),
        log_peak(-std::log(source.sd) - kLogSqrtTwoPi) {}

  template <class T>
  T log_density(const std::array<T, 1>& x) const {
    const T z = (x[0] - distribution.mean) * steepness;
    return log_peak - z * z;
  }

  auto statistics(const std::array<Pack, 1>& x) const { return distribution.statistics(x[0]); }

  static void update(GaussianDistribution& distribution, const std::array<double, 3>& sums, double scale) {
    distribution.update(sums);
    distribution.sd = std::max(distribution.sd, spread_floor(scale));
  }

  static bool collapsed(const GaussianDistribution& distribution, double weight, double scale) {
    return is_collapsed(distribution.sd, weight, scale);
  }

  GaussianDistribution distribution;
  double steepness;
  double log_peak;
};

inline double GaussianDistribution::log_density(double x) const {
  return Evaluator<GaussianDistribution>(*this).log_density(std::array{x});
}

}  // namespace detail

/// One column, normal with a mean and a standard deviation for each state.
template <int N = Eigen::Dynamic>
class Gaussian : public PerState<detail::GaussianDistribution, N> {
  using Own = detail::GaussianDistribution;
  using Base = PerState<Own, N>;

 public:
  /// Every sd must be positive.
  Gaussian(const ByState& mean, const ByState& sd)
      : Base(detail::zip_parameters<Own>("gaussian", mean, sd)) {}
  /// From a distribution per state.
  explicit Gaussian(Base base) : Base(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Gaussian blank(int states, const Observations& data) { return Gaussian(Base::blank(states, data)); }

  /// The mean of each state.
  Eigen::Vector<double, N> mean() const { return detail::collect_parameter(*this, &Own::mean); }
  /// The standard deviation of each state.
  Eigen::Vector<double, N> sd() const { return detail::collect_parameter(*this, &Own::sd); }
};

}  // namespace hmtree
