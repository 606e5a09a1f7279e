// Numbers and flags to and from text, whatever the locale.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <version>

#include "hmtree/io/core/words.hpp"
#include "hmtree/support/constants.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Whether a number that is out of a double's range is too small, like 1e-400, and so rounds to 0.
inline bool is_underflow(std::string_view number) {
  const std::size_t minus = number.rfind('-');
  return minus > 0 && minus < std::numeric_limits<double>::max_exponent10;  // Or its digits may be too large.
}

/// As std::from_chars, which libc++ lacks for a double, but only if the number is the whole text. It gives
/// strtod the digits without their point, since that is all that the locale changes.
inline std::from_chars_result read_by_strtod(const char* first, const char* last, double& value) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const std::from_chars_result refused{first, std::errc::invalid_argument};
  const bool is_negative = first != last && *first == '-';
  const char* next = first + (is_negative ? 1 : 0);
  std::string digits = is_negative ? "-" : "+";
  long long exponent = 0;
  for (; next != last && is_digit(*next); ++next) digits += *next;
  if (next != last && *next == '.') {
    for (++next; next != last && is_digit(*next); ++next, --exponent) digits += *next;
  }
  if (digits.size() == 1) {
    std::string word(first + (is_negative ? 1 : 0), last);
    for (char& c : word) c = static_cast<char>(c | ('a' - 'A'));
    if (word != "inf" && word != "infinity") return refused;
    value = is_negative ? -kInfinity : kInfinity;
    return {last, {}};
  }
  if (next != last && (*next == 'e' || *next == 'E') && ++next != last) {
    const int sign = *next == '-' ? -1 : 1;
    if (*next == '-' || *next == '+') ++next;
    long long power = 0;
    for (; next != last && is_digit(*next); ++next) power = std::min(10 * power + (*next - '0'), 1LL << 40U);
    exponent += sign * power;
  }
  if (next != last || !(is_digit(last[-1]) || last[-1] == '.')) return refused;
  value = std::strtod(concat(digits, 'e', exponent).c_str(), nullptr);
  const bool is_lost =
      std::isinf(value) || (value == 0 && digits.find_first_not_of("+-0") != std::string::npos);
  return {last, is_lost ? std::errc::result_out_of_range : std::errc()};
}

inline std::from_chars_result read_double(const char* first, const char* last, double& value) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(first, last, value);
#else
  return read_by_strtod(first, last, value);
#endif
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
  const auto result = read_double(text.data(), end, value);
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

}  // namespace hmtree::detail::io
