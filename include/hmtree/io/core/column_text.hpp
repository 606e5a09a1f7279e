// A column's values as labels, and as the writers spell them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The labels of a column, in which all spellings of one number, such as 1 and 1.0, become the shortest that
/// it has. Codes, and the names in a column "label", are not numbers.
inline std::vector<std::string> labels_spelled_alike(const Column& column) {
  std::vector<std::string> labels(column.size());
  for (Row row = 0; row < column.size(); ++row) labels[row] = column.label(row);
  if (column.holds_numbers() || column.name == "label") return labels;

  std::vector<std::pair<double, Row>> numbers;
  for (Row row = 0; row < column.size(); ++row) {
    const std::optional<double> number = parse_number(labels[row]);
    if (number && !resembles_code(labels[row])) numbers.emplace_back(*number, row);
  }
  std::sort(numbers.begin(), numbers.end());
  for (auto begin = numbers.begin(), end = begin; begin != numbers.end(); begin = end) {
    Row shortest = begin->second;
    for (; end != numbers.end() && end->first == begin->first; ++end) {
      if (labels[end->second].size() < labels[shortest].size()) shortest = end->second;
    }
    for (auto same = begin; same != end; ++same) labels[same->second] = labels[shortest];
  }
  return labels;
}

/// Whether a column is text that loses nothing as numbers.
inline bool holds_plain_numbers(const Column& column) {
  if (column.holds_numbers() || !column.fault.empty() || column.name == "label") return false;
  for (Row row = 0; row < column.text.size(); ++row) {
    const std::string_view value = column.text[row];
    if (!value.empty() && (!parse_number(value) || resembles_code(value))) return false;
  }
  return true;
}

/// Gives a column of numbers in their shortest exact form, and any other column as it was read.
class ColumnText {
 public:
  explicit ColumnText(const Column& column) : column_(&column), respell_(holds_plain_numbers(column)) {}

  const std::string& name() const { return column_->name; }

  std::string operator[](Row row) const {
    return respell_ ? number_text(parse_number(column_->text[row]).value_or(kMissing)) : column_->label(row);
  }

 private:
  const Column* column_;
  bool respell_;
};

/// Writes `text` and empties it. Unformatted output ignores the stream's locale and width.
inline void drain(std::string& text, std::ostream& out) {
  if (!out.write(text.data(), static_cast<std::streamsize>(text.size()))) fail("cannot write the lineages");
  text.clear();
}

}  // namespace hmtree::detail::io
