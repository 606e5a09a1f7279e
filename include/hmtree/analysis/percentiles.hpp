// From a parameter's bootstrap estimates to its interval.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "hmtree/support/indices.hpp"
#include "hmtree/support/parameter.hpp"

namespace hmtree {

/// A parameter and how sure it is.
struct Interval : Parameter {
  double low = 0;   ///< the lower end; -infinity if the data give none
  double high = 0;  ///< the upper end; infinity likewise
  double standard_error =
      0;  ///< the standard deviation of the replicates, or more if they could not show the interval

  /// Whether it lacks a bound.
  bool undetermined() const { return std::isinf(low) || std::isinf(high); }
};

namespace detail {

inline double normal_probability(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// The inverse, by bisection.
inline double normal_score(double probability) {
  double z = 0;
  for (int halvings = -2; halvings < 50; ++halvings) {
    z += std::ldexp(normal_probability(z) < probability ? 1.0 : -1.0, -halvings);
  }
  return z;
}

/// The percentile interval, which leaves out `tail` of the estimates at each end. It doubles the bias of an
/// estimator, so it is widened to hold Efron's bias-corrected interval; that alone would shrink to a point
/// where a probability is estimated at 0.
inline Interval percentile_interval(const Parameter& parameter, std::vector<double> estimates, double tail) {
  // EM nears a probability of 0 or 1 without reaching it.
  const double as_good_as_zero = parameter.column < 0 ? 1e-5 : 1e-10;
  const bool is_probability = parameter.column < 0 || parameter.range == Range::probability;
  std::sort(estimates.begin(), estimates.end());
  const int count = count_of(estimates);
  double below = 0.5;
  double mean = 0;
  for (const double estimate : estimates) {
    below += estimate < parameter.value ? 1 : 0;
    mean += estimate / count;
  }
  const auto left_out = [&](double shift) {
    const double share = std::min(tail, normal_probability(normal_score(tail) + shift));
    return std::max(static_cast<int>(share * (count + 1) + 1e-6) - 1, 0);
  };
  const double correction = 2 * normal_score(below / (count + 1));
  Interval interval{parameter, std::min(at(estimates, left_out(correction)), parameter.value),
                    std::max(at(estimates, count - 1 - left_out(-correction)), parameter.value)};
  if (is_probability && interval.low < as_good_as_zero) interval.low = 0;
  if (is_probability && interval.high > 1 - as_good_as_zero) interval.high = 1;
  double squares = 0;
  for (const double estimate : estimates) squares += (estimate - mean) * (estimate - mean);
  interval.standard_error = std::sqrt(squares / std::max(count - 1, 1));
  return interval;
}

}  // namespace detail
}  // namespace hmtree
