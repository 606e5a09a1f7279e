// Spells the fields of a comma-separated table.
#pragma once

#include <string>
#include <string_view>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// `value` as a field that a spreadsheet will not run and that reads back the same.
inline std::string csv_field(std::string_view value) {
  const std::string field =
      needs_guard(value) && !parse_number(value) ? concat('\'', value) : std::string(value);
  return contains_any(field, ",;\t\"\n\r") ? enclosed(field, '"') : field;
}

}  // namespace hmtree::detail::io
