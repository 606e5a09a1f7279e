// Cuts large trees into pieces that fit in cache.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "hmtree/support/order.hpp"
#include "hmtree/tree/topology.hpp"

namespace hmtree::detail {

/// About as many nodes as the passes keep in a 1 MB cache at 16 states.
inline constexpr int kBlockNodes = 2048;
/// Thin trees are cut short, so that a block has room for a piece in every lane.
inline constexpr int kPieceLevels = kBlockNodes / 8;

/// A connected part of a tree, whose mothers are all in one group. A cut node is in two: a leaf of the piece
/// above, and the top of its own.
struct Piece {
  /// The stage of a piece that starts at a root.
  static constexpr int kTopStage = std::numeric_limits<int>::max();

  int top = 0;
  int nodes = 1;
  int stage = 0;  ///< greater than that of every piece below it
  int group = 0;
};

/// Pieces in order of stage, and within it of group.
inline std::vector<Piece> cut_into_pieces(const Topology& topology) {
  struct Uncut {
    int nodes = 1;
    int levels = 1;
    int stage = 0;
  };
  std::vector<Uncut> below(topology.parents.size());
  std::vector<Piece> pieces;
  const auto add_piece = [&](int top, int stage) {
    pieces.push_back({top, at(below, top).nodes, stage, topology.group(top)});
  };
  for (int i = topology.size() - 1; i >= 0; --i) {
    const int node = at(topology.top_down, i);
    const auto children = topology.children(node);
    Uncut& own = at(below, node);
    for (const int child : children) {
      if (topology.group(child) != topology.group(node) && at(below, child).nodes > 1) {
        add_piece(child, at(below, child).stage);
        at(below, child) = {1, 1, at(below, child).stage + 1};
      }
      own.nodes += at(below, child).nodes;
      own.levels = std::max(own.levels, at(below, child).levels + 1);
      own.stage = std::max(own.stage, at(below, child).stage);
    }
    if (own.nodes <= kBlockNodes && own.levels <= kPieceLevels) continue;
    for (const int child : children) {
      if (at(below, child).nodes > 1) add_piece(child, at(below, child).stage);
    }
    own = {1 + count_of(children), 2, own.stage + 1};
  }
  const bool in_order = pieces.empty() && topology.groups == 1;
  pieces.reserve(pieces.size() + topology.roots.size());
  for (const int root : topology.roots) add_piece(root, Piece::kTopStage);
  if (in_order) return pieces;

  const auto earlier = [&](int i, int j) {
    const Piece& a = at(pieces, i);
    const Piece& b = at(pieces, j);
    return a.stage != b.stage ? a.stage < b.stage : a.group != b.group ? a.group < b.group : a.top < b.top;
  };
  std::vector<Piece> sorted;
  sorted.reserve(pieces.size());
  for (const int i : sorted_indices(count_of(pieces), earlier)) sorted.push_back(at(pieces, i));
  return sorted;
}

}  // namespace hmtree::detail
