// A table of columns, which is what every stage after parsing works on.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// A table before its columns have a meaning. Column names are distinct, and there is at least one row.
struct Sheet {
  std::shared_ptr<const Origin> origin;
  std::vector<Column> columns;
  char delimiter;

  Row size() const { return static_cast<Row>(origin->lines.size()); }
  const std::string& file() const { return origin->file; }
  Names names() const { return names_of(columns); }
  const Column& column(std::string_view name) const { return columns[require_column(columns, name, file())]; }
  Column take(std::string_view name) { return take_column(columns, name, file()); }

  /// Removes a column of ids or labels, and returns it as text.
  Column take_labels(std::string_view name) {
    Column taken = take(name);
    for (Row row = 0; row < taken.numbers.size(); ++row) {
      if (std::abs(taken.numbers[row]) >= 0x1p53)
        fail(taken.complaint(row, "may have been rounded to another id; give such ids as integers or text"));
    }
    if (taken.holds_numbers() || taken.rounds_labels) taken.text = taken.labels();
    taken.numbers.clear();
    return taken;
  }

  Sheet select(const std::vector<Row>& rows) const {
    Sheet result{origin->select(rows), {}, delimiter};
    for (const Column& column : columns) result.columns.push_back(column.select(rows, result.origin));
    return result;
  }
};

/// Whether `name` is what R or pandas leaves above the names or numbers of the rows.
inline bool names_rows(std::string_view name) {
  return name.empty() || name == "unnamed_1" || name == "Unnamed: 0" || name == "...1";
}

inline void drop_row_numbers(Sheet& sheet) {
  std::erase_if(sheet.columns, [](const Column& column) {
    return names_rows(column.name) && (column.holds_numbers() || all_digits(column.text.characters()));
  });
}

}  // namespace hmtree::detail::io
