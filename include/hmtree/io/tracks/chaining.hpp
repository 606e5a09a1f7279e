// Strings tracks into cells, and derives each cell's lifetime.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/groups.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/tracks/summaries.hpp"
#include "hmtree/io/tracks/tracks.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Tracks strung into cells. Each track is in exactly one chain.
struct Chains {
  /// The first track of each cell, in the order of the file.
  std::vector<Row> heads;
  /// The track that continues each track's cell, or kNoRow.
  std::vector<Row> next;
  /// Whether each track ends in a division.
  std::vector<bool> divides;
  /// The only children that continue a cell, and that start one.
  std::size_t joined = 0;
  std::size_t apart = 0;
};

/// Two children are a division. An only child is one too if it is a cell of its own, unless it is so only
/// because of a gap, in which anything may have happened.
inline Chains find_chains(const Tracks& tracks, Ids meaning, const ReadOptions& options) {
  std::vector<Row> children(tracks.size());
  for (const Track& track : tracks.list) {
    if (track.parent != kNoRow) ++children[track.parent];
  }
  Chains chains{{}, std::vector<Row>(tracks.size(), kNoRow), std::vector<bool>(tracks.size())};
  for (Row index = 0; index < tracks.size(); ++index) {
    const Track& track = tracks.list[index];
    if (track.parent != kNoRow && children[track.parent] == 1) {
      const bool follows_gap = tracks.skips_a_frame(tracks.wait(track));
      const bool is_kept = options.keep_lone_children && (meaning != Ids::spots || follows_gap);
      if (meaning == Ids::cells ? options.join_lone_children : !is_kept) {
        chains.next[track.parent] = index;
        ++chains.joined;
        continue;
      }
      chains.divides[track.parent] = meaning == Ids::cells || !follows_gap;
      ++chains.apart;
    } else if (track.parent != kNoRow) {
      chains.divides[track.parent] = true;
    }
    chains.heads.push_back(index);
  }
  std::stable_sort(chains.heads.begin(), chains.heads.end(),
                   [&](Row a, Row b) { return tracks.list[a].rows[0] < tracks.list[b].rows[0]; });
  return chains;
}

inline void note_lone_children(const Chains& chains, const std::string& file, const ReadOptions& options,
                               Notes& notes) {
  if (chains.joined > 0 && !options.join_lone_children) {
    notes.push_back(concat(file, ": joined ", counted(chains.joined, "track"),
                           " to the parent of which each is the only child; if each is a daughter whose ",
                           "sister was lost, an option keeps them apart (`keep_lone_children`)"));
  }
  if (chains.apart > 0 && !options.keep_lone_children) {
    notes.push_back(concat(file, ": took ", counted(chains.apart, "cell"), " without a sister as born of a ",
                           "division; if each is its parent under a new id, an option joins them ",
                           "(`join_lone_children`)"));
  }
}

/// A lifetime counts the frames from a cell's first to its last, both included. It is censored unless the
/// cell both came from a division and ended in one.
inline std::vector<Column> lifetime_columns(const Tracks& tracks, const Chains& chains, const Cells& cells) {
  const auto in_units = [&](double time) { return tracks.unit == 1 ? time : std::round(time / tracks.unit); };
  Column lifetime{.name = "lifetime", .origin = cells.origin};
  Column censored{.name = "lifetime_censored", .origin = cells.origin};
  Column first{.name = "first_frame", .origin = cells.origin};
  Column last{.name = "last_frame", .origin = cells.origin};
  for (const Row head : chains.heads) {
    Row tail = head;
    while (chains.next[tail] != kNoRow) tail = chains.next[tail];
    first.numbers.push_back(in_units(tracks.list[head].first));
    last.numbers.push_back(in_units(tracks.list[tail].last));
    lifetime.numbers.push_back(last.numbers.back() - first.numbers.back() + in_units(tracks.interval));
    const Row parent = tracks.list[head].parent;
    censored.numbers.push_back(parent != kNoRow && chains.divides[parent] && chains.divides[tail] ? 0 : 1);
  }
  return {std::move(lifetime), std::move(censored), std::move(first), std::move(last)};
}

/// Whether a column is one of those above.
inline bool is_derived(const Column& column) {
  return column.holds_numbers() && is_among(column.name, "lifetime lifetimecensored firstframe lastframe");
}

/// One cell per chain, with the id and the place in the file of its first row.
inline Cells cells_from_tracks(const Cells& rows, const Tracks& tracks, Ids meaning,
                               const ReadOptions& options, Notes& notes) {
  const Chains chains = find_chains(tracks, meaning, options);
  if (meaning != Ids::spots) note_lone_children(chains, rows.origin->file, options, notes);

  Cells cells{.id_subject = meaning == Ids::spots ? "spot" : rows.id_subject,
              .prefix_columns = rows.prefix_columns,
              .are_ids_per_frame = rows.are_ids_per_frame};
  Groups frames;
  std::vector<Row> first_rows;
  std::vector<Row> cell_of(tracks.size());
  for (const Row head : chains.heads) {
    frames.start_group();
    for (Row index = head; index != kNoRow; index = chains.next[index]) {
      const Track& track = tracks.list[index];
      cell_of[index] = cells.size();
      for (const Row row : track.rows) frames.add(row);
      cells.part_ids.push_back(rows.ids[track.rows[0]]);
      cells.parts.push_back({cells.size(), track.cycle > 1 ? track.first : -kForever, track.until});
    }
    const Track& track = tracks.list[head];
    first_rows.push_back(track.rows[0]);
    cells.ids.push_back(concat(rows.ids[track.rows[0]], track.cycle > 1 ? concat('#', track.cycle) : ""));
  }
  for (const Row head : chains.heads) {
    const Row parent = tracks.list[head].parent;
    cells.parents.push_back(parent == kNoRow ? kNoRow : cell_of[parent]);
  }
  cells.ids = made_unique(std::move(cells.ids));
  cells.origin = rows.origin->select(first_rows);
  cells.columns = lifetime_columns(tracks, chains, cells);
  append_columns(cells, summarise(rows.columns, frames, options, notes), notes);
  return cells;
}

}  // namespace hmtree::detail::io
