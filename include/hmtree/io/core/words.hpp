// Small operations on text that no locale can change.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// What a reader guessed or skipped, one sentence each.
using Notes = std::vector<std::string>;
using Names = std::vector<std::string>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_control(char c) { return static_cast<unsigned char>(c) < ' ' && !is_space(c); }
inline char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

inline bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

inline bool contains(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }

inline bool contains_any(std::string_view text, std::string_view characters) {
  return std::any_of(characters.begin(), characters.end(), [&](char c) { return contains(text, c); });
}

/// Removes white space from both ends, with the no-break and zero-width spaces that pasting leaves.
inline std::string_view trim(std::string_view text) {
  static constexpr std::array<std::string_view, 4> kWideSpaces = {"\xC2\xA0", "\xE2\x80\x8B", "\xE2\x80\xAF",
                                                                  "\xEF\xBB\xBF"};
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  for (std::size_t before = 0; before != text.size();) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    if (text.empty() || (is_ascii(text.front()) && is_ascii(text.back()))) break;
    before = text.size();
    for (const std::string_view space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

/// Removes the first line from `text` and returns it, without its line end.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/// The trimmed fields between separators.
inline std::vector<std::string> split_at(std::string_view text, char separator) {
  std::vector<std::string> fields;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    fields.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return fields;
}

/// The form in which names are compared: trimmed, in lower case, each run of spaces as one.
inline std::string folded(std::string_view name) {
  std::string result;
  for (const char c : trim(name)) {
    if (!is_space(c)) {
      result += lower_case(c);
    } else if (!result.ends_with(' ')) {
      result += ' ';
    }
  }
  return result;
}

/// Whether a trimmed field is one of the ways to write "no value". The last is TrackMate's slashed o.
inline bool is_missing(std::string_view field) {
  static constexpr std::array<std::string_view, 12> kWords = {
      "NA", "na", "NaN", "nan", "NAN", "-nan", "N/A", "n/a", "#N/A", "#n/a", "<NA>", "\xC3\xB8"};
  if (field.empty()) return true;
  return !is_digit(field.back()) && std::find(kWords.begin(), kWords.end(), field) != kWords.end();
}

/// Whether `text`, less any leading apostrophes, would be run as a formula or taken as missing.
/// Writers put one more apostrophe before such text, and readers take one away.
inline bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && (contains("=+-@", text[first]) || is_missing(text.substr(first)));
}

/// `text` between two `quote`s, with each `quote` inside it doubled.
inline std::string enclosed(std::string_view text, char quote) {
  std::string result(1, quote);
  for (const char c : text) result.append(c == quote ? 2 : 1, c);
  return result + quote;
}

/// A value as messages show it: in quotes, on one line, and cut short if it is long.
inline std::string shown(std::string_view value) {
  std::size_t length = std::min<std::size_t>(value.size(), 80);
  while (length < value.size() && length > 0 && (value[length] & 0xC0) == 0x80) --length;  // Whole UTF-8.
  std::string result = concat('"', value.substr(0, length), length < value.size() ? "...\"" : "\"");
  std::replace(result.begin(), result.end(), '\n', ' ');
  return result;
}

/// Names for a message, the first hundred if there are more.
template <class List>
std::string listed(const List& names) {
  constexpr std::size_t kMostListed = 100;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kMostListed); ++i) {
    list += concat(i > 0 ? ", " : "", shown(names[i]));
  }
  if (names.size() > kMostListed) list += concat(" and ", names.size() - kMostListed, " more");
  return list.empty() ? "none" : list;
}

}  // namespace hmtree::detail::io
