// A named column of values that remembers where each came from.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The file that some rows were read from, and the line of each.
struct Origin {
  std::string file;
  std::vector<Row> lines;
  /// Where the rows are from several files, the row at which each ends, and its name.
  std::vector<std::pair<Row, std::string>> files{};
  /// Whether `lines` are the rows of a table in memory.
  bool is_in_memory = false;

  /// Like "cells.csv:41".
  std::string place(Row row) const {
    const auto own =
        std::partition_point(files.begin(), files.end(), [&](const auto& f) { return f.first <= row; });
    return concat(own == files.end() ? file : own->second, is_in_memory ? ", row " : ":", lines[row]);
  }

  /// Like "line 41".
  std::string line(Row row) const { return concat(is_in_memory ? "row " : "line ", lines[row]); }

  /// The origin of `rows` of one file, in that order. kNoRow gives line 0.
  std::shared_ptr<const Origin> select(const std::vector<Row>& rows) const {
    auto result = std::make_shared<Origin>(Origin{file, {}, {}, is_in_memory});
    for (const Row row : rows) result->lines.push_back(row == kNoRow ? 0 : lines[row]);
    return result;
  }
};

/// The significant digits of a number that a spreadsheet shows.
inline constexpr int kShownDigits = 15;

/// Holds `text`, as a file has it, or `numbers`, which were computed or handed over. Empty text and NaN are
/// missing.
struct Column {
  std::string name{};
  TextList text{};
  std::vector<double> numbers{};
  /// Null if the values are from no file.
  std::shared_ptr<const Origin> origin{};
  /// If set, the error that asking for numbers gives. A flaw in a column that nobody uses stops nothing.
  std::string fault{};
  /// Whether a number, as a label, has kShownDigits.
  bool rounds_labels = false;

  bool holds_numbers() const { return !numbers.empty(); }
  Row size() const { return holds_numbers() ? static_cast<Row>(numbers.size()) : text.size(); }
  bool lacks(Row row) const { return holds_numbers() ? std::isnan(numbers[row]) : text[row].empty(); }

  /// Nothing for text or a missing value.
  std::optional<double> number(Row row) const {
    if (lacks(row)) return std::nullopt;
    return holds_numbers() ? numbers[row] : parse_number(text[row]);
  }

  std::string label(Row row) const {
    if (holds_numbers()) return number_text(numbers[row]);
    const bool may_round = rounds_labels && text[row].size() > kShownDigits && contains(text[row], '.');
    const std::optional<double> value = may_round ? number(row) : std::nullopt;
    return value ? with_digits(*value, kShownDigits) : std::string(text[row]);
  }

  TextList labels() const {
    return holds_numbers() || rounds_labels ? make_text_list(size(), [&](Row row) { return label(row); })
                                            : text;
  }

  /// The values at `rows`, in that order, and missing at kNoRow. Their origin is worked out if not given.
  Column select(const std::vector<Row>& rows, std::shared_ptr<const Origin> from = {}) const {
    Column result{name, {}, {}, from ? std::move(from) : origin->select(rows), fault, rounds_labels};
    if (!holds_numbers()) {
      result.text = text.select(rows);
      return result;
    }
    for (const Row row : rows) result.numbers.push_back(row == kNoRow ? kMissing : numbers[row]);
    return result;
  }

  /// Like `"abc" in column "size"`.
  std::string describe(Row row) const { return concat(shown(label(row)), " in column ", shown(name)); }

  /// The message for a value of a file that breaks `rule`.
  std::string complaint(Row row, std::string_view rule) const {
    return concat(origin->place(row), ": ", describe(row), ' ', rule);
  }
};

inline constexpr std::string_view kNumberRule =
    "is not a finite number; write a missing value as empty or NA";

inline std::vector<std::string> names_of(const std::vector<Column>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) names.push_back(column.name);
  return names;
}

/// The positions of the columns that `name` may mean: the exact match, or else all that differ only in case.
inline std::vector<std::size_t> columns_named(const std::vector<Column>& columns, std::string_view name) {
  const std::string wanted = folded(name);
  std::vector<std::size_t> matches;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].name == trim(name)) return {i};
    if (folded(columns[i].name) == wanted) matches.push_back(i);
  }
  return matches;
}

inline std::string unknown_column(std::string_view name, const std::vector<std::string>& names) {
  return concat("there is no column ", shown(name), "; the columns are ", listed(names));
}

/// The position of the one column called `name`. Messages begin with `file`.
inline std::size_t require_column(const std::vector<Column>& columns, std::string_view name,
                                  std::string_view file) {
  const std::vector<std::size_t> matches = columns_named(columns, name);
  if (matches.empty()) fail(file, ": ", unknown_column(name, names_of(columns)));
  if (matches.size() > 1) {
    fail(file, ": column ", shown(name), " may mean ", shown(columns[matches[0]].name), " or ",
         shown(columns[matches[1]].name), "; write it in the same letter case");
  }
  return matches.front();
}

/// Removes a column and returns it.
inline Column take_column(std::vector<Column>& columns, std::string_view name, std::string_view file) {
  const auto position = columns.begin() + static_cast<std::ptrdiff_t>(require_column(columns, name, file));
  Column column = std::move(*position);
  columns.erase(position);
  return column;
}

}  // namespace hmtree::detail::io
