// Two Packs that take every step together. A table's entry is then loaded once for both, and twice as many
// sums are in flight, which a processor with vectors of 4 needs to keep its multipliers busy.
#pragma once

#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

struct PackPair {
  Pack low, high;

  friend PackPair operator+(PackPair a, PackPair b) { return {a.low + b.low, a.high + b.high}; }
  friend PackPair operator+(PackPair a, double b) { return {a.low + b, a.high + b}; }
  friend PackPair operator-(double a, PackPair b) { return {a - b.low, a - b.high}; }
  friend PackPair operator*(PackPair a, PackPair b) { return {a.low * b.low, a.high * b.high}; }
  friend PackPair operator*(PackPair a, double b) { return {a.low * b, a.high * b}; }
  friend PackPair operator*(double a, PackPair b) { return b * a; }
  PackPair& operator+=(PackPair other) { return *this = *this + other; }
};

inline void store(double* to, PackPair x) { store(to, x.low), store(to + kLanes, x.high); }
inline double lane(PackPair x, int index) { return index < kLanes ? x.low[index] : x.high[index - kLanes]; }
inline PackPair larger(PackPair a, PackPair b) { return {larger(a.low, b.low), larger(a.high, b.high)}; }
inline PackPair plus_product(PackPair sum, PackPair a, PackPair b) {
  return {plus_product(sum.low, a.low, b.low), plus_product(sum.high, a.high, b.high)};
}
inline PackPair plus_product(PackPair sum, double a, PackPair b) {
  return {plus_product(sum.low, a, b.low), plus_product(sum.high, a, b.high)};
}
inline PackPair in_register(PackPair x) { return {in_register(x.low), in_register(x.high)}; }
inline double lane_sum(PackPair x) { return lane_sum(x.low + x.high); }

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
