// Sets trees out like text: side by side, generations downward, wrapped into rows.
//
// A tree that is too deep for a row is cut into pieces, and a piece that is too wide runs on in the next row.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/analysis/depth_first.hpp"

namespace hmtree::detail::report {

/// The most generations in a row.
inline constexpr int kRowGenerations = 30;
/// The places in a row. A leaf takes one, and so does the gap between two trees.
inline constexpr int kRowPlaces = 150;

struct PlacedCell {
  int node;
  int depth;      ///< in its tree
  int parent;     ///< in its row; -1 at the top
  int leftmost;   ///< the first place below it in its row
  int rightmost;  ///< the last

  double middle() const { return (leftmost + rightmost + 1) / 2.0; }
};

class TreeLayout {
 public:
  /// Stops once `most` cells have a place.
  TreeLayout(const Forest<>& forest, int most) : forest_(forest) {
    // The pieces that a piece cuts off come next, so a tree's pieces stay together.
    for (int tree = forest.trees() - 1; tree >= 0; --tree) tops_.push_back({at(forest.roots(), tree), 0, 0});
    while (!tops_.empty() && cells < most) place(take_piece(), most);
  }

  std::vector<std::vector<PlacedCell>> rows;
  int cells = 0;  ///< those with a place

 private:
  bool ends_piece(const Step& step) const {
    return forest_.children(step.node).empty() || (step.depth + 1) % kRowGenerations == 0;
  }

  std::vector<Step> take_piece() {
    std::vector<Step> piece;
    std::vector<Step> cut_off;
    std::vector<Step> waiting{tops_.back()};
    tops_.pop_back();
    while (!waiting.empty()) {
      const Step step = piece.emplace_back(waiting.back());
      waiting.pop_back();
      const auto children = forest_.children(step.node);
      for (int slot = 0; slot < count_of(children); ++slot) {
        if (ends_piece(step)) {
          cut_off.push_back({at(children, slot), step.depth + 1, slot});
        } else {
          waiting.push_back({at(children, count_of(children) - 1 - slot), step.depth + 1, slot});
        }
      }
    }
    tops_.insert(tops_.end(), cut_off.rbegin(), cut_off.rend());
    return piece;
  }

  void place(const std::vector<Step>& piece, int most) {
    const auto width =
        std::count_if(piece.begin(), piece.end(), [&](const Step& step) { return ends_piece(step); });
    path_.clear();
    if (rows.empty() || next_place_ + width > kRowPlaces) start_row();
    for (auto step = piece.begin(); step != piece.end() && cells < most; ++step, ++cells) {
      path_.resize(to_size(step->depth % kRowGenerations));
      if (next_place_ == kRowPlaces) start_row();
      add(step->node, step->depth);
      if (!ends_piece(*step)) continue;
      for (const int index : path_) at(rows.back(), index).rightmost = next_place_;
      ++next_place_;
    }
    ++next_place_;
  }

  /// The ancestors of the next cell are drawn again.
  void start_row() {
    std::vector<PlacedCell> ancestors;
    ancestors.reserve(path_.size());
    for (const int index : path_) ancestors.push_back(at(rows.back(), index));
    rows.emplace_back();
    path_.clear();
    next_place_ = 0;
    for (const PlacedCell& cell : ancestors) add(cell.node, cell.depth);
  }

  void add(int node, int depth) {
    rows.back().push_back({node, depth, path_.empty() ? -1 : path_.back(), next_place_, next_place_});
    path_.push_back(count_of(rows.back()) - 1);
  }

  const Forest<>& forest_;
  std::vector<Step> tops_;  ///< of the pieces still to place, the next one last
  std::vector<int> path_;   ///< in the last row, from the top of the piece down to the last cell
  int next_place_ = 0;
};

}  // namespace hmtree::detail::report
