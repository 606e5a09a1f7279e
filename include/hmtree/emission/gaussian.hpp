// The Gaussian emission.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Gaussian emission.
struct GaussianDistribution {
  static constexpr std::string_view kName = "gaussian";
  static constexpr bool kLogScale = false;
  static constexpr bool kIsNormal = true;

  double mean = 0;
  double sd = 1;

  static void parameters(auto& self, auto visit) {
    visit("mean", self.mean, Range::real);
    visit("sd", self.sd, Range::positive);
  }

  double centre() const { return mean; }
  double spread() const { return sd; }
  void widen(double spread) { sd = spread; }
  GaussianDistribution shifted(double eta) const { return {mean + eta, sd}; }
  double sample(Random& random) const { return mean + sd * random.normal(); }
  Moments moments() const { return {mean, sd * sd}; }

  auto log_densities() const {
    return
        [mean = mean, steepness = std::sqrt(0.5) / sd, peak = -std::log(sd) - kLogSqrtTwoPi](auto, auto y) {
          const auto z = (y - mean) * steepness;
          return peak - z * z;
        };
  }
  double log_density(double x) const { return log_densities()(x, x); }

  /// Centred on the current mean, so that a large offset costs no digits.
  auto terms() const {
    return [mean = mean]<class T>(T /*x*/, T y) {
      return std::array{splat<T>(1), y - mean, (y - mean) * (y - mean)};
    };
  }
  std::array<double, 3> statistics(double x) const { return terms()(x, x); }

  void update(const std::array<double, 3>& sums) {
    const double shift = sums[1] / sums[0];
    mean += shift;
    sd = std::sqrt(
        std::max(sums[2] / sums[0] - shift * shift, 1e-15 * shift * shift));  // at least its rounding
  }

  // For censoring. A step (u, v) turns the standard score z into e^v z - u. The likelihood is concave in
  // (u, e^v), so that is the Hessian given here; at the maximum it is also the one in (u, v).

  GaussianDistribution moved(double u, double v) const {
    return {mean + u * sd * std::exp(-v), sd * std::exp(-v)};
  }
  double room_above(double floor) const { return std::log(sd / floor); }
  bool is_moderate() const { return std::abs(mean) + sd < 1e150; }

  auto log_survivals() const {
    return [*this](double x) { return NormalTail((x - mean) / sd).log_survival; };
  }

  auto survival_expansions() const {
    return [*this](double x) {
      const double z = (x - mean) / sd;
      const NormalTail tail(z);
      const double curve = -tail.hazard * tail.overshoot;
      return Quadratic{tail.log_survival, tail.hazard, -tail.hazard * z, curve, -curve * z, curve * z * z};
    };
  }

  auto density_expansions() const {
    return [*this, peak = -std::log(sd) - kLogSqrtTwoPi](double /*x*/, double y) {
      return expansion((y - mean) / sd, 0) + peak;
    };
  }

  /// The mean log-density of some values, up to a constant, from their sums under `centre`.
  Quadratic sums_expansion(GaussianDistribution centre, const std::array<double, 3>& sums) const {
    centre.update(sums);
    return expansion((centre.mean - mean) / sd, std::pow(centre.sd / sd, 2)) + -std::log(sd);
  }

  /// For standard scores of this mean and variance.
  static Quadratic expansion(double z, double variance) {
    const double square = z * z + variance;
    return {-square / 2, z, 1 - square, -1, z, -1 - square};
  }
};

}  // namespace detail

/// One column, normal with a mean and a standard deviation for each state.
template <int N = Eigen::Dynamic>
class Gaussian : public detail::Family<Gaussian, detail::GaussianDistribution, N> {
  using Own = detail::GaussianDistribution;

 public:
  /// Every sd must be positive.
  Gaussian(const ByState& mean, const ByState& sd) : Gaussian::Family(mean, sd) {}
  /// From a distribution per state.
  explicit Gaussian(PerState<Own, N> base) : Gaussian::Family(std::move(base)) {}

  /// The mean of each state.
  Eigen::Vector<double, N> mean() const { return this->by_state(&Own::mean); }
  /// The standard deviation of each state.
  Eigen::Vector<double, N> sd() const { return this->by_state(&Own::sd); }
};

}  // namespace hmtree
