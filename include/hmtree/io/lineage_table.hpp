// Cells, their parents and their measurements, as read from any supported file.
#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/column_text.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {

namespace detail::io {
struct TableAccess;
}

/// One row per cell, in input order. Ids are unique and the parents form a forest.
///
/// A column has no type until it is asked for as numbers, flags or labels, so a flaw in a column that is not
/// used stops nothing. Columns are found by name, ignoring letter case and stray spaces.
class LineageTable {
 public:
  /// Cells with the ids 1, 2, ... and no columns. `parents` holds rows, and -1 for a root.
  explicit LineageTable(std::vector<int> parents) : parents_(std::move(parents)) {
    for (int row = 0; row < size(); ++row) {
      ids_.push_back(detail::concat(row + 1));
      const int parent = parents_[index(row)];
      if (parent < -1 || parent >= size()) {
        detail::fail(where(row), " has parent ", parent, "; a parent must be -1 or a row below ", size());
      }
    }
    const Row looped = detail::io::find_cycle({parents_.begin(), parents_.end()});
    if (looped != detail::io::kNoRow) {
      detail::fail(where(static_cast<int>(looped)), " is its own ancestor; parents must not form a cycle");
    }
  }

  /// The number of cells.
  int size() const { return static_cast<int>(parents_.size()); }
  /// The row of each cell's parent, or -1 for a root.
  const std::vector<int>& parents() const { return parents_; }
  /// The id of a cell. The view is valid until the table is moved or destroyed.
  std::string_view id(int row) const { return ids_[index(row)]; }
  /// A cell as messages name it, like `cells.csv:41: cell "17"`.
  std::string where(int row) const { return where(origin_.get(), index(row)); }
  /// What the reader guessed or skipped. Show these to the user.
  const std::vector<std::string>& notes() const { return notes_; }

  /// The names of the columns, without id and parent.
  std::vector<std::string> column_names() const { return detail::io::names_of(columns_); }
  /// Whether there is a column called `name`.
  bool has_column(std::string_view name) const { return !detail::io::columns_named(columns_, name).empty(); }

  /// A column as finite numbers, with NaN for missing. Text or infinity is an Error.
  std::vector<double> numbers(std::string_view name) const {
    const Column& column = find(name);
    if (!column.fault.empty()) throw Error(column.fault);
    return convert(
        column, detail::io::parse_number, [](double x) { return std::isfinite(x); }, detail::io::kNumberRule);
  }

  /// A column as 1, 0 or NaN, from 1 and 0, TRUE and FALSE, or yes and no. Anything else is an Error.
  std::vector<double> flags(std::string_view name) const {
    return convert(
        find(name), detail::io::parse_flag, [](double x) { return x == 0 || x == 1; },
        "is not a flag; write 1 or 0, TRUE or FALSE, or yes or no");
  }

  /// A column as trimmed text, empty for missing. Spellings of one number, such as 1 and 1.0, become one.
  std::vector<std::string> labels(std::string_view name) const { return labels_spelled_alike(find(name)); }

  /// Appends a column with one number per cell, NaN for missing. A name in use is an Error.
  void add_column(std::string_view name, std::vector<double> numbers) {
    Column column = new_column(name, numbers.size());
    column.numbers = std::move(numbers);
    columns_.push_back(std::move(column));
  }

  /// Appends a column with one label per cell, empty for missing. A name in use is an Error.
  void add_column(std::string_view name, const std::vector<std::string>& labels) {
    Column column = new_column(name, labels.size());
    for (const std::string& label : labels) column.text.push_back(detail::io::trim(label));
    columns_.push_back(std::move(column));
  }

  /// The same cells with only their ids and parents.
  LineageTable without_columns() const {
    return {{.ids = ids_, .parents = {parents_.begin(), parents_.end()}, .origin = origin_}, {}};
  }

 private:
  friend struct detail::io::TableAccess;
  using Column = detail::io::Column;
  using Row = detail::io::Row;

  LineageTable(detail::io::Cells cells, std::vector<std::string> notes)
      : ids_(std::move(cells.ids)),
        parents_(cells.parents.begin(), cells.parents.end()),
        origin_(std::move(cells.origin)),
        columns_(std::move(cells.columns)),
        notes_(std::move(notes)) {}

  std::string_view file() const { return origin_ ? std::string_view(origin_->file) : "lineage table"; }

  Row index(int row) const {
    if (row < 0 || row >= size()) detail::fail(file(), ": there is no row ", row, " among ", size());
    return static_cast<Row>(row);
  }

  std::string where(const detail::io::Origin* origin, Row row) const {
    return detail::concat(origin ? origin->place(row) + ": " : "", "cell ", detail::io::shown(ids_[row]));
  }

  const Column& find(std::string_view name) const {
    return columns_[detail::io::require_column(columns_, name, file())];
  }

  Column new_column(std::string_view name, std::size_t length) const {
    const std::string key = detail::io::folded(name);
    if (key.empty()) detail::fail(file(), ": a new column needs a name");
    if (key == "id" || key == "parent" || has_column(name)) {
      detail::fail(file(), ": there is already a column ", detail::io::shown(name));
    }
    if (length != parents_.size()) {
      detail::fail(file(), ": column ", detail::io::shown(name), " has ", detail::counted(length, "value"),
                   " for ", detail::counted(parents_.size(), "cell"));
    }
    return {.name = std::string(detail::io::trim(name)), .origin = origin_};
  }

  template <class Parse, class Accept>
  std::vector<double> convert(const Column& column, Parse parse, Accept accept, std::string_view rule) const {
    std::vector<double> values(parents_.size(), detail::kMissing);
    for (Row row = 0; row < ids_.size(); ++row) {
      if (column.lacks(row)) continue;
      const std::optional<double> value =
          column.holds_numbers() ? column.numbers[row] : parse(column.text[row]);
      if (!value || !accept(*value)) {
        detail::fail(where(column.origin.get(), row), ": ", column.describe(row), ' ', rule);
      }
      values[row] = *value;
    }
    return values;
  }

  detail::io::TextList ids_;
  std::vector<int> parents_;
  std::shared_ptr<const detail::io::Origin> origin_;
  std::vector<Column> columns_;
  std::vector<std::string> notes_;
};

/// For the readers, which have checked their cells, and the writers, which need the columns as stored.
struct detail::io::TableAccess {
  static LineageTable make(Cells cells, Notes notes) { return {std::move(cells), std::move(notes)}; }
  static const std::vector<Column>& columns(const LineageTable& table) { return table.columns_; }
};

}  // namespace hmtree
