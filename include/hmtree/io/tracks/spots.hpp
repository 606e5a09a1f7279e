// What only nodes with edges need: noticing lost edges, and clearing what is no measurement.
#pragma once

#include <string>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A track of spots is connected, and so is a tree of tracks. One that falls into parts shows that edges are
/// missing.
inline void note_lost_edges(const Cells& nodes, const std::vector<Row>& keys, bool are_spots,
                            const std::string& edges_file, Notes& notes) {
  const std::string name =
      likeliest_name(names_of(nodes.columns), are_spots ? "trackid spottrackid" : "treeid");
  if (name.empty() || !nodes.prefix_columns.empty()) return;
  std::vector<Row> roots;
  for (Row row = 0; row < nodes.size(); ++row) {
    if (nodes.parents[row] == kNoRow && keys[row] == row) roots.push_back(row);
  }
  const TextIndex wholes(
      nodes.columns[require_column(nodes.columns, name, edges_file)].select(roots).labels());
  if (const Row repeat = wholes.first_repeat(); repeat != kNoRow) {
    notes.push_back(concat(nodes.origin->place(roots[repeat]), ": no edge joins ",
                           are_spots ? "spot " : "track ", shown(nodes.ids[roots[repeat]]),
                           " to the rest of ", are_spots ? "track " : "tree ", shown(wholes.keys()[repeat]),
                           ", so it starts a tree; ", edges_file, " may be cut off",
                           are_spots ? "" : ", or the tracks may merge"));
  }
}

/// Spots are labelled with their id until someone renames them, and such labels say nothing.
inline void drop_default_labels(Cells& spots) {
  std::erase_if(spots.columns, [&](const Column& column) {
    if (folded(column.name) != "label") return false;
    for (Row row = 0; row < spots.size(); ++row) {
      const std::string label = column.label(row);
      if (label.substr(label.starts_with("ID") ? 2 : 0) != spots.ids[row]) return false;
    }
    return true;
  });
}

}  // namespace hmtree::detail::io
