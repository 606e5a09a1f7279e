// One block of the schedule as the passes see it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/transition/kernel_memory.hpp"
#include "hmtree/tree/schedule.hpp"

namespace hmtree::detail {

/// One thread's working memory. The arrays have a spare tile past the block, for unused lanes to point at.
struct alignas(64) BlockMemory {
  BlockMemory(int positions, int width, int children, KernelMemory kernel_memory)
      : evidence(to_size(positions + kTile) * to_size(width)),
        message(evidence.size()),
        scale(to_size(positions + kTile)),
        down(to_size(std::max(children, 1)) * to_size(width) * kTile),
        state(scale.size()),
        kernel(std::move(kernel_memory)) {}

  /// Tiles. Log-densities on entry; the emission term after the upward pass; after the downward pass,
  /// that times the outside message.
  Buffer evidence;
  /// Tiles. The upward messages, which the downward pass turns into posteriors.
  Buffer message;
  /// By position. The log of what has been divided out of a subtree; once the parent has taken that over,
  /// the factor that the node's own message was rescaled by.
  Buffer scale;
  Buffer down;             ///< the outside messages of one batch
  std::vector<int> state;  ///< by position, for Viterbi
  KernelMemory kernel;
};

/// What crosses the cuts between blocks, as logarithms, a message per cut.
struct CutMessages {
  CutMessages(int cuts, int width)
      : upward(to_size(cuts) * to_size(width)),
        log_scale(to_size(cuts)),
        downward(upward.size()),
        state(to_size(cuts)),
        traced(to_size(cuts)) {}

  std::vector<double> upward;  ///< rescaled
  std::vector<double> log_scale;
  std::vector<double> downward;
  std::vector<int> state;   ///< for Viterbi; -1 until the piece above has chosen
  std::vector<int> traced;  ///< the state that the piece below was last traced from
};

/// Everything that a pass over one block reads and writes.
struct BlockPass {
  const Schedule& schedule;
  const Block& block;
  int width;              ///< of a message
  const double* initial;  ///< in the pass's arithmetic
  KernelContext kernel;
  BlockMemory& memory;
  CutMessages& cuts;
  double* tree_scores;
  double* root_counts;  ///< null if not wanted
  double* outside;      ///< tiles to keep the outside messages in; null if not wanted

  std::span<const PieceTop> tops() const { return block.tops.of(schedule.tops); }
  std::span<const CutLeaf> cut_leaves() const { return block.cut_leaves.of(schedule.cut_leaves); }
};

}  // namespace hmtree::detail
