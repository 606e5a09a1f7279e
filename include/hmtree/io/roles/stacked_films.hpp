// Finds the columns that tell apart trees or films whose ids start again.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/roles/keys.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Cell-ACDC's names for what tells its stacked tables apart, which are never measurements.
inline constexpr CommonNames kSureFilmNames = "experimentfolderpath experimentfoldername positionn";

/// The columns of trees, and then those with names like "well", "Position_n" or "Metadata_Site".
inline Names tree_and_film_names(const Names& names) {
  constexpr std::string_view kFilms =
      "position pos xy well fov field fieldofview site scene series movie film video lane channel chamber "
      "trap dish plate sample replicate experiment dataset file";
  std::string common = concat(kTreeNames, ' ', kSureFilmNames);
  for (const std::string& film : split_at(kFilms, ' ')) {
    for (const char* suffix : {"", "id", "name", "n", "no", "number", "index"}) {
      common += concat(' ', film, suffix, " metadata", film, suffix);
    }
  }
  return matching_names(names, common);
}

/// Whether some rows with one key differ in `values`, of which none is missing.
inline bool tells_rows_apart(const TextList& values, Keys& keys) {
  bool differ = false;
  for (Row row = 0; row < keys.size(); ++row) {
    if (values[row].empty()) return false;
    differ = differ || values[row] != values[keys.key_of(row)];
  }
  return differ;
}

inline bool holds_fractions(const TextList& values) {
  for (Row row = 0; row < values.size(); ++row) {
    if (!is_exact_integer(parse_number(values[row]).value_or(0))) return true;
  }
  return false;
}

/// How many of the ids in `relatives` are those of some row.
inline std::size_t count_links(const std::vector<Column>& relatives, Keys& keys) {
  std::size_t count = 0;
  for (const Column& column : relatives) {
    for (Row row = 0; row < keys.size(); ++row) {
      const std::string_view id = column.text[row];
      if (id != "0" && keys.find(id, keys.trees()[row]) != kNoRow) ++count;
    }
  }
  return count;
}

/// Narrows `keys` by each of the columns `names` that is of trees or films, and in which one id has several
/// values. A "position" may also be a coordinate, which shows in fractions or in links between its values.
inline void separate_films(Keys& keys, const Sheet& sheet, const Names& names,
                           const std::vector<Column>& relatives, Notes& notes) {
  for (const std::string& name : tree_and_film_names(names)) {
    if (keys.first_repeat() == kNoRow) return;
    TextList values = sheet.column(name).labels();
    unify_ids(values);
    const bool is_doubtful = !is_among(name, kTreeNames) && !is_among(name, kSureFilmNames);
    if (!tells_rows_apart(values, keys) || (is_doubtful && holds_fractions(values))) continue;

    const std::size_t links = is_doubtful ? count_links(relatives, keys) : 0;
    Names columns = keys.trees().columns();
    columns.push_back(name);
    keys.look_within({sheet, columns});
    if (!is_doubtful || count_links(relatives, keys) == links) {
      notes.push_back(concat(sheet.file(), ": ids repeat, so each is taken within its ", shown(name),
                             is_doubtful ? "; if that is a measurement, rename it" : ""));
      continue;
    }
    columns.pop_back();
    keys.look_within({sheet, columns});
    notes.push_back(concat(sheet.file(), ": took ", shown(name), " as a measurement, since relatives differ ",
                           "in it; if it tells films apart, name it as the tree column (`tree_column`)"));
  }
}

}  // namespace hmtree::detail::io
