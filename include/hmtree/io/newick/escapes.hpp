// Percent escapes for annotations. Newick has none of its own, and readers split even at a quoted comma.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// The characters that cannot stand in a quoted value, in a key, and in NHX, which has no quotes.
/// Only their escapes and %25 are decoded.
inline constexpr std::string_view kValueSyntax = ",=[]{}\"\n";
inline constexpr std::string_view kKeySyntax = ",=[]{}\"\n'&";
inline constexpr std::string_view kNhxSyntax = ",=[]{}\"\n'&:;()\t";
inline constexpr std::string_view kHexDigits = "0123456789ABCDEF";

/// The character whose escape starts `text`, or 0.
inline char escaped_character(std::string_view text) {
  if (text.size() < 3 || text[0] != '%' || !contains(kHexDigits, text[1]) || !contains(kHexDigits, text[2])) {
    return 0;
  }
  const auto c = static_cast<char>(16 * kHexDigits.find(text[1]) + kHexDigits.find(text[2]));
  return c == '%' || contains(kNhxSyntax, c) ? c : '\0';
}

inline std::string percent_escaped(std::string_view text, std::string_view syntax) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (contains(syntax, text[i]) || escaped_character(text.substr(i)) != 0) {
      const auto code = static_cast<unsigned char>(text[i]);
      result += {'%', kHexDigits[code / 16U], kHexDigits[code % 16U]};
    } else {
      result += text[i];
    }
  }
  return result;
}

inline std::string percent_unescaped(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = escaped_character(text.substr(i));
    result += c != 0 ? c : text[i];
    if (c != 0) i += 2;
  }
  return result;
}

}  // namespace hmtree::detail::io
