// What only tables of spots need: telling them from tables of cells, and clearing what is no measurement.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/table/column_roles.hpp"
#include "hmtree/io/table/id_lookup.hpp"
#include "hmtree/io/table/layouts.hpp"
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

/// A per-frame table is also a valid table of cells, so nothing else would show that it was misread.
inline void note_if_per_frame(const Cells& cells, Notes& notes) {
  const std::string frames = likeliest_name(names_of(cells.columns), kFrameNames);
  if (frames.empty()) return;
  const std::vector<Row> children = count_children(cells.parents);
  if (2 * static_cast<std::size_t>(std::count(children.begin(), children.end(), 1U)) <= children.size()) {
    return;
  }
  notes.push_back(concat(cells.origin->file,
                         ": took each row as a cell, but most have one child; if the rows are ",
                         "frames, name ", shown(frames), " as the frames column (--frames)"));
}

/// Leaves out the objects that the tracker has put in no track.
inline void drop_rejected_rows(Table& table, Notes& notes) {
  Sheet& sheet = table.sheet;
  const Names names = matching_names(sheet.names(), table.layout->track);
  if (names.size() != 1) return;
  const TextList& tracks = sheet.column(names[0]).text;
  std::vector<Row> kept;
  for (Row row = 0; row < sheet.size(); ++row) {
    const double least = table.layout->first_track;
    if (!tracks[row].empty() && parse_number(plain_id(tracks[row])).value_or(least) >= least) {
      kept.push_back(row);
    }
  }
  if (kept.size() == sheet.size()) return;
  const std::string rejected =
      concat(counted(sheet.size() - kept.size(), "row"), " that ", table.layout->tracker,
             " put in no track, as ", shown(names[0]), " shows");
  if (kept.empty()) fail(sheet.file(), ": there are only ", rejected);
  notes.push_back(concat(sheet.file(), ": left out ", rejected));
  sheet.keep(kept);
}

/// A track of spots is connected. One that falls into parts shows that edges are missing.
inline void note_broken_tracks(const Cells& spots, const std::string& edges_file, Notes& notes) {
  const std::string name = likeliest_name(names_of(spots.columns), "trackid spottrackid");
  if (name.empty() || !spots.prefix_columns.empty()) return;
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

/// Spots are labelled with their id until someone renames them, and such labels say nothing.
inline void drop_default_labels(Cells& spots) {
  std::erase_if(spots.columns, [&](const Column& column) {
    if (folded(column.name) != "label") return false;
    for (Row row = 0; row < spots.size(); ++row) {
      const std::string_view label = column.text[row];
      if (label.substr(label.starts_with("ID") ? 2 : 0) != spots.ids[row]) return false;
    }
    return true;
  });
}

}  // namespace hmtree::detail::io
