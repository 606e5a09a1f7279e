// Tells rows that are detections, one to a frame, from rows that are cells.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/tracks/tracks.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// How many mothers have one child, and how many have more.
struct Families {
  explicit Families(const std::vector<Row>& parents) {
    for (const Row children : count_children(parents)) {
      if (children > 0) ++(children == 1 ? single : several);
      largest = std::max(largest, children);
    }
  }

  std::size_t single = 0;
  std::size_t several = 0;
  Row largest = 0;
};

/// How some times go on from each parent to its child.
struct Steps {
  Steps(const std::vector<Row>& parents, const std::vector<double>& times) {
    std::vector<double> values = times;
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    distinct_times = values.size();
    for (Row row = 0; row < parents.size(); ++row) {
      if (parents[row] != kNoRow) shortest = std::min(shortest, times[row] - times[parents[row]]);
    }
    std::vector<Row> eldest(parents.size(), kNoRow);
    std::vector<bool> is_staggered(parents.size());
    for (Row row = 0; row < parents.size() && shortest > 0; ++row) {
      const Row parent = parents[row];
      if (parent == kNoRow) continue;
      ++links;
      if (times[row] - times[parent] <= 1.05 * shortest) ++regular;
      if (*std::upper_bound(values.begin(), values.end(), times[parent]) == times[row]) ++to_next_time;
      if (eldest[parent] == kNoRow) eldest[parent] = row;
      if (times[row] != times[eldest[parent]]) is_staggered[parent] = true;
    }
    staggered_families = static_cast<std::size_t>(std::count(is_staggered.begin(), is_staggered.end(), true));
  }

  double shortest = kForever;
  std::size_t distinct_times = 0;
  /// The counts are 0 unless every child is later than its parent.
  std::size_t links = 0;
  /// The steps that are about as short as the shortest, and those that pass over no row's time.
  std::size_t regular = 0;
  std::size_t to_next_time = 0;
  /// The mothers whose children differ in time.
  std::size_t staggered_families = 0;
};

/// Fewer only children than this may be most of a table of cells by chance, and fewer than twice this may fit
/// a clock loosely.
inline constexpr std::size_t kFewOnlyChildren = 4;

/// Whether a column ticks as the frames of a film do: evenly, or for many rows at once. Row numbers do not.
inline bool is_clock(const Column& column, const std::vector<Row>& parents, const Families& families) {
  std::vector<double> times(parents.size());
  for (Row row = 0; row < times.size(); ++row) {
    times[row] = column.number(row).value_or(kMissing);
    const Row parent = parents[row];
    if (!std::isfinite(times[row]) || (parent < row && times[parent] >= times[row])) return false;
  }
  const Steps steps(parents, times);
  if (2 * steps.staggered_families > families.several) return false;  // As in a list of buds.
  if (steps.links < 2 * kFewOnlyChildren) return steps.links > 0 && steps.regular == steps.links;
  const bool is_shared = 2 * steps.to_next_time > steps.links && 2 * steps.distinct_times <= times.size();
  return steps.distinct_times < times.size() && (2 * steps.regular > steps.links || is_shared);
}

/// The column of frames, if rows that were given none are detections. Rows that may be, but show no clock,
/// are noted, or if they `are_nodes` of a graph, refused.
inline std::string find_clock(const Cells& rows, bool are_nodes, Notes& notes) {
  constexpr CommonNames kOfWholeCells =
      "*lifetime *lifetimecensored lifetimehours lifetimeminutes duration cycletime";
  constexpr CommonNames kGenerations =
      "*generation generations generationnum generationnumber gen depth level *division divisions cycle";
  const Families families(rows.parents);
  const Names names = names_of(rows.columns);
  if (families.single <= families.several || has_role(names, {}, kOfWholeCells)) return {};
  Names candidates = matching_names(names, kFrameNames);
  const std::string likeliest = candidates.empty() ? "" : candidates[0];
  const bool are_many = families.single >= kFewOnlyChildren;
  if (are_many) candidates.insert(candidates.end(), names.begin(), names.end());

  const std::string& file = rows.origin->file;
  for (const std::string& name : candidates) {
    // Rows that never divide are of more use as a series than as one cell.
    if (families.several == 0 || is_among(name, kGenerations)) continue;
    if (!is_clock(rows.columns[require_column(rows.columns, name, file)], rows.parents, families)) continue;
    notes.push_back(
        concat(file, ": took the rows as detections at the times in ", shown(name),
               ", and chained them into cells, since most have one child; ",
               "give `frames_column` for another clock, or `rows_are_cells` if each row is a cell"));
    return name;
  }
  if (2 * families.single <= rows.size() || (!are_many && likeliest.empty())) return {};
  const std::string problem = concat(file, ": most rows have one child, as detections do; if they are, give ",
                                     likeliest.empty() ? "their times" : shown(likeliest),
                                     " as `frames_column`, and if each is a cell, give `rows_are_cells`");
  if (are_nodes && families.single >= 2 * kFewOnlyChildren) fail(problem);
  notes.push_back(problem);
  return {};
}

}  // namespace hmtree::detail::io
