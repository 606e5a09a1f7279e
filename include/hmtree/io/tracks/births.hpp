// A list with one row and one time for each cell or bud, which holds no frames to count.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/link/linked_rows.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/tracks/chaining.hpp"
#include "hmtree/io/tracks/detections.hpp"
#include "hmtree/io/tracks/mothers.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Detections mostly go on, undivided, to the next frame, and two sisters appear in one.
inline bool is_list_of_births(const Families& families, const Steps& steps) {
  if (families.several == 0 || steps.links == 0) return false;
  const bool are_staggered = 2 * steps.staggered_families > families.several;
  const bool skips_frames = 2 * std::max(steps.regular, steps.to_next_time) <= steps.links;
  if (are_staggered)
    return skips_frames || 5 * steps.staggered_families >= families.single + families.several;
  const bool ticks_by_one = steps.regular == steps.links && steps.shortest == 1;
  return families.several > families.single ? !ticks_by_one
                                            : skips_frames && families.several == families.single;
}

/// A cell lives from its own time to that of a daughter. How long it lived after the last is not in the file.
inline Cells cells_from_births(LinkedRows linked, const Families& families, const Steps& steps,
                               ReadOptions options, Notes& notes) {
  const Cells& rows = linked.rows;
  const bool do_bud = steps.staggered_families > 0;
  // Two sisters with different times may as well be listed by their own divisions.
  if (do_bud && families.largest < 3 && rows.id_subject != "bud") {
    fail(rows.origin->file, ": the table has one row for each cell, and none for each frame, and ",
         shown(linked.clock),
         " differs between sisters, so it gives no lifetimes; give `rows_are_cells` and no `frames_column`, "
         "or if the rows are buds, call the id column \"bud\"");
  }
  notes.push_back(concat(rows.origin->file, ": the table has one row for each ", do_bud ? "bud" : "cell",
                         ", so took ", shown(linked.clock), " as its birth",
                         do_bud ? ", which starts a new cycle of its mother" : "",
                         "; a lifetime that ends in no birth is missing"));

  linked.times.last.assign(rows.size(), kForever);
  Tracks tracks(rows, linked.keys, linked.times, Ids::cells);
  tracks.interval = 0;
  cut_mothers(tracks, rows, do_bud ? Mothers::live_on : Mothers::end, notes);
  options.keep_lone_children = true;
  options.join_lone_children = false;
  Cells cells = cells_from_tracks(rows, tracks, Ids::cells, options, notes);

  std::vector<Row> described(cells.size());  // A row describes only the first cycle.
  for (Row cell = 0; cell < cells.size(); ++cell)
    described[cell] = cells.parts[cell].from == -kForever ? cell : kNoRow;
  for (Column& column : cells.columns) {
    if (is_derived(column)) {
      const bool needs_birth = column.name == "lifetime" || column.name == "first_frame";
      for (Row cell = 0; cell < cells.size(); ++cell) {
        const bool is_birth_unknown = linked.has_added_roots && cells.parents[cell] == kNoRow;
        if (column.numbers[cell] == kForever || (needs_birth && is_birth_unknown))
          column.numbers[cell] = kMissing;
      }
    } else if (!is_among(column.name, kTreeNames) && !has_role(cells.prefix_columns, column.name, {})) {
      column = column.select(described, column.origin);
    }
  }
  return cells;
}

}  // namespace hmtree::detail::io
