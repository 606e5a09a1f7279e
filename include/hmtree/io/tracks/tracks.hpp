// Gathers the rows that share an id into tracks, in the order of time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/groups.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/roles/times.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

inline constexpr double kForever = std::numeric_limits<double>::infinity();

/// The rows of one id, or of one cycle of a mother who lives on. It has at least one.
struct Track {
  std::span<const Row> rows;
  double first;
  double last;
  Row parent = kNoRow;
  /// Counts a mother's cycles.
  Row cycle = 1;
  /// The birth that has cut the track short, if one has.
  double until = kForever;
};

/// Tracks that form a forest, each beginning after its parent begins.
struct Tracks {
  /// `keys` and the parents of `rows` are the first row with each id. Keeps a reference to `row_times`.
  Tracks(const Cells& rows, const std::vector<Row>& keys, const Times& row_times, Ids meaning)
      : times(&row_times), groups(keys, row_times.first) {
    std::vector<Row> track_of(keys.size());
    for (Row key = 0; key < groups.size(); ++key) {
      const std::span<const Row> own = groups[key];
      if (own.empty()) continue;
      track_of[key] = size();
      list.push_back({own, times->first[own.front()], times->last[own.back()], named_parent(rows, own)});
    }
    for (Track& track : list) {
      if (track.parent == kNoRow) continue;
      const Track& parent = list[track.parent = track_of[track.parent]];
      if (track.first > parent.first) continue;
      if (meaning == Ids::budding_cells) {
        early_buds.push_back(track.rows[0]);
        track.parent = kNoRow;
        continue;
      }
      fail(rows.where(track.rows[0]), " begins in frame ", number_text(track.first), " and its parent ",
           shown(rows.ids[parent.rows[0]]), " in frame ", number_text(parent.first),
           "; a cell must begin after its parent");
    }
  }

  Row size() const { return static_cast<Row>(list.size()); }
  /// The time from the parent's last frame to the track's first. It is `interval` if no frame is skipped.
  double wait(const Track& track) const { return track.first - list[track.parent].last; }
  bool skips_a_frame(double time) const { return time > 1.5 * interval; }

  const Times* times;
  Groups groups;
  std::vector<Track> list{};
  /// The rows of buds that are there when their mothers are first seen. They are roots.
  std::vector<Row> early_buds{};
  /// The length of one frame in `times`.
  double interval = 1;
  /// What times are divided by to give lifetimes.
  double unit = 1;

 private:
  /// The one parent that `own` name, on some rows or on all.
  Row named_parent(const Cells& rows, std::span<const Row> own) const {
    Row parent = kNoRow;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Row row = own[i];
      if (parent == kNoRow) parent = rows.parents[row];
      if (rows.parents[row] != kNoRow && rows.parents[row] != parent) {
        fail(rows.where(row), " names parent ", shown(rows.ids[rows.parents[row]]),
             " but another on an earlier row; a merge is not a tree", film_hint(rows, row, own[i - 1]));
      }
      if (i > 0 && times->first[row] == times->first[own[i - 1]]) {
        fail(rows.where(row), " is in frame ", number_text(times->first[row]), " on ",
             rows.origin->line(own[i - 1]), " too; a cell has one row per frame",
             film_hint(rows, row, own[i - 1]));
      }
    }
    return parent;
  }

  /// Two rows that cannot be of one cell may be of two films, which some column then tells apart.
  static std::string film_hint(const Cells& rows, Row a, Row b) {
    Names names;
    for (const Column& column : rows.columns) {
      const bool is_fraction = !is_exact_integer(column.number(a).value_or(0));
      if (column.label(a) != column.label(b) && !is_fraction) names.push_back(column.name);
    }
    return names.empty()
               ? ""
               : concat("; if one of ", listed(names), " tells films apart, name it (`tree_column`)");
  }
};

/// Takes a frame to last the shortest step between linked rows, since `column` may hold minutes or hours.
/// Lifetimes are in its units only if it `is_chosen` by the caller.
inline void settle_interval(Tracks& tracks, const std::string& column, bool is_chosen,
                            const std::string& file, Notes& notes) {
  if (!is_chosen && !is_among(column, "t time")) return;
  double shortest = kForever;
  for (const Track& track : tracks.list) {
    if (track.parent != kNoRow && tracks.wait(track) > 0) shortest = std::min(shortest, tracks.wait(track));
    for (std::size_t i = 1; i < track.rows.size(); ++i) {
      shortest =
          std::min(shortest, tracks.times->first[track.rows[i]] - tracks.times->last[track.rows[i - 1]]);
    }
  }
  if (shortest == kForever || shortest == 1) return;
  tracks.interval = shortest;
  tracks.unit = is_chosen ? 1 : shortest;
  notes.push_back(concat(file, ": took one frame to last ", number_text(shortest),
                         ", the shortest step in column ", shown(column),
                         is_chosen ? "" : "; for lifetimes in its units, name it (`frames_column`)"));
}

}  // namespace hmtree::detail::io
