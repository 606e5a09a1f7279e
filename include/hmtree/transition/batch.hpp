// What a kernel works on: the messages of a batch of families.
#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "hmtree/simd/pack_pair.hpp"
#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

/// A positive count that the compiler knows, unless N is Eigen::Dynamic.
template <int N>
struct Count {
  int value;

  operator int() const {  // NOLINT: converts by design
    if (N < 0 && value < 1) __builtin_unreachable();
    return N > 0 ? N : value;
  }
};

/// One Pack or double per state.
template <class T, int N>
struct StateValues {
  T& operator[](int state) { return values[state]; }
  const T& operator[](int state) const { return values[state]; }

  T values[N > 0 ? N : kMaxStates];
};

/// Values that lie kTile apart, as the states of a tile do.
template <class T>
struct Strided {
  T operator[](int index) const { return load<T>(first + static_cast<std::ptrdiff_t>(index) * kTile); }
  void set(int index, T value) const { store(first + static_cast<std::ptrdiff_t>(index) * kTile, value); }
  Strided from(int index) const { return {first + static_cast<std::ptrdiff_t>(index) * kTile}; }

  double* first;
};

/// kLanes families if T is Pack, one if it is double. Each has K children.
template <class T, int N, int K>
struct Batch {
  /// From a child's position to that of its next sibling.
  static constexpr int kSlotStep = kWidth<T> == 1 ? 1 : kTile;

  int position(int slot) const { return first_position + slot * kSlotStep; }
  /// Where state 0 of the children in one slot lies in the tiles.
  std::ptrdiff_t offset(int slot) const {
    return kWidth<T> == 1 ? tile_offset(position(slot), width)
                          : tile_offset(first_position, width) + slot * kTile * width;
  }
  /// Their upward message.
  Strided<T> child(int slot) const { return {messages + offset(slot)}; }

  double* messages;
  int first_position;
  Count<N> states;
  Count<K> children;
  int width = states;  ///< of a message, of which `states` may be one layer
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
