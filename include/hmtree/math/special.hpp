// Special functions, in forms that keep their digits for huge shapes and far tails. Unlike std::lgamma, none
// of them writes a global.
#pragma once

#include <cmath>
#include <numbers>

#include "hmtree/math/jet.hpp"
#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail {

inline constexpr double kLogSqrtTwoPi = 0.91893853320467274178;

/// r - 1 - log r from d = r - 1, which is about d^2 / 2 near 1. T is a double or a Pack.
template <class T>
inline T excess_at(T d, T log_ratio) {
  T series{};
  for (int power = 9; power >= 2; --power) series = 1.0 / power - d * series;
  return d * d < 0x1p-12 ? d * d * series : d - log_ratio;
}

inline double excess(double ratio, double log_ratio) { return excess_at(ratio - 1, log_ratio); }
inline double excess(double ratio) { return ratio < kInfinity ? excess(ratio, std::log(ratio)) : ratio; }

/// a log a - a - log Gamma(a): the peak log-density of log X, for X gamma with shape a.
/// T is a double or a Jet.
template <class T>
T gamma_peak(T a) {
  if (value_of(a) < 0) return T{kMissing};
  // Gamma(a + 1) = a Gamma(a) lifts a to where Stirling's series is exact.
  T lift{};
  for (; value_of(a) < 10; a = a + 1) lift = lift - ((a + 1) * log1p_of(inverse(a)) - 1);
  const T r = inverse(a);
  T series{};
  for (const double c : {1 / 156., -691 / 360360., 1 / 1188., -1 / 1680., 1 / 1260., -1 / 360., 1 / 12.}) {
    series = series * (r * r) + c;
  }
  return log_of(a) * 0.5 - kLogSqrtTwoPi - series * r + lift;
}

/// log P(count) under a Poisson law.
inline double log_poisson(double count, double rate) {
  if (count == 0) return -rate;
  return gamma_peak(count) - std::log(count) - count * excess(rate / count);
}

/// The standard normal beyond z.
struct NormalTail {
  explicit NormalTail(double z) {
    const double log_density = -0.5 * z * z - kLogSqrtTwoPi;
    if (z < 20) {
      const double smaller_side = 0.5 * std::erfc(std::abs(z) / std::numbers::sqrt2);
      log_survival = z < 0 ? std::log1p(-smaller_side) : std::log(smaller_side);
      hazard = std::exp(log_density - log_survival);
      overshoot = hazard - z;
    } else {
      // Laplace's continued fraction: hazard = z + 1 / (z + 2 / (z + 3 / ...)).
      for (int k = 12; k >= 1; --k) overshoot = k / (z + overshoot);
      hazard = z + overshoot;
      log_survival = log_density - std::log(hazard);
    }
  }

  double log_survival = 0;  ///< log P(Z > z)
  double hazard = 0;        ///< density / survival; its derivative is hazard * overshoot
  double overshoot = 0;     ///< E[Z - z | Z > z]
};

}  // namespace hmtree::detail
