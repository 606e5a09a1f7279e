// Numbers and flags to and from text, whatever the locale.
#pragma once

#include <charconv>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <version>

#if !defined(__cpp_lib_to_chars) && __has_include(<fast_float/fast_float.h>)
#include <fast_float/fast_float.h>
#define HMTREE_FROM_CHARS fast_float::from_chars
#else
#define HMTREE_FROM_CHARS std::from_chars
#endif

#include "hmtree/io/core/words.hpp"
#include "hmtree/support/constants.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Whether a number that is out of a double's range is too small, like 1e-400, and so rounds to 0.
inline bool is_underflow(std::string_view number) {
  const std::size_t minus = number.rfind('-');
  return minus > 0 && minus < std::numeric_limits<double>::max_exponent10;  // Or its digits may be too large.
}

/// The number that the whole of `text` spells with a decimal point. It may be infinite, but is never NaN.
inline std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  const bool typeset_minus = text.starts_with(kMinusSign);
  if (typeset_minus || text.starts_with('+')) {
    text.remove_prefix(typeset_minus ? kMinusSign.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto result = HMTREE_FROM_CHARS(text.data(), end, value);
  if (result.ptr != end || std::isnan(value)) return std::nullopt;
  if (result.ec != std::errc()) return is_underflow(text) ? std::optional(0.0) : std::nullopt;
  return typeset_minus ? -value : value;
}

/// 1 or 0, from those numbers or from the words for them.
inline std::optional<double> parse_flag(std::string_view text) {
  if (const auto number = parse_number(text)) return *number == 0 || *number == 1 ? number : std::nullopt;
  const std::string word = folded(text);
  if (word == "true" || word == "yes" || word == "t" || word == "y") return 1;
  if (word == "false" || word == "no" || word == "f" || word == "n") return 0;
  return std::nullopt;
}

/// Whether `value` is a whole number small enough that its neighbours are doubles too.
inline bool is_exact_integer(double value) { return std::abs(value) < 0x1p53 && value == std::trunc(value); }

/// The shortest text that reads back as `value`, with whole numbers in full. NaN gives no text.
inline std::string number_text(double value) {
  if (std::isnan(value)) return {};
  return is_exact_integer(value) ? concat(static_cast<long long>(value)) : concat(value);
}

}  // namespace hmtree::detail::io

#undef HMTREE_FROM_CHARS
