// The vertical axis of the lineage drawings: time where there are lifetimes, and else generations.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hmtree/film/timeline.hpp"
#include "hmtree/report/plot.hpp"
#include "hmtree/report/tree_layout.hpp"

namespace hmtree::detail::report {

/// One row of trees, in pixels below its top. Each piece starts at 0.
struct RowHeights {
  std::vector<double> tops, bottoms;  ///< of each cell's bar
  std::vector<std::pair<double, std::string>> ticks;
  double height = 0;
};

inline RowHeights by_generation(const std::vector<PlacedCell>& row) {
  int generations = 1;
  for (const PlacedCell& cell : row) generations = std::max(generations, cell.depth % kRowGenerations + 1);
  const double step = generations > 10 ? 10 : 16;
  RowHeights heights{{}, {}, {}, step * generations};
  for (const PlacedCell& cell : row) {
    heights.tops.push_back(step * (cell.depth % kRowGenerations));
    heights.bottoms.push_back(heights.tops.back() + step - 3);
  }
  for (int g = 0; g<generations; g += generations> 10 ? 5 : 1)
    heights.ticks.emplace_back(step * (g + 0.5) - 2, concat(g));
  return heights;
}

/// All rows share one scale.
class TreeClock {
 public:
  TreeClock(const Timeline& timeline, const TreeLayout& layout) : timeline_(timeline) {
    int generations = 1;
    for (const std::vector<PlacedCell>& row : layout.rows) {
      for (const double end : times(row, &Timeline::Life::end)) span_ = std::max(span_, end);
      for (const PlacedCell& cell : row)
        generations = std::max(generations, cell.depth % kRowGenerations + 1);
    }
    height_ = std::clamp(20.0 * generations, 110.0, 300.0);
  }

  bool is_usable() const { return timeline_.could_be_film && span_ > 0; }

  RowHeights heights(const std::vector<PlacedCell>& row) const {
    RowHeights own{times(row, &Timeline::Life::start), times(row, &Timeline::Life::end),
                   Axis{"", 0, span_}.ticks(), height_};
    for (double& top : own.tops) top *= height_ / span_;
    for (double& bottom : own.bottoms) bottom *= height_ / span_;
    for (auto& tick : own.ticks) tick.first *= height_ / span_;
    return own;
  }

 private:
  /// Since the start of each cell's piece.
  std::vector<double> times(const std::vector<PlacedCell>& row, double Timeline::Life::*event) const {
    std::vector<double> all;
    all.reserve(row.size());
    double origin = 0;
    for (const PlacedCell& cell : row) {
      if (cell.parent < 0) origin = at(timeline_.lives, cell.node).start;
      all.push_back(at(timeline_.lives, cell.node).*event - origin);
    }
    return all;
  }

  const Timeline& timeline_;
  double span_ = 0;
  double height_ = 0;
};

}  // namespace hmtree::detail::report
