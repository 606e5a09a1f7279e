// The order in which the passes visit a forest, worked out once.
//
// A block is a set of pieces that is processed while it is in cache. Its tops come first, then its families
// level by level. Families of one level with equally many children form batches of kTile: a batch's first
// children fill one tile, its second children the next. So children load as vectors, and only parents
// scatter. A level too thin for that, as in a chain, has batches of one.
#pragma once

#include <span>
#include <vector>

#include "hmtree/simd/tiles.hpp"

namespace hmtree::detail {

/// Consecutive batches of one shape. Positions count from the start of the block.
struct Run {
  int children = 0;  ///< per family
  int width = 1;     ///< families per batch: kTile or 1
  int batches = 0;
  int first_child = 0;   ///< a position
  int first_parent = 0;  ///< into Schedule::parents
};

/// The top of a piece. The tops of a block are its first positions.
struct PieceTop {
  int tree = 0;
  int cut = -1;  ///< which cut it hangs from; -1 for a root
};

/// A cut node as a leaf of the piece above it.
struct CutLeaf {
  int position = 0;
  int cut = 0;
};

/// Elements [begin, end) of one of the schedule's arrays.
struct Slice {
  int begin = 0;
  int end = 0;

  template <class T>
  std::span<const T> of(const std::vector<T>& all) const {
    return {all.data() + begin, all.data() + end};
  }
};

struct Block {
  BlockRange range;
  int group = 0;
  Slice tops, runs, cut_leaves;
};

struct Schedule {
  /// In `parents`, the positions of a batch whose parents are one whole tile are stored as ~position.
  static constexpr bool is_whole_tile(int entry) { return entry < 0; }

  std::vector<Block> blocks;
  std::vector<Slice> stages;  ///< of blocks; each depends on earlier ones, and the last holds all roots
  std::vector<PieceTop> tops;
  std::vector<Run> runs;
  std::vector<CutLeaf> cut_leaves;
  std::vector<int> parents;  ///< a position per family; an unused lane names the one past the block's end
  std::vector<int> node_at;  ///< by position; -1 for padding and for the top of a cut piece
  int cuts = 0;
  int largest_block = 0;  ///< in positions

  NodeOrder order() const { return {node_at, count_of(blocks)}; }
};

}  // namespace hmtree::detail
