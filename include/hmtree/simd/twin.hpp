// Two Packs that take every step together. A table's entry is then loaded once for both, and twice as many
// sums are in flight, which a processor with vectors of 4 needs to keep its multipliers busy.
#pragma once

#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

struct Twin {
  Pack low, high;

  friend Twin operator+(Twin a, Twin b) { return {a.low + b.low, a.high + b.high}; }
  friend Twin operator+(Twin a, double b) { return {a.low + b, a.high + b}; }
  friend Twin operator-(double a, Twin b) { return {a - b.low, a - b.high}; }
  friend Twin operator*(Twin a, Twin b) { return {a.low * b.low, a.high * b.high}; }
  friend Twin operator*(Twin a, double b) { return {a.low * b, a.high * b}; }
  friend Twin operator*(double a, Twin b) { return b * a; }
  Twin& operator+=(Twin other) { return *this = *this + other; }
};

inline void store(double* to, Twin x) { store(to, x.low), store(to + kLanes, x.high); }
inline double lane(Twin x, int index) { return index < kLanes ? x.low[index] : x.high[index - kLanes]; }
inline Twin larger(Twin a, Twin b) { return {larger(a.low, b.low), larger(a.high, b.high)}; }
inline Twin plus_product(Twin sum, Twin a, Twin b) {
  return {plus_product(sum.low, a.low, b.low), plus_product(sum.high, a.high, b.high)};
}
inline Twin plus_product(Twin sum, double a, Twin b) {
  return {plus_product(sum.low, a, b.low), plus_product(sum.high, a, b.high)};
}
inline Twin in_register(Twin x) { return {in_register(x.low), in_register(x.high)}; }
inline double lane_sum(Twin x) { return lane_sum(x.low + x.high); }

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
