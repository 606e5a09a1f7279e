// The vector loops of a Chebyshev series over many points.
#pragma once

#include <span>
#include <utility>

#include "hmtree/simd/elementary.hpp"
#include "hmtree/simd/fastest.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Whole tiles.
inline constexpr int kChebyshevNodes = 24;

/// The series' variable is t = (point - middle) / half.
struct ChebyshevPoints {
  std::span<const double> values;
  double half;
  double middle;
};

struct ChebyshevLoops {
  /// Sets `x` to the nodes, from those in t, and `log_x` to their logarithms.
  void (*place_nodes)(const ChebyshevPoints& points, const double* t, double* x, double* log_x);
  /// Multiplies by a symmetric matrix with a row for each node.
  void (*transform)(const double* matrix, const double* in, double* out);
  /// Sets `out`, whole tiles, to the series at the points.
  void (*evaluate)(const ChebyshevPoints& points, const double* coefficients, double* out);
  /// Sets out[k] to the sum of weight * T_k(t).
  void (*moments)(const ChebyshevPoints& points, std::span<const double> weights, double* out);
};

#ifdef HMTREE_COMPILED
template <>
const ChebyshevLoops& fastest();
#endif

inline namespace HMTREE_ISA {

inline Pack lanes_from(std::span<const double> values, int first, double filler) {
  return first < count_of(values) ? load_padded(values.data() + first, count_of(values) - first, filler)
                                  : splat<Pack>(filler);
}

inline Pack series_variable(const ChebyshevPoints& points, int first) {
  return (lanes_from(points.values, first, points.middle) - points.middle) * (1 / points.half);
}

inline void place_nodes(const ChebyshevPoints& points, const double* t, double* x, double* log_x) {
  for (int j = 0; j < kChebyshevNodes; j += kLanes) {
    const Pack node =
        clamped(points.middle + points.half * load<Pack>(t + j), points.values.front(), points.values.back());
    store(x + j, node);
    store(log_x + j, log_of(node));
  }
}

inline void transform_nodes(const double* matrix, const double* in, double* out) {
  Pack sums[kChebyshevNodes / kLanes] = {};
  for (int j = 0; j < kChebyshevNodes; ++j) {
    for (Pack& sum : sums) sum += in[j] * load<Pack>(std::exchange(matrix, matrix + kLanes));
  }
  for (const Pack& sum : sums) store(std::exchange(out, out + kLanes), sum);
}

/// Vectors that take each step together, so that the processor need not wait on one long chain.
inline constexpr int kSeriesTogether = 4;

/// By Clenshaw's recurrence.
inline void evaluate_series(const ChebyshevPoints& points, const double* coefficients, double* out) {
  const int count = count_of(points.values);
  for (int i = 0; i < count; i += kSeriesTogether * kLanes) {
    Pack twice_t[kSeriesTogether];
    Pack next[kSeriesTogether] = {};
    Pack after[kSeriesTogether] = {};
    for (int p = 0; p < kSeriesTogether; ++p) twice_t[p] = 2 * series_variable(points, i + p * kLanes);
#pragma GCC unroll 2
    for (int k = kChebyshevNodes - 1; k > 0; --k) {
      for (int p = 0; p < kSeriesTogether; ++p)
        after[p] = std::exchange(next[p], twice_t[p] * next[p] + (coefficients[k] - after[p]));
    }
    for (int p = 0; p < kSeriesTogether; ++p) {
      if (i + p * kLanes < count)
        store(out + i + p * kLanes, twice_t[p] / 2 * next[p] + (coefficients[0] - after[p]));
    }
  }
}

inline void sum_moments(const ChebyshevPoints& points, std::span<const double> weights, double* out) {
  Pack moments[kChebyshevNodes] = {};
  for (int i = 0; i < count_of(weights); i += kSeriesTogether * kLanes) {
    Pack twice_t[kSeriesTogether];
    // The terms of even and of odd degree take turns in place, so that all stay in 16 registers.
    Pack even[kSeriesTogether];
    Pack odd[kSeriesTogether];
    for (int p = 0; p < kSeriesTogether; ++p) {
      twice_t[p] = 2 * series_variable(points, i + p * kLanes);
      even[p] = lanes_from(weights, i + p * kLanes, 0);
      odd[p] = even[p] * twice_t[p] / 2;
    }
#pragma GCC unroll 1
    for (int k = 0; k < kChebyshevNodes; k += 2) {
      for (int p = 0; p < kSeriesTogether; ++p) {
        moments[k] += even[p];
        moments[k + 1] += odd[p];
        even[p] = twice_t[p] * odd[p] - even[p];
        odd[p] = twice_t[p] * even[p] - odd[p];
      }
    }
  }
  for (const Pack& moment : moments) *out++ = lane_sum(moment);
}

inline constexpr ChebyshevLoops kOwnChebyshevLoops{place_nodes, transform_nodes, evaluate_series,
                                                   sum_moments};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
