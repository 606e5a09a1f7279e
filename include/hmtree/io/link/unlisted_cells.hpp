// Gives rows to the cells that a table only names: the roots of an edge list, and the leaves of a list of
// divisions.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hmtree/io/link/parent_zero.hpp"
#include "hmtree/io/roles/keyed_rows.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Cells without a row, each once, and a row that names each.
class UnlistedCells {
 public:
  explicit UnlistedCells(KeyedRows& keyed) : keyed_(keyed) {}

  Row size() const { return ids_.size(); }
  std::string_view operator[](Row cell) const { return ids_[cell]; }

  void add(std::string_view id, Row named_on) {
    if (!seen_.insert(concat(keyed_.keys->trees()[named_on], id)).second) return;
    ids_.push_back(id);
    named_on_.push_back(named_on);
  }

  /// Appends their rows, which hold only their ids and trees.
  void give_rows() {
    Sheet& sheet = keyed_.table.sheet;
    std::vector<Row> copied(sheet.size());
    std::iota(copied.begin(), copied.end(), 0);
    std::vector<Row> blank = copied;
    blank.resize(blank.size() + size(), kNoRow);
    copied.insert(copied.end(), named_on_.begin(), named_on_.end());

    const Names trees = keyed_.keys->trees().columns();
    sheet.origin = sheet.origin->select(copied);
    for (Column& column : sheet.columns) {
      const bool is_tree = has_role(trees, column.name, {}) || is_among(column.name, kTreeNames);
      column = column.select(is_tree ? copied : blank, sheet.origin);
    }
    for (Column& column : keyed_.relatives) column = column.select(blank, sheet.origin);
    Column ids = keyed_.keys->ids();
    ids.origin = sheet.origin;
    simplify_ids(ids.text);
    for (Row cell = 0; cell < size(); ++cell) ids.text.push_back(ids_[cell]);
    keyed_.keys = std::make_unique<Keys>(std::move(ids));
    keyed_.keys->look_within({sheet, trees});
  }

 private:
  KeyedRows& keyed_;
  std::unordered_set<std::string> seen_;
  TextList ids_;
  std::vector<Row> named_on_;
};

/// Extends the `times` of the listed rows to the roots. A root's frame starts its id, or else it is the one
/// before its first child.
inline void add_times_of_roots(std::vector<double>& times, KeyedRows& keyed) {
  Keys& keys = *keyed.keys;
  const auto listed = static_cast<Row>(times.size());
  times.resize(keys.size(), kInfinity);
  double step = kInfinity;
  for (Row row = 0; row < listed; ++row) {
    const Row parent = keys.find(keyed.relatives[0].text[row], keys.trees()[row]);
    if (parent >= listed) times[parent] = std::min(times[parent], times[row]);
    if (parent < listed && times[parent] < times[row]) step = std::min(step, times[row] - times[parent]);
  }
  for (Row root = listed; root < keys.size(); ++root) {
    const std::string_view id = keys.ids().text[root];
    times[root] = keyed.table.layout->parent_frame.empty()
                      ? times[root] - (step == kInfinity ? 1 : step)
                      : parse_number(id.substr(0, id.find('_'))).value_or(kMissing);
  }
}

/// A list that marks some root as having no parent is a table of cells, and gains no root.
inline void add_roots(KeyedRows& keyed, Notes& notes) {
  auto& [sheet, layout] = keyed.table;
  const Column& parents = keyed.relatives[0];
  const bool is_zero_a_cell =
      layout->content == Content::edges || rows_under_zero(*keyed.keys, parents).size() <= 2;
  UnlistedCells roots(keyed);
  for (Row row = 0; row < sheet.size(); ++row) {
    const std::string_view parent = parents.text[row];
    if (keyed.keys->find(parent, keyed.keys->trees()[row]) != kNoRow) continue;
    if (names_nobody(parent) || (is_zero(parent) && !is_zero_a_cell)) return;
    roots.add(plain_id(parent), row);
  }
  if (roots.size() == 0) return;
  std::vector<double> times =
      keyed.clock.empty() ? std::vector<double>() : frame_numbers(sheet.column(keyed.clock));
  roots.give_rows();
  if (layout->tracker.empty()) {
    notes.push_back(concat(sheet.file(), ": took the rows as edges, and added ",
                           counted(roots.size(), "root"), " that no edge leads to, taking ", shown(roots[0]),
                           " as a cell; if it means no parent, ", "`outside_parents` leaves such roots out"));
  }
  if (times.empty()) return;
  add_times_of_roots(times, keyed);
  sheet.columns[require_column(sheet.columns, keyed.clock, sheet.file())] = {
      .name = keyed.clock, .numbers = std::move(times), .origin = sheet.origin};
}

/// A table is a list of divisions if its layout says so, or if every row names two daughters.
inline void add_leaves(KeyedRows& keyed, Notes& notes) {
  const Sheet& sheet = keyed.table.sheet;
  UnlistedCells leaves(keyed);
  for (Row row = 0; row < sheet.size(); ++row) {
    int daughters = 0;
    for (const Column& column : keyed.relatives) {
      const std::string_view id = column.text[row];
      if (names_nobody(id) || is_zero(id)) continue;
      ++daughters;
      if (keyed.keys->find(id, keyed.keys->trees()[row]) == kNoRow) leaves.add(plain_id(id), row);
    }
    if (daughters < 2 && keyed.table.layout->unlisted != Unlisted::leaves &&
        !is_among(keyed.keys->ids().name, kParentNames))
      return;
  }
  if (leaves.size() == 0) return;
  if (!keyed.clock.empty()) {
    fail(sheet.file(),
         ": the table has one row for each division, and none for each frame; leave out `frames_column`");
  }
  notes.push_back(concat(sheet.file(),
                         ": took the rows as divisions, whose columns describe the mother, and added ",
                         counted(leaves.size(), "daughter"), " with no row, such as ", shown(leaves[0])));
  leaves.give_rows();
}

}  // namespace hmtree::detail::io
