// Roots that have no row, as in an edge list, and the two meanings of a parent called 0.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/table/keys.hpp"
#include "hmtree/io/table/links.hpp"
#include "hmtree/io/table/sheet.hpp"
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

/// Gives each root of an edge list a row, which holds only its id and its tree. A list that marks some root
/// as having no parent is a table of cells, and gains none. `zero_is_cell` if the list cannot be one.
inline void add_root_rows(Sheet& sheet, Column& ids, Column& parents, Keys& keys, bool zero_is_cell,
                          Notes& notes) {
  zero_is_cell = zero_is_cell || rows_under_zero(keys, parents).size() <= 2;
  std::set<std::pair<std::string_view, std::string>> roots;
  std::vector<Row> rows(sheet.size());
  std::iota(rows.begin(), rows.end(), 0);
  for (Row row = 0; row < sheet.size(); ++row) {
    const std::string_view parent = parents.text[row];
    if (keys.find(parent, keys.trees()[row]) != kNoRow) continue;
    if (names_nobody(parent) || (is_zero(parent) && !zero_is_cell)) return;
    if (roots.emplace(keys.trees()[row], plain_id(parent)).second) rows.push_back(row);
  }
  if (roots.empty()) return;

  notes.push_back(concat(sheet.file(), ": took the rows as edges, and added ", counted(roots.size(), "root"),
                         " that no edge leads to, taking ", shown(parents.text[rows[sheet.size()]]),
                         " as a cell; if it means no parent, ",
                         "an option leaves such roots out (--outside-parents)"));
  simplify_ids(ids.text);
  const Names& trees = keys.trees().columns();
  for (std::size_t i = sheet.size(); i < rows.size(); ++i) {
    ids.text.push_back(plain_id(parents.text[rows[i]]));
    parents.text.push_back("");
    for (Column& column : sheet.columns) {
      const bool is_tree = has_role(trees, column.name, {}) || is_among(column.name, kTreeNames);
      column.text.push_back(is_tree ? std::string(column.text[rows[i]]) : "");
    }
  }
  ids.origin = parents.origin = sheet.origin = sheet.origin->select(rows);
  for (Column& column : sheet.columns) column.origin = sheet.origin;
}

}  // namespace hmtree::detail::io
