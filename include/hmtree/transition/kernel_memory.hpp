// What a kernel reads and writes beside the messages. Its layout is the same for every instruction set.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/simd/tiles.hpp"
#include "hmtree/transition/flat_law.hpp"

namespace hmtree::detail {

/// The factors of many families' expected counts, in rows: the weights, then left, then right. It serves a
/// table of states x (left_size * right_size).
struct CountPanel {
  static constexpr int kPanelTiles = 1 << 14;
  static constexpr int kRowTiles = 23;

  int states, left_size, right_size;
  /// In families. An odd number of cache lines keeps the rows out of each other's cache sets.
  int capacity = kTile * (std::clamp(kPanelTiles / (left_size + 1), 1, kRowTiles) | 1);
  int used = 0;
  Buffer rows = Buffer(to_size(states + left_size + right_size) * to_size(capacity));
};

/// One thread's working memory for a kernel.
struct KernelMemory {
  KernelMemory(const FlatShape& shape, int children, bool counting) {
    const int states = shape.states;
    const bool mixture = shape.form == FamilyLaw::Form::mixture;
    const int lefts = children > 2 && !mixture ? tensor_columns(states, children - 1) : 0;
    // Tensors: two copies of every partial Kronecker product. Mixture: two messages per child.
    const int pairs = shape.pair_table > 0 ? pair_count(states) : 0;
    scratch.resize(to_size(std::max(pairs, 4 * lefts + 2 * (children + 1) * states)) * kTile);
    for (int table = 0; counting && table < shape.tables(); ++table) {
      const int right_size = mixture || table == shape.pair_table ? shape.columns(table) : states;
      panels.push_back({states, shape.columns(table) / right_size, right_size});
    }
  }

  Buffer scratch;
  std::vector<CountPanel> panels;  ///< one per flat table
};

/// A kernel's inputs for one block.
struct KernelContext {
  const FlatShape* shape;
  const double* law;  ///< flat, in the kernel's arithmetic
  KernelMemory* memory;
  double* counts;  ///< flat; null if they are not wanted
};

}  // namespace hmtree::detail
