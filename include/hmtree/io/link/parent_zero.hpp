// The two meanings of a parent called 0.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/roles/keys.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The rows that name 0 as their parent, if no other row is marked as a root. Only then can 0 be either a
/// cell or that mark.
inline std::vector<Row> rows_under_zero(const Keys& keys, const Column& parents) {
  std::vector<Row> rows;
  for (Row row = 0; row < keys.size(); ++row) {
    const std::string_view parent = parents.text[row];
    if (is_zero(parent)) {
      if (!is_zero(keys.ids().text[row])) rows.push_back(row);
    } else if (names_nobody(parent)) {
      return {};
    }
  }
  return rows;
}

/// Says which reading 0 has wherever the other is plausible. A cell has no more than two daughters, and a
/// table with frames gives every cell a row.
inline void note_reading_of_zero(Keys& keys, const Column& parents, bool is_edge_list, bool has_frames,
                                 Notes& notes) {
  const std::vector<Row> rows = rows_under_zero(keys, parents);
  if (rows.empty()) return;
  const std::string place = parents.origin->place(rows[0]);
  if (keys.find("0", keys.trees()[rows[0]]) != kNoRow) {
    notes.push_back(concat(place, ": took cell 0 as the parent in ", counted(rows.size(), "row"),
                           "; if they are roots, leave their parent empty"));
  } else if (is_edge_list || (rows.size() <= 2 && !has_frames)) {
    notes.push_back(concat(place, ": took 0 to mean no parent, which gives ", counted(rows.size(), "root"),
                           "; if 0 is a cell, give it a row with an empty parent"));
  }
}

}  // namespace hmtree::detail::io
