// A workbook's text and numbers as its cells show them.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/encoding.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// The UTF-16 unit that `text` starts by escaping, as in _x000D_.
inline std::optional<std::uint32_t> escaped_unit(std::string_view text) {
  std::uint32_t unit = 0;
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  if (std::from_chars(&text[2], &text[6], unit, 16).ptr != &text[6]) return std::nullopt;
  return unit;
}

/// Decodes the escapes, but for those of characters that are not text.
inline std::string without_escapes(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    std::uint32_t code = escaped_unit(text).value_or(0);
    std::size_t length = 7;
    if (code >> 10 == 0xD800 >> 10 && escaped_unit(text.substr(7)).value_or(0) >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10 | (escaped_unit(text.substr(7)).value_or(0) & 0x3FF));
      length = 14;
    }
    if (code >> 11 == 0xD800 >> 11 || (code < ' ' && is_control(static_cast<char>(code)))) {
      result += text[0];
      length = 1;
    } else {
      append_utf8(result, code);
    }
    text.remove_prefix(length);
  }
  return result;
}

/// A saved number in its shortest form. One that is a short number but for a formula's rounding, as 0.1 + 0.2
/// is, becomes that.
inline std::string shortest_number(const std::string& saved) {
  const std::optional<double> number = parse_number(saved);
  if (!number || all_digits(saved)) return saved;
  const std::string as_shown = with_digits(*number, kShownDigits);
  const bool is_short = !is_exact_integer(*number) && as_shown == with_digits(*number, 10);
  return number_text(is_short ? parse_number(as_shown).value_or(*number) : *number);
}

/// Whether a number format shows a date or a time. `code` is empty for one that is built in.
inline bool shows_time(unsigned id, std::string_view code) {
  if (code.empty())
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
           (id >= 50 && id <= 58);
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = lower_case(code[at]);
    if (contains("ymdhs", c)) return true;
    if (contains("\\_*", c)) ++at;  // The next character is a literal.
    if (c != '"' && c != '[') continue;
    const std::size_t end = code.find(c == '"' ? '"' : ']', at + 1);
    if (end == std::string_view::npos) break;
    const std::string inside = folded(code.substr(at + 1, end - at - 1));
    if (c == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos) return true;
    at = end;
  }
  return false;
}

}  // namespace hmtree::detail::io
