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
  KernelMemory(const FlatShape& shape, bool counting) : scratch(to_size(shape.scratch) * kTile) {
    for (int index = 0; counting && index < shape.tables(); ++index) {
      const FlatShape::Table& table = shape.table(index);
      panels.push_back({table.rows, table.columns / table.right_size, table.right_size});
    }
  }

  Buffer scratch;
  std::vector<CountPanel> panels;  ///< one per flat table
};

struct KernelContext;

/// A Batch whose sizes are known only at run time.
struct AnyBatch {
  double* messages;
  int first_position;
  int width;
  int children;
  int lanes;  ///< the families in it
};

/// A kernel's steps in one arithmetic and for one type of lanes. `out` and `weight` are arrays of that type.
struct KernelSteps {
  void (*pull)(const KernelContext&, const AnyBatch&, void* out);
  void (*push)(const KernelContext&, const AnyBatch&, const void* weight, double* down);
  void (*choose)(const KernelContext&, const AnyBatch&, const int* parents, int* out);
};

struct KernelTable {
  KernelSteps lone, lanes;
};

class NodeBinding;

/// A kernel's inputs for one block.
struct KernelContext {
  const FlatShape* shape;
  const double* law;  ///< flat, in the kernel's arithmetic
  KernelMemory* memory;
  double* counts;             ///< flat; null if they are not wanted
  const KernelTable* tables;  ///< the run-time kernel of the tables
  const KernelTable* outer;   ///< that of the extension, or else the same
  NodeBinding* nodes;         ///< what the extension keeps by node, if anything
  int first_position;         ///< of the block, in the whole forest
};

}  // namespace hmtree::detail
