// The rules by which an id can spell a cell's descent. Each gives the id of the mother, or nothing.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

inline constexpr std::string_view kIdSeparators = ".-_/: ";
inline constexpr std::string_view kDigits = "0123456789";

/// 1, 11, 12.
inline std::string less_last_character(std::string_view id) {
  std::size_t last = id.size() - 1;
  while (last > 0 && (id[last] & 0xC0) == 0x80) --last;  // A character may take several bytes.
  return std::string(id.substr(0, last));
}

/// The same, but the first number is that of a founder: c1, c1a, c10, c10a.
inline std::string less_last_after_number(std::string_view id) {
  const std::size_t number = id.find_first_of(kDigits);
  return number != std::string_view::npos && all_digits(id.substr(number)) ? "" : less_last_character(id);
}

/// 1, 1.1, 1.2.
inline std::string less_last_part(std::string_view id) {
  const std::size_t separator = id.find_last_of(kIdSeparators);
  return std::string(id.substr(0, separator == std::string_view::npos ? 0 : separator));
}

/// An id as a prefix and the number that ends it, which is -1 if there is none.
inline std::pair<std::string_view, long long> split_number(std::string_view id) {
  const std::string_view digits = id.substr(id.find_last_not_of(kDigits) + 1);
  const double number = resembles_code(digits) ? -1 : parse_number(digits).value_or(-1);
  return {id.substr(0, id.size() - digits.size()), static_cast<long long>(number)};
}

/// The daughters of n are 2n and 2n + 1 if the root is 1, or 2n + 1 and 2n + 2 if it is 0.
template <int kRoot>
std::string halved(std::string_view id) {
  const auto [prefix, number] = split_number(id);
  return number <= kRoot ? "" : concat(prefix, (number - 1 + kRoot) / 2);
}

/// The founder cells of C. elegans have names of their own, and their descendants add a letter.
inline std::string mother_in_worm(std::string_view id) {
  constexpr auto kFounders = std::to_array<std::array<std::string_view, 3>>({{"P0", "AB", "P1"},
                                                                             {"P1", "EMS", "P2"},
                                                                             {"EMS", "MS", "E"},
                                                                             {"P2", "C", "P3"},
                                                                             {"P3", "D", "P4"},
                                                                             {"P4", "Z2", "Z3"}});
  for (const auto& [mother, one, other] : kFounders) {
    if (id == one || id == other) return std::string(mother);
  }
  return id == "P0" ? "" : less_last_character(id);
}

/// Whether `id` is a name that only a worm's cells have.
inline bool is_of_worm(std::string_view id) {
  const bool is_founder = id.starts_with("AB") || id.starts_with("MS");
  return id == "EMS" || (is_founder && id.find_first_not_of("aplrdv. ", 2) == std::string_view::npos);
}

}  // namespace hmtree::detail::io
