// The stage that gives a table's columns their roles: ids, relatives, trees and time.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/roles/key_columns.hpp"
#include "hmtree/io/roles/keys.hpp"
#include "hmtree/io/roles/rejected_rows.hpp"
#include "hmtree/io/roles/stacked_films.hpp"
#include "hmtree/io/roles/times.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A spot is mostly the source of one edge, and a cell of two.
inline bool links_spots(const Column& sources) {
  const TextIndex index(sources.text);
  std::ptrdiff_t lead = 0;
  for (Row row = 0; row < sources.text.size(); ++row) {
    if (index.find(sources.text[row]) == row) lead += index.is_repeated(row) ? -1 : 1;
  }
  return lead >= 0;
}

/// A table whose ids and relatives have been taken out.
struct KeyedRows {
  Table table;
  std::unique_ptr<Keys> keys{};
  /// The column of parents, or those of daughters, or none.
  std::vector<Column> relatives{};
  std::optional<Edges> edges{};
  /// Whether each row is a link, so that a root has none.
  bool is_edge_list = false;
  /// The column of frames. Empty if none is named or known.
  std::string clock{};
  Ids meaning = Ids::unstated;
};

inline std::string clock_column(const KeyedRows& rows, const ReadOptions& options, Notes& notes) {
  const auto& [sheet, layout] = rows.table;
  if (!options.frames_column.empty()) return options.frames_column;
  if (options.rows_are_cells && layout->last_frame.empty()) return {};
  if (!layout->frame.empty()) return likeliest_name(sheet.names(), layout->frame);
  std::string name = rows.edges ? likeliest_name(sheet.names(), kFrameNames) : "";
  if (name.empty() || rows.keys->first_repeat() != kNoRow || links_spots(rows.edges->sources)) return name;
  notes.push_back(concat(sheet.file(), ": took each node as a cell, since most that have children divide; ",
                         "if they are spots, give ", shown(name), " as `frames_column`"));
  return {};
}

/// Where the layout does not say, ids that never repeat are spots, and others are what they are called.
inline Ids meaning_of_ids(const KeyedRows& rows) {
  if (rows.table.layout->ids != Ids::unstated) return rows.table.layout->ids;
  if (rows.keys->first_repeat() == kNoRow) return Ids::spots;
  const std::string names =
      bare_name(rows.keys->ids().name + (rows.relatives.empty() ? "" : rows.relatives[0].name));
  const auto mentions = [&](const char* word) { return names.find(word) != std::string::npos; };
  const bool are_cells = mentions("cell") || mentions("mother") || mentions("daughter") || mentions("child");
  return are_cells && !mentions("track") ? Ids::cells : Ids::fragments;
}

inline void refuse_repeats(const KeyedRows& rows) {
  Keys& keys = *rows.keys;
  const Row row = keys.first_repeat();
  if (row == kNoRow) return;
  const TableLayout& layout = *rows.table.layout;
  const char* const hint = rows.is_edge_list ? ", since a merge is not a tree"
                           : layout.unlisted == Unlisted::leaves
                               ? ", since a cell divides once, unless `tree_column` tells the rows apart"
                           : layout.tracker.empty()
                               ? ", unless `tree_column` or `frames_column` tells the rows apart"
                               : "";
  fail(keys.where(row), " repeats the id of ", keys.ids().origin->line(keys.key_of(row)),
       "; ids must be unique", hint);
}

/// Takes each id within the tree that the caller names, or within the films that nodes and edges both show.
inline void choose_trees(KeyedRows& rows, const ReadOptions& options, Notes& notes) {
  const Sheet& sheet = rows.table.sheet;
  if (!options.tree_column.empty()) return rows.keys->look_within({sheet, {options.tree_column}});
  Names names = sheet.names();
  std::erase_if(names, [&](const std::string& name) {
    return rows.edges && columns_named(rows.edges->rest.columns, name).empty();
  });
  separate_films(*rows.keys, sheet, names, rows.relatives, notes);
}

/// `edges` link the rows of a table of nodes.
inline KeyedRows assign_roles(Table table, std::optional<Table> edges, const ReadOptions& options,
                              Notes& notes) {
  table.layout = layout_by_values(table, options);
  drop_rejected_rows(table, notes);
  KeyedRows rows{std::move(table)};
  Sheet& sheet = rows.table.sheet;
  const TableLayout& layout = *rows.table.layout;
  if (edges) rows.edges = take_edges(*std::move(edges));
  rows.relatives = take_relatives(rows.table, options, notes);
  const Column* named = rows.edges               ? &rows.edges->sources
                        : rows.relatives.empty() ? nullptr
                                                 : rows.relatives.data();
  Column ids = take_ids(rows.table, named, options, notes);
  drop_row_numbers(sheet);
  if (!layout.parent_frame.empty()) prefix_frames(rows.table, ids, rows.relatives[0]);
  if (!options.frames_column.empty() || (rows.edges && has_role(sheet.names(), {}, kFrameNames)))
    unify_ids(ids.text);
  if (!named) simplify_ids(ids.text);
  const bool names_links =
      !layout.parent.empty() && (layout.content == Content::edges || is_among(ids.name, kChildList.id));

  rows.keys = std::make_unique<Keys>(std::move(ids));
  choose_trees(rows, options, notes);
  const bool has_tracks = !options.frames_column.empty() && rows.keys->first_repeat() != kNoRow;
  rows.is_edge_list = layout.unlisted == Unlisted::roots || (names_links && !has_tracks);
  rows.clock = clock_column(rows, options, notes);
  rows.meaning = meaning_of_ids(rows);
  if (rows.clock.empty() || rows.meaning == Ids::spots || !layout.last_frame.empty()) refuse_repeats(rows);
  return rows;
}

}  // namespace hmtree::detail::io
