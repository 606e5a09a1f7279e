// Reads the spots and edges tables that TrackMate exports.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/column_roles.hpp"
#include "hmtree/io/table/decimal_marks.hpp"
#include "hmtree/io/table/id_lookup.hpp"
#include "hmtree/io/table/links.hpp"
#include "hmtree/io/table/sheet.hpp"
#include "hmtree/io/tracks/chaining.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The column of an edge's "source" or "target": its key, its name or its short name, or nothing.
inline std::string edge_end_name(const Names& names, std::string_view end) {
  for (const std::string& bare : {concat("spot", end, "id"), concat(end, "spotid"), concat(end, "id")}) {
    if (std::string name = find_name(names, bare); !name.empty()) return name;
  }
  return {};
}

inline std::string spot_id_name(const Names& names) {
  const std::string name = find_name(names, "id");
  return name.empty() ? find_name(names, "spotid") : name;
}

inline bool is_edges_header(const Names& names) {
  return !edge_end_name(names, "source").empty() && !edge_end_name(names, "target").empty();
}

inline bool is_spots_header(const Names& names) {
  return !spot_id_name(names).empty() && !find_name(names, "frame").empty();
}

/// Below the keys, TrackMate may write up to three rows of names, short names and units. None holds a number.
inline Sheet read_trackmate_sheet(std::string_view text, const std::string& file, const Header& header,
                                  Notes& notes) {
  Sheet sheet = read_sheet(text, file, header, notes, [&, seen = 0](const auto& fields) mutable {
    return ++seen <= 3 && !holds_number(fields);
  });
  drop_row_numbers(sheet);
  return sheet;
}

/// Gives each spot the earlier spot that an edge joins it to. An edge drawn by hand may point either way.
inline void link_spots(Pieces& spots, const Sheet& edges) {
  Cells& rows = spots.rows;
  IdLookup lookup(rows.ids);
  if (const Row row = lookup.first_repeat(); row != kNoRow) {
    fail(rows.origin->place(row), ": spot ", shown(rows.ids[row]), " repeats the id of line ",
         rows.origin->lines[lookup.find(rows.ids[row])], "; spot ids must be unique");
  }
  const auto find_spot = [&](const Column& ends, Row edge) {
    const Row spot = lookup.find(ends.text[edge]);
    if (spot == kNoRow) fail(ends.complaint(edge, "is not a spot in " + rows.origin->file));
    return spot;
  };

  const Column& sources = edges.column(edge_end_name(edges.names(), "source"));
  const Column& targets = edges.column(edge_end_name(edges.names(), "target"));
  rows.parents.assign(rows.size(), kNoRow);
  for (Row edge = 0; edge < edges.size(); ++edge) {
    Row earlier = find_spot(sources, edge);
    Row later = find_spot(targets, edge);
    if (spots.first[earlier] > spots.first[later]) std::swap(earlier, later);
    if (spots.first[earlier] == spots.first[later]) {
      fail(edges.origin->place(edge), ": spots ", shown(rows.ids[earlier]), " and ", shown(rows.ids[later]),
           " are both in frame ", number_text(spots.first[later]), "; an edge must join two frames");
    }
    const Row previous = std::exchange(rows.parents[later], earlier);
    if (previous != kNoRow && previous != earlier) {
      fail(edges.origin->place(edge), ": spots ", shown(rows.ids[previous]), " and ",
           shown(rows.ids[earlier]), " merge into spot ", shown(rows.ids[later]),
           "; a merge is not a tree, so remove one edge or track without merging");
    }
  }
}

/// A TrackMate track is connected. One that falls into parts shows that edges are missing.
inline void note_broken_tracks(const Cells& spots, const std::string& edges_file, Notes& notes) {
  const std::string name = find_name(names_of(spots.columns), "trackid");
  if (name.empty()) return;
  std::vector<Row> roots;
  for (Row row = 0; row < spots.size(); ++row) {
    if (spots.parents[row] == kNoRow) roots.push_back(row);
  }
  const TextIndex tracks(spots.columns[require_column(spots.columns, name, edges_file)].text.select(roots));
  if (const Row repeat = tracks.first_repeat(); repeat != kNoRow) {
    notes.push_back(concat(spots.origin->place(roots[repeat]), ": no edge joins spot ",
                           shown(spots.ids[roots[repeat]]), " to the rest of track ",
                           shown(tracks.keys()[repeat]), ", so it starts a tree; ", edges_file,
                           " may be cut off"));
  }
}

/// Spots are labelled "ID" and their id until someone renames them, and such labels say nothing.
inline void drop_default_labels(Sheet& spots, const TextList& ids) {
  std::erase_if(spots.columns, [&](const Column& column) {
    if (folded(column.name) != "label") return false;
    for (Row row = 0; row < ids.size(); ++row) {
      if (column.text[row] != concat("ID", ids[row])) return false;
    }
    return true;
  });
}

inline Cells read_trackmate(Sheet spot_sheet, const Sheet& edges, const ReadOptions& options, Notes& notes) {
  Column ids = spot_sheet.take(spot_id_name(spot_sheet.names()));
  refuse_missing(ids, "spot id");
  simplify_ids(ids.text);
  settle_decimal_marks(spot_sheet, options.decimal_mark, notes);

  drop_default_labels(spot_sheet, ids.text);

  Pieces spots{.rows = {.ids = std::move(ids.text), .origin = spot_sheet.origin}};
  const std::string& time = options.frames_column;
  spots.first = frame_numbers(spot_sheet.take(time.empty() ? find_name(spot_sheet.names(), "frame") : time));
  spots.last = spots.first;
  spots.rows.columns = std::move(spot_sheet.columns);
  link_spots(spots, edges);
  if (!time.empty()) measure_interval(spots, time, notes);
  note_broken_tracks(spots.rows, edges.file(), notes);
  return cells_from_spots(spots, options.keep_lone_children, notes);
}

}  // namespace hmtree::detail::io
