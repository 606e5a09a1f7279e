// The Gaussian emission.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/math/expansion.hpp"
#include "hmtree/math/special.hpp"

namespace hmtree {
namespace detail {

/// One state of a Gaussian emission.
struct GaussianDistribution {
  static constexpr std::string_view kName = "gaussian";
  static constexpr bool kLogScale = false;
  static constexpr bool kIsNormal = true;
  static constexpr int kVariables = 2;

  double mean = 0;
  double sd = 1;

  bool operator==(const GaussianDistribution&) const = default;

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

  // A step (u, v) turns the standard score z into e^v z - u. The likelihood is concave in
  // (u, e^v), so that is the Hessian given here; at the maximum it is also the one in (u, v).

  GaussianDistribution moved(double u, double v) const {
    return {mean + u * sd * std::exp(-v), sd * std::exp(-v)};
  }
  double v_to_reach(double floor) const { return std::log(sd / floor); }
  bool is_moderate() const { return std::abs(mean) + sd < 1e150; }

  auto density_expansions() const {
    return [mean = mean, per_sd = 1 / sd, peak = -std::log(sd) - kLogSqrtTwoPi]<class T>(T /*x*/, T y) {
      return expansion((y - mean) * per_sd, T{}) + splat<T>(peak);
    };
  }

  struct Tail {
    template <class T>
    QuadraticOf<T> survival(T /*x*/, T y) const {
      const T z = (y - mean) / sd;
      const NormalTail tail(z);
      const T curve = -tail.hazard * tail.overshoot;
      return {tail.log_survival, tail.hazard, -tail.hazard * z, curve, -curve * z, curve * z * z};
    }

    /// With c = rate * sd, the integral is e^(c z + c^2 / 2) P(Z > z + c).
    template <class T>
    QuadraticOf<T> discounted(T x, T rate) const {
      const T z = (x - mean) / sd;
      const T c = rate * sd;
      const NormalTail tail(z + c);
      const T curve = -tail.hazard * tail.overshoot;
      return {c * (z + c / 2) + tail.log_survival,
              tail.hazard - c,
              -c * c - tail.hazard * (z - c),
              curve,
              c - curve * (z - c),
              c * (3 * c - 2 * tail.hazard) + curve * (z - c) * (z - c)};
    }

    double mean;
    double sd;
  };

  Tail tail_expansions() const { return {mean, sd}; }

  /// The mean log-density of some values, up to a constant, from their sums under `centre`.
  Quadratic sums_expansion(GaussianDistribution centre, const std::array<double, 3>& sums) const {
    centre.update(sums);
    return expansion((centre.mean - mean) / sd, std::pow(centre.sd / sd, 2)) + -std::log(sd);
  }

  /// For standard scores of this mean and variance.
  template <class T>
  static QuadraticOf<T> expansion(T z, T variance) {
    const T square = z * z + variance;
    return {-square / 2, z, 1 - square, splat<T>(-1), z, -1 - square};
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
