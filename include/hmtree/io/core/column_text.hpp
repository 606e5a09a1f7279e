// A column's values as the writers spell them.
#pragma once

#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Whether respelling `text` as a number would lose something: 007, a well like 1E5, or a barcode
/// too long for a double. Programs give an exponent a sign, or its number a point.
inline bool resembles_code(std::string_view text) {
  constexpr std::size_t kExactDigits = 15;
  const std::size_t exponent = text.find_first_of("eE");
  if (exponent != std::string_view::npos) {
    return all_digits(text.substr(0, exponent)) && all_digits(text.substr(exponent + 1));
  }
  return (text.size() > 1 && text[0] == '0' && is_digit(text[1])) ||
         (text.size() > kExactDigits && all_digits(text));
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
  static bool holds_plain_numbers(const Column& column) {
    if (column.is_computed() || !column.fault.empty() || column.name == "label") return false;
    for (Row row = 0; row < column.text.size(); ++row) {
      const std::string_view value = column.text[row];
      if (!value.empty() && (!parse_number(value) || resembles_code(value))) return false;
    }
    return true;
  }

  const Column* column_;
  bool respell_;
};

/// Writes `text` and empties it. Unformatted output ignores the stream's locale and width.
inline void drain(std::string& text, std::ostream& out) {
  if (!out.write(text.data(), static_cast<std::streamsize>(text.size()))) fail("cannot write the lineages");
  text.clear();
}

}  // namespace hmtree::detail::io
