// What the files of an experiment are called: in the column "file", in ids, and in a table that lists them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/column_names.hpp"

namespace hmtree::detail::io {

inline std::string plain_path(std::string_view path) {
  std::string plain(path);
  std::replace(plain.begin(), plain.end(), '\\', '/');
  while (plain.starts_with("./")) plain.erase(0, 2);
  return plain;
}

inline std::string_view last_part(std::string_view path) { return path.substr(path.rfind('/') + 1); }

/// Less an extension such as ".csv" or ".csv.gz".
inline std::string_view less_extension(std::string_view path) {
  if (path.ends_with(".gz")) path.remove_suffix(3);
  const std::string_view name = last_part(path);
  const std::size_t point = name.rfind('.');
  return point == 0 || point == std::string_view::npos ? path
                                                       : path.substr(0, path.size() - name.size() + point);
}

/// Each of `names` as `shorten` gives it, if they then still differ.
template <class Shorten>
Names shortened(const Names& names, Shorten shorten) {
  Names result;
  for (const std::string& name : names) result.emplace_back(shorten(name));
  return std::unordered_set(result.begin(), result.end()).size() == names.size() ? result : names;
}

/// The files' own names, or if those repeat, their paths below the folder that holds them all.
inline Names distinct_names(Names paths) {
  for (std::string& path : paths) path = plain_path(path);
  std::string_view folder = paths[0];
  for (const std::string& path : paths) {
    const auto shared = std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first;
    folder = {folder.begin(), shared};
  }
  const std::size_t length = folder.rfind('/') + 1;
  return shortened(shortened(paths, [&](const std::string& path) { return path.substr(length); }), last_part);
}

/// Texts that each stand for one film, or for several.
class FilmIndex {
 public:
  static constexpr Row kSeveral = kNoRow - 1;

  void add(std::string_view text, Row film) {
    Row& owner = films_.try_emplace(std::string(text), film).first->second;
    if (owner != film) owner = kSeveral;
  }

  /// A file may be called by any end of its path, with or without the extension, or by one of its folders.
  void add_path(std::string_view path, Row film) {
    const std::string plain = plain_path(path);
    for (std::string_view end = plain;; end.remove_prefix(end.find('/') + 1)) {
      for (const std::string_view name : {end, less_extension(end), end.substr(0, end.find('/'))})
        add(name, film);
      if (!contains(end, '/')) break;
    }
  }

  /// A film, kSeveral or kNoRow.
  Row find(std::string_view text) const {
    const auto found = text.empty() ? films_.end() : films_.find(std::string(text));
    return found == films_.end() ? kNoRow : found->second;
  }

  /// A table may have more of a file's path than was given.
  Row find_path(std::string_view path) const {
    constexpr std::size_t kLongestPath = 4096;
    if (path.size() > kLongestPath) return kNoRow;
    const std::string plain = plain_path(path);
    for (std::string_view end = plain;; end.remove_prefix(end.find('/') + 1)) {
      if (const Row film = find(end); film != kNoRow || !contains(end, '/')) return film;
    }
  }

 private:
  std::unordered_map<std::string, Row> films_;
};

/// The column of a table that names some of the files in `index`, or null. Unless it is named for files, it
/// must name two, and not by mere numbers, or one with its extension.
inline const Column* column_of_files(const Sheet& sheet, const FilmIndex& index) {
  constexpr Row kRowsTried = 10'000;
  const Column* best = nullptr;
  std::size_t best_score = 0;
  for (const Column& column : sheet.columns) {
    const bool is_named = is_among(column.name, kFileNames);
    const bool may_name_cells = is_among(column.name, kLabelNames);
    std::unordered_set<std::string> films;
    bool is_sure = is_named;
    for (Row row = 0; row < (is_named ? sheet.size() : std::min(sheet.size(), kRowsTried)); ++row) {
      if (!is_named && column.number(row)) continue;
      const std::string value = column.label(row);
      if (index.find_path(value) == kNoRow) continue;
      films.insert(value);
      is_sure = is_sure || less_extension(value) != value;
    }
    const std::size_t score =
        is_sure || (!may_name_cells && films.size() > 1) ? 2 * films.size() + (is_sure ? 1 : 0) : 0;
    if (films.empty() || score <= best_score) continue;
    best = &column;
    best_score = score;
  }
  return best;
}

}  // namespace hmtree::detail::io
