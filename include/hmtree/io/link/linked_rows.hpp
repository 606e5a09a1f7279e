// The stage that finds each row's parent, by whatever the layout has.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/decimal_marks.hpp"
#include "hmtree/io/link/descent.hpp"
#include "hmtree/io/link/links.hpp"
#include "hmtree/io/link/parent_zero.hpp"
#include "hmtree/io/link/unlisted_cells.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/roles/keyed_rows.hpp"
#include "hmtree/io/roles/times.hpp"

namespace hmtree::detail::io {

/// Rows with their parents. They may be cells, or the detections of cells.
struct LinkedRows {
  Cells rows;
  /// The first row with each row's id. Empty without a clock.
  std::vector<Row> keys{};
  std::string clock{};
  Times times{};
  Ids meaning = Ids::unstated;
  /// Empty unless a table of edges gave the links.
  std::string edges_file{};
  /// Whether a tracker gave the links, so that what the rows are is in no doubt.
  bool is_from_tracker = false;
  /// Whether the roots had no rows, and so no times, of their own.
  bool has_added_roots = false;
};

/// Sets `edge_columns` to the features of the edge that leads to each row.
inline std::vector<Row> find_parents(KeyedRows& keyed, const std::vector<double>& frames,
                                     std::vector<Column>& edge_columns, const ReadOptions& options,
                                     Notes& notes) {
  Keys& keys = *keyed.keys;
  if (!keyed.edges) {
    const TableLayout& layout = *keyed.table.layout;
    if (!layout.daughters.empty()) return link_by_daughters(keys, keyed.relatives);
    return link_by_parents(keys, keyed.relatives[0], options.outside_parents || !layout.discarded.empty(),
                           notes);
  }
  std::vector<Row> edge_to;
  std::vector<Row> parents = link_by_edges(keys, *keyed.edges, frames, edge_to);
  if (!keyed.edges->is_from_tracker && keyed.table.layout->tracker.empty()) {
    Sheet& features = keyed.edges->rest;
    for (const std::string& name : keys.trees().columns()) features.take(name);
    settle_decimal_marks(features, options.decimal_mark, notes);
    for (const Column& column : features.columns) edge_columns.push_back(column.select(edge_to));
  }
  return parents;
}

inline LinkedRows link_rows(KeyedRows keyed, const ReadOptions& options, Notes& notes) {
  Sheet& sheet = keyed.table.sheet;
  const TableLayout& layout = *keyed.table.layout;
  settle_decimal_marks(sheet, options.decimal_mark, notes);
  const Row listed = sheet.size();
  if (keyed.is_edge_list && (!options.outside_parents || layout.unlisted == Unlisted::roots))
    add_roots(keyed, notes);
  if (!layout.daughters.empty()) add_leaves(keyed, notes);
  if (!keyed.edges && keyed.relatives.empty()) keyed.relatives.push_back(mothers_by_descent(keyed, notes));

  if (!layout.parent.empty() && layout.tracker.empty()) {
    note_reading_of_zero(*keyed.keys, keyed.relatives[0], keyed.is_edge_list, !keyed.clock.empty(), notes);
  }

  LinkedRows linked{.rows = {.origin = sheet.origin}, .clock = keyed.clock, .meaning = keyed.meaning};
  linked.rows.are_ids_per_frame = !layout.parent_frame.empty();
  linked.has_added_roots = keyed.is_edge_list && sheet.size() > listed;
  linked.is_from_tracker = keyed.edges ? keyed.edges->is_from_tracker : !layout.tracker.empty();
  if (keyed.edges) linked.edges_file = keyed.edges->rest.file();
  if (!keyed.clock.empty()) {
    linked.times = take_times(keyed.table, keyed.clock);
    for (Row row = 0; row < sheet.size(); ++row) linked.keys.push_back(keyed.keys->key_of(row));
  }
  std::vector<Column> edge_columns;
  const std::vector<double> no_frames;
  linked.rows.parents = find_parents(keyed, keyed.meaning == Ids::spots ? linked.times.first : no_frames,
                                     edge_columns, options, notes);
  keyed.relatives.clear();
  std::move(*keyed.keys).release_to(linked.rows);
  refuse_cycles(linked.rows);
  append_columns(linked.rows, std::move(sheet.columns), notes);
  append_columns(linked.rows, std::move(edge_columns), notes);
  return linked;
}

}  // namespace hmtree::detail::io
