// Notices a table that counts trees from 0 where the lineages count from 1, or the reverse.
#pragma once

#include <algorithm>
#include <set>
#include <string>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The different whole numbers in a column.
inline std::set<double> whole_numbers(const Column& column) {
  std::set<double> numbers;
  for (Row row = 0; row < column.size(); ++row) {
    if (const double number = column.number(row).value_or(kMissing); is_exact_integer(number))
      numbers.insert(number);
  }
  return numbers;
}

/// What to add to the table's numbers `of_rows` to get those `of_cells`. A file of trees is counted from 1,
/// which a table cannot know.
inline int tree_number_shift(const Column& of_rows, const Cells& cells, const Column& of_cells,
                             Notes& notes) {
  const std::set<double> rows = whole_numbers(of_rows);
  const std::set<double> trees = whole_numbers(of_cells);
  if (rows.empty() || trees.empty()) return 0;
  const std::string ranges =
      concat(of_rows.origin->file, ": column ", shown(of_rows.name), " runs from ",
             number_text(*rows.begin()), " to ", number_text(*rows.rbegin()), ", and the trees in ",
             cells.origin->file, " from ", number_text(*trees.begin()), " to ", number_text(*trees.rbegin()));
  const bool are_counted =
      !cells.id_subject && *trees.begin() == 1 && *trees.rbegin() == static_cast<double>(trees.size());
  if (are_counted && *rows.rbegin() < *trees.rbegin() && *rows.begin() >= 0) {
    const bool is_from_zero = *rows.begin() == 0;
    notes.push_back(
        ranges + (is_from_zero ? ", so took 0 as the first tree"
                               : "; took 1 as the first tree, so if the table counts from 0, add 1 to it"));
    return is_from_zero ? 1 : 0;
  }
  const auto is_off_by = [&](double shift) {
    return std::equal(rows.begin(), rows.end(), trees.begin(), trees.end(),
                      [&](double row, double tree) { return row + shift == tree; });
  };
  if ((*rows.begin() == 0 && (are_counted || is_off_by(1))) || (*trees.begin() == 0 && is_off_by(-1))) {
    fail(ranges, "; number the trees alike in both");
  }
  return 0;
}

}  // namespace hmtree::detail::io
