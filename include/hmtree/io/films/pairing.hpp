// Finds the file that each table of edges or measurements belongs with.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/films/file_names.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The starts of a path that end with a word or a number, the longest first, and then likewise its ends.
inline Names affixes(std::string_view path) {
  const std::string stem(less_extension(plain_path(path)));
  const auto kind = [&](std::size_t at) {
    return is_digit(stem[at]) ? 1 : contains("/_-. ", stem[at]) ? 2 : 0;
  };
  const auto is_boundary = [&](std::size_t at) {
    return at == 0 || at == stem.size() || kind(at - 1) != kind(at);
  };
  Names result;
  for (std::size_t end = stem.size(); end > 0; --end) {
    if (is_boundary(end)) result.push_back(stem.substr(0, end) + '*');
  }
  for (std::size_t begin = 0; begin < stem.size(); ++begin) {
    if (is_boundary(begin)) result.push_back('*' + stem.substr(begin));
  }
  return result;
}

/// For each of `others`, the position among `owners` of the one file whose name starts or ends as its own
/// does. The rest are paired in order if they are as many, and else get kNoRow.
inline std::vector<Row> pair_files(const Names& owners, const Names& others) {
  std::vector<Row> partners(others.size(), owners.size() == 1 ? 0 : kNoRow);
  if (owners.size() <= 1) return partners;
  FilmIndex index;
  for (Row owner = 0; owner < owners.size(); ++owner) {
    for (const std::string& affix : affixes(owners[owner])) index.add(affix, owner);
  }
  std::vector<bool> is_taken(owners.size());
  for (std::size_t i = 0; i < others.size(); ++i) {
    for (const std::string& affix : affixes(others[i])) {
      const Row owner = index.find(affix);
      if (owner >= FilmIndex::kSeveral) continue;
      partners[i] = owner;
      is_taken[owner] = true;
      break;
    }
  }
  if (std::count(partners.begin(), partners.end(), kNoRow) !=
      std::count(is_taken.begin(), is_taken.end(), false))
    return partners;
  Row next = 0;
  for (Row& partner : partners) {
    if (partner != kNoRow) continue;
    while (is_taken[next]) ++next;
    partner = next++;
  }
  return partners;
}

/// Shows the first few pairs, where there was a choice.
inline void note_pairs(const Names& pairs, std::size_t owners, Notes& notes) {
  constexpr std::size_t kMostShown = 3;
  if (pairs.empty() || owners < 2) return;
  std::string text;
  for (std::size_t i = 0; i < std::min(pairs.size(), kMostShown); ++i) text += (i > 0 ? ", " : "") + pairs[i];
  notes.push_back(concat(
      "paired ", text, pairs.size() > kMostShown ? concat(" and ", pairs.size() - kMostShown, " more") : "",
      ", by their names or else their order; if that is wrong, start the names of each film's files alike"));
}

}  // namespace hmtree::detail::io
