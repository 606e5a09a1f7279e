// exp, log and the like for a double or a Pack, over their whole ranges, so that a formula serves both.
#pragma once

#include <cmath>
#include <limits>
#include <numbers>

#include "hmtree/simd/lane_math.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

inline double exp_of(double x) { return std::exp(x); }
inline double log_of(double x) { return std::log(x); }
inline double log1p_of(double x) { return std::log1p(x); }
inline double sqrt_of(double x) { return std::sqrt(x); }

/// 0 below e^-700, and never above e^700.
inline Pack exp_of(Pack x) { return exp_or_zero(x > 700 ? splat<Pack>(700) : x); }

/// log x, where `excess` is x - 1 with any digits that x has lost. A denormal x counts as 0.
inline Pack log_with_excess(Pack x, Pack excess) {
  // x = 2^e (1 + f) with 1 + f within a factor of sqrt(2) of 1, and log(1 + f) = 2 atanh(f / (2 + f)).
  const BinaryScale<Pack> scale(x * (1 / std::numbers::sqrt2));
  const Pack f = scale.exponent == 0 ? excess : x * scale.inverse - 1;
  const Pack z = f / (2 + f);
  const Pack square = z * z;
  Pack series{};
#pragma GCC unroll 5
  for (int power = 19; power >= 3; power -= 4)
    series = series * (square * square) + (2.0 / power + square * (2.0 / (power + 2)));
  const Pack result = scale.exponent * std::numbers::ln2 + (f - z * (f - square * series));
  return x < 2 * std::numeric_limits<double>::min() ? splat<Pack>(-kInfinity) : x < 0x1p1022 ? result : x;
}

inline Pack log_of(Pack x) { return log_with_excess(x, x - 1); }
inline Pack log1p_of(Pack x) { return log_with_excess(1 + x, x); }

inline Pack sqrt_of(Pack x) {
  return from_lanes<Pack>([&](int i) { return __builtin_sqrt(x[i]); });
}

template <class T>
inline T abs_of(T x) {
  return from_bits(to_bits(x) & ~to_bits(-0.0));
}

/// `x`, or the nearer bound. NaN stays NaN.
template <class T>
inline T clamped(T x, double low, double high) {
  return larger(splat<T>(low), x > high ? splat<T>(high) : x);
}

inline double lane_max(double x) { return x; }
inline double lane_max(Pack x) {
  return fold_lanes(x, [](Pack a, Pack b) { return larger(a, b); });
}

/// Whether a comparison holds in any lane.
inline bool any_lane(bool holds) { return holds; }
inline bool any_lane(decltype(Pack{} < Pack{}) holds) {
  return lane_sum(holds ? splat<Pack>(1) : Pack{}) > 0;
}

/// The first `count` of these lanes, and `filler` in any others.
inline Pack load_padded(const double* from, int count, double filler) {
  if (count >= kLanes) return load<Pack>(from);
  return from_lanes<Pack>([&](int i) { return i < count ? from[i] : filler; });
}

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
