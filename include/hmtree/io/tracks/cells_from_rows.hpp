// The stage that makes cells of linked rows.
#pragma once

#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/link/linked_rows.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/tracks/births.hpp"
#include "hmtree/io/tracks/chaining.hpp"
#include "hmtree/io/tracks/detections.hpp"
#include "hmtree/io/tracks/mothers.hpp"
#include "hmtree/io/tracks/spots.hpp"
#include "hmtree/io/tracks/tracks.hpp"

namespace hmtree::detail::io {

inline void note_budding(const Tracks& tracks, const Cells& rows, Notes& notes) {
  notes.push_back(concat(rows.origin->file,
                         ": took a cell to divide when its bud first appears, not when the two part; each "
                         "bud starts a new cycle of its mother"));
  if (tracks.early_buds.empty()) return;
  notes.push_back(concat(rows.where(tracks.early_buds[0]),
                         " is a bud already when its mother is first seen, so both are roots (",
                         counted(tracks.early_buds.size(), "such bud"), " in all)"));
}

/// `is_clock_chosen` unless the clock is the layout's own.
inline Cells chain_rows(LinkedRows linked, bool is_clock_chosen, const ReadOptions& options, Notes& notes) {
  Cells& rows = linked.rows;
  if (!linked.edges_file.empty()) {
    if (linked.meaning == Ids::spots) drop_default_labels(rows);
    note_lost_edges(rows, linked.keys, linked.meaning == Ids::spots, linked.edges_file, notes);
  }
  Tracks tracks(rows, linked.keys, linked.times, linked.meaning);
  settle_interval(tracks, linked.clock, is_clock_chosen, rows.origin->file, notes);
  const bool do_bud = linked.meaning == Ids::budding_cells;
  if (do_bud) note_budding(tracks, rows, notes);
  cut_mothers(tracks, rows, do_bud ? Mothers::live_on : Mothers::unknown, notes);
  return cells_from_tracks(rows, tracks, do_bud ? Ids::cells : linked.meaning, options, notes);
}

inline Cells cells_from_rows(LinkedRows linked, const ReadOptions& options, Notes& notes) {
  Cells& rows = linked.rows;
  const bool is_in_doubt = linked.meaning == Ids::spots && !linked.is_from_tracker;
  if (!linked.clock.empty()) {
    if (is_in_doubt) {
      const Families families(rows.parents);
      const Steps steps(rows.parents, linked.times.first);
      if (is_list_of_births(families, steps))
        return cells_from_births(std::move(linked), families, steps, options, notes);
    }
    return chain_rows(std::move(linked), !options.frames_column.empty(), options, notes);
  }
  if (linked.meaning == Ids::spots && !options.rows_are_cells)
    linked.clock = find_clock(rows, !linked.edges_file.empty(), notes);
  if (!linked.clock.empty()) {
    linked.times.first = linked.times.last =
        frame_numbers(take_column(rows.columns, linked.clock, rows.origin->file));
    linked.keys.resize(rows.size());
    std::iota(linked.keys.begin(), linked.keys.end(), 0);
    return chain_rows(std::move(linked), true, options, notes);
  }
  // Tree "1_2" with id "3" would be tree "1" with id "2_3".
  if (!rows.prefix_columns.empty()) rows.ids = made_unique(std::move(rows.ids));
  note_row_of_units(rows, notes);
  return std::move(rows);
}

/// Roles, links and tracks. `edges` link the rows of a table of nodes.
inline Cells cells_from_table(Table table, std::optional<Table> edges, const ReadOptions& options,
                              Notes& notes) {
  LinkedRows linked =
      link_rows(assign_roles(std::move(table), std::move(edges), options, notes), options, notes);
  return cells_from_rows(std::move(linked), options, notes);
}

}  // namespace hmtree::detail::io
