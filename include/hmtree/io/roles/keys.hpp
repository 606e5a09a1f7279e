// The ids of a table's rows, each within its tree or film.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

inline void refuse_missing(const Column& column, std::string_view role) {
  for (Row row = 0; row < column.size(); ++row) {
    if (!column.lacks(row)) continue;
    fail(column.origin->place(row), ": column ", shown(column.name), " is empty or NA; every row needs its ",
         role, row == 0 ? ", so remove any row of units" : "");
  }
}

/// A spreadsheet's row of totals would pass for one more cell.
inline void refuse_summary_row(const Column& ids) {
  constexpr auto kWords =
      std::to_array<std::string_view>({"total", "totals", "grand total", "sum", "mean", "average", "median"});
  const Row last = ids.text.size() - 1;
  if (std::find(kWords.begin(), kWords.end(), folded(ids.text[last])) == kWords.end()) return;
  fail(ids.complaint(last, "marks a summary, not a cell; remove the row, or rename the cell"));
}

/// So would a row of units: a first cell without a family, whose id is in brackets or a word among numbers.
inline void note_row_of_units(const Cells& cells, Notes& notes) {
  if (cells.size() < 2 || parse_number(cells.ids[0])) return;
  const auto is_bracketed = [&](Row cell) { return cells.ids[cell].find_first_of("([") == 0; };
  const bool is_odd = is_bracketed(0) ? !is_bracketed(1) : parse_number(cells.ids[1]).has_value();
  if (!is_odd) return;
  const std::vector<Row> children = count_children(cells.parents);
  const Row parent = cells.parents[0];
  // A parent alone is no family: an edge list makes a root of the unit in its parent column.
  const bool has_sister_or_grandparent =
      parent != kNoRow && (children[parent] > 1 || cells.parents[parent] != kNoRow);
  if (children[0] > 0 || has_sister_or_grandparent) return;
  notes.push_back(cells.where(0) +
                  " is named unlike the next and has no family; if the row holds units, remove it");
}

/// The values that rows have in some columns, which together name a tree or a film.
class Trees {
 public:
  Trees() = default;

  Trees(const std::vector<Column>& all, Names columns, const std::string& file)
      : columns_(std::move(columns)) {
    for (const std::string& name : columns_) {
      const Column& column = all[require_column(all, name, file)];
      refuse_missing(column, "tree");
      TextList names = column.labels();
      unify_ids(names);
      values_ = make_text_list(names.size(),
                               [&](Row row) { return concat((*this)[row], names[row], kKeySeparator); });
    }
  }

  Trees(const Sheet& sheet, Names columns) : Trees(sheet.columns, std::move(columns), sheet.file()) {}

  const Names& columns() const { return columns_; }
  /// Empty if there are no columns.
  std::string_view operator[](Row row) const { return values_.size() == 0 ? "" : values_[row]; }

  /// Like "b_1" for id 1 in tree b.
  std::string prefixed(std::string_view id, Row row) const {
    std::string prefix((*this)[row]);
    std::replace(prefix.begin(), prefix.end(), kKeySeparator, '_');
    return prefix += id;
  }

  /// Like `tree "b"`.
  std::string describe(Row row) const {
    std::string name = prefixed("", row);
    return name.empty() ? "the file" : "tree " + shown(name.erase(name.size() - 1));
  }

 private:
  Names columns_;
  TextList values_;
};

/// Rows of one tree with one id share a key, which is the first of those rows.
class Keys {
 public:
  explicit Keys(Column ids) : ids_(std::move(ids)) {
    refuse_missing(ids_, "id");
    refuse_summary_row(ids_);
    look_within({});
  }

  Keys(const Keys&) = delete;  // The lookup refers to the members.
  Keys& operator=(const Keys&) = delete;

  void look_within(Trees trees) {
    trees_ = std::move(trees);
    lookup_.emplace(ids_.text, [this](Row row) { return trees_[row]; });
  }

  Row size() const { return ids_.text.size(); }
  const Column& ids() const { return ids_; }
  const Trees& trees() const { return trees_; }
  /// Like `cells.csv:41: cell "17"`.
  std::string where(Row row) const {
    return concat(ids_.origin->place(row), ": cell ", shown(ids_.text[row]));
  }

  /// The first row that is not its own key, or kNoRow.
  Row first_repeat() const { return lookup_->first_repeat(); }
  Row key_of(Row row) { return first_repeat() == kNoRow ? row : find(ids_.text[row], trees_[row]); }
  /// The key of `id` in `tree`, or kNoRow.
  Row find(std::string_view id, std::string_view tree) { return lookup_->find(id, tree); }

  /// The key of `ids[row]`. It is fastest when the rows are taken in order.
  Row find(const TextList& ids, const Trees& trees, Row row) {
    if (row + TextIndex::kLookAhead < ids.size()) lookup_->prefetch(ids[row + TextIndex::kLookAhead]);
    return find(ids[row], trees[row]);
  }

  /// Gives the ids to `cells`. Where trees share an id, every id gains its tree as a prefix.
  void release_to(Cells& cells) && {
    lookup_.reset();
    simplify_ids(ids_.text);
    cells.id_subject = subject_of(ids_.name);
    if (!trees_share_an_id()) {
      cells.ids = std::move(ids_.text);
      return;
    }
    cells.ids = make_text_list(size(), [&](Row row) { return trees_.prefixed(ids_.text[row], row); });
    cells.prefix_columns = trees_.columns();
  }

 private:
  bool trees_share_an_id() const {
    if (trees_.columns().empty()) return false;
    const TextIndex across_trees(ids_.text);
    for (Row row = 0; row < size(); ++row) {
      if (trees_[across_trees.find(ids_.text[row])] != trees_[row]) return true;
    }
    return false;
  }

  Column ids_;
  Trees trees_;
  std::optional<IdLookup> lookup_;
};

}  // namespace hmtree::detail::io
