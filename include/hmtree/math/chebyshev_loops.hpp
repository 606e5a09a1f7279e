// The vector loops of a Chebyshev series over many points.
#pragma once

#include <span>
#include <utility>

#include "hmtree/simd/fastest.hpp"
#include "hmtree/simd/lanes.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

inline constexpr int kChebyshevNodes = 16;

/// The series' variable is t = (point - middle) / half.
struct ChebyshevPoints {
  std::span<const double> values;
  double half;
  double middle;
};

struct ChebyshevLoops {
  /// Sets out[i * stride] to the series at point i.
  void (*evaluate)(const ChebyshevPoints& points, const double* coefficients, double* out,
                   std::ptrdiff_t stride);
  /// Sets out[k] to the sum of weight * T_k(t).
  void (*moments)(const ChebyshevPoints& points, std::span<const double> weights, double* out);
};

#ifdef HMTREE_COMPILED
template <>
const ChebyshevLoops& fastest();
#endif

inline namespace HMTREE_ISA {

inline Pack load_padded(std::span<const double> values, int first, double filler) {
  if (first + kLanes <= count_of(values)) return load<Pack>(values.data() + first);
  return from_lanes<Pack>(
      [&](int k) { return first + k < count_of(values) ? at(values, first + k) : filler; });
}

/// By Clenshaw's recurrence.
inline void evaluate_series(const ChebyshevPoints& points, const double* coefficients, double* out,
                            std::ptrdiff_t stride) {
  const int count = count_of(points.values);
  for (int i = 0; i < count; i += kLanes) {
    const Pack t = (load_padded(points.values, i, points.middle) - points.middle) / points.half;
    Pack next{};
    Pack after{};
    for (int k = kChebyshevNodes - 1; k > 0; --k)
      after = std::exchange(next, 2 * t * next + (coefficients[k] - after));
    const Pack value = t * next + (coefficients[0] - after);
    for (int k = 0; k < kLanes && i + k < count; ++k) out[(i + k) * stride] = value[k];
  }
}

inline void sum_moments(const ChebyshevPoints& points, std::span<const double> weights, double* out) {
  Pack moments[kChebyshevNodes] = {};
  for (int i = 0; i < count_of(points.values); i += kLanes) {
    const Pack t = (load_padded(points.values, i, points.middle) - points.middle) / points.half;
    Pack term = load_padded(weights, i, 0);
    Pack before = term * t;
    for (Pack& moment : moments) {
      moment += term;
      before = std::exchange(term, 2 * t * term - before);
    }
  }
  for (const Pack& moment : moments) *out++ = lane_sum(moment);
}

inline constexpr ChebyshevLoops kOwnChebyshevLoops{evaluate_series, sum_moments};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
