// Builds a Schedule: packs pieces into blocks, and lays each block out level by level.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/support/order.hpp"
#include "hmtree/tree/pieces.hpp"
#include "hmtree/tree/schedule.hpp"
#include "hmtree/tree/topology.hpp"

namespace hmtree::detail {

class Scheduler {
 public:
  static Schedule build(const Topology& topology) { return std::move(Scheduler(topology).schedule_); }

 private:
  /// Fewer families than this are quicker one by one than in a padded batch.
  static constexpr int kFewestForVectors = 3;

  struct Parent {
    int node;
    int position;
    int children;
  };

  explicit Scheduler(const Topology& topology) : topology_(topology) {
    const std::vector<Piece> pieces = cut_into_pieces(topology);
    schedule_.cuts = count_of(pieces) - count_of(topology.roots);
    if (schedule_.cuts > 0) cut_at_.assign(topology.parents.size(), -1);
    for (int cut = 0; cut < schedule_.cuts; ++cut) at(cut_at_, at(pieces, cut).top) = cut;
    schedule_.node_at.reserve(topology.parents.size() + topology.parents.size() / 8);

    int stage = -1;
    for (std::span<const Piece> rest = pieces; !rest.empty();) {
      if (rest.front().stage != stage) schedule_.stages.push_back({count_of(schedule_.blocks), 0});
      stage = rest.front().stage;
      const std::size_t taken = pieces_that_fit(rest);
      add_block(rest.first(taken));
      schedule_.stages.back().end = count_of(schedule_.blocks);
      rest = rest.subspan(taken);
    }
  }

  static std::size_t pieces_that_fit(std::span<const Piece> pieces) {
    int nodes = pieces[0].nodes;
    for (std::size_t count = 1; count < pieces.size(); ++count) {
      if (pieces[count].stage != pieces[0].stage || pieces[count].group != pieces[0].group) return count;
      nodes += pieces[count].nodes;
      if (nodes > kBlockNodes) return count < kTile ? count : count - count % kTile;
    }
    return pieces.size();
  }

  int next_position() const { return count_of(schedule_.node_at) - block_.range.begin; }
  int cut_at(int node) const { return cut_at_.empty() ? -1 : at(cut_at_, node); }
  int children_of(int node) const { return count_of(topology_.children(node)); }

  void pad_to_tile() {
    while (next_position() % kTile != 0) schedule_.node_at.push_back(-1);
  }

  void add_block(std::span<const Piece> pieces) {
    block_.range = {count_of(schedule_.blocks), count_of(schedule_.node_at), 0};
    block_.group = pieces[0].group;
    block_.tops.begin = count_of(schedule_.tops);
    block_.runs.begin = count_of(schedule_.runs);
    block_.cut_leaves.begin = count_of(schedule_.cut_leaves);
    for (const Piece& piece : pieces) {
      if (children_of(piece.top) > 0) {
        next_level_.push_back({piece.top, next_position(), children_of(piece.top)});
      }
      schedule_.tops.push_back({at(topology_.tree_of, piece.top), cut_at(piece.top)});
      schedule_.node_at.push_back(cut_at(piece.top) < 0 ? piece.top : -1);
    }
    pad_to_tile();
    while (!next_level_.empty()) add_level();
    pad_to_tile();
    for (const int entry : unused_lanes_) at(schedule_.parents, entry) = next_position();
    unused_lanes_.clear();
    block_.range.end = count_of(schedule_.node_at);
    block_.tops.end = count_of(schedule_.tops);
    block_.runs.end = count_of(schedule_.runs);
    block_.cut_leaves.end = count_of(schedule_.cut_leaves);
    schedule_.blocks.push_back(block_);
    schedule_.largest_block = std::max(schedule_.largest_block, block_.range.size());
  }

  /// Most levels are in order already, and a chain has one for every node, so those allocate nothing.
  void sort_next_level() {
    const auto fewer_children = [&](int a, int b) {
      return at(next_level_, a).children < at(next_level_, b).children;
    };
    bool in_order = true;
    for (int i = 1; i < count_of(next_level_); ++i) in_order = in_order && !fewer_children(i, i - 1);
    if (in_order) return;
    level_.clear();
    for (const int i : sorted_indices(count_of(next_level_), fewer_children)) {
      level_.push_back(at(next_level_, i));
    }
    next_level_.swap(level_);
  }

  void add_level() {
    sort_next_level();
    level_.swap(next_level_);
    next_level_.clear();
    for (int first = 0, last = 0; first < count_of(level_); first = last) {
      while (last < count_of(level_) && at(level_, last).children == at(level_, first).children) ++last;
      const int width = last - first < kFewestForVectors ? 1 : kTile;
      for (int i = first; i < last; i += width) {
        add_batch({&at(level_, i), to_size(std::min(width, last - i))}, width);
      }
    }
  }

  void add_batch(std::span<const Parent> families, int width) {
    const int children = families[0].children;
    if (width > 1) pad_to_tile();
    const bool continues = count_of(schedule_.runs) > block_.runs.begin &&
                           schedule_.runs.back().children == children && schedule_.runs.back().width == width;
    if (!continues) {
      schedule_.runs.push_back({children, width, 0, next_position(), count_of(schedule_.parents)});
    }
    ++schedule_.runs.back().batches;
    add_parents(families, width);
    for (int slot = 0; slot < children; ++slot) {
      for (const Parent& parent : families) add_child(at(topology_.children(parent.node), slot));
      if (width > 1) pad_to_tile();
    }
  }

  void add_parents(std::span<const Parent> families, int width) {
    const int first = families.front().position;
    const bool whole_tile =
        families.size() == kTile && first % kTile == 0 && families.back().position == first + kTile - 1;
    for (const Parent& parent : families)
      schedule_.parents.push_back(whole_tile ? ~parent.position : parent.position);
    for (int i = count_of(families); i < width; ++i) {
      unused_lanes_.push_back(count_of(schedule_.parents));
      schedule_.parents.push_back(0);
    }
  }

  void add_child(int node) {
    if (cut_at(node) >= 0) {
      schedule_.cut_leaves.push_back({next_position(), cut_at(node)});
    } else if (children_of(node) > 0) {
      next_level_.push_back({node, next_position(), children_of(node)});
    }
    schedule_.node_at.push_back(node);
  }

  const Topology& topology_;
  Schedule schedule_;
  Block block_;
  std::vector<int> cut_at_;
  std::vector<Parent> level_, next_level_;
  std::vector<int> unused_lanes_;  ///< entries of `parents` that wait for the block's size
};

}  // namespace hmtree::detail
