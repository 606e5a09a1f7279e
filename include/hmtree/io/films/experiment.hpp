// The stage that sorts any number of files into films, reads each, and stacks them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hmtree/io/films/conditions.hpp"
#include "hmtree/io/films/film.hpp"
#include "hmtree/io/films/measurements.hpp"
#include "hmtree/io/films/nodes_and_edges.hpp"
#include "hmtree/io/films/option_use.hpp"
#include "hmtree/io/films/stack.hpp"
#include "hmtree/io/parse/source.hpp"
#include "hmtree/io/tracks/cells_from_rows.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Removes the tables that are no films. "source" and "target" may be measurements of labelled cells, if
/// another file has the cells.
inline std::vector<Source> take_measurements(std::vector<Source>& sources, const ReadOptions& options) {
  const auto is_edge_list = [](const Source& source) {
    return source.is_lone_table() && source.table->layout == &kEdgeList;
  };
  const bool has_other_film = std::any_of(
      sources.begin(), sources.end(), [&](const Source& s) { return s.refusal.empty() && !is_edge_list(s); });
  std::vector<Source> films;
  std::vector<Source> tables;
  for (Source& source : sources) {
    const bool is_labelled = has_other_film && is_edge_list(source) &&
                             has_role(source.header(), options.label_column, kLabelNames);
    (is_labelled || !source.refusal.empty() ? tables : films).push_back(std::move(source));
  }
  if (films.empty()) throw Error(tables[0].refusal);
  sources = std::move(films);
  return tables;
}

inline Film read_film(Source source, const ReadOptions& options, Notes& notes) {
  Film film{{source.name}, source.format == Format::table ? source.header() : Names(), {}};
  if (source.edges) film.files.push_back(source.edges->sheet.file());
  film.cells = source.table
                   ? cells_from_table(*std::move(source.table), std::move(source.edges), options, notes)
                   : *std::move(source.trees);
  return film;
}

/// A lineage table with a header that no film has may be more measurements of its partner, or of the film
/// before it.
inline std::vector<Film> read_films(std::vector<Source> sources, OptionUse& use, Notes& notes) {
  std::vector<std::optional<Film>> films(sources.size());
  std::set<Names> headers;
  std::vector<Row> sure;
  std::vector<Row> doubtful;
  Names sure_names;
  Names doubtful_names;
  const auto read = [&](Row i, const ReadOptions& own) {
    use.record(films[i].emplace(read_film(std::move(sources[i]), own, notes)).cells);
    headers.insert(films[i]->header);
  };
  const bool are_all_tables =
      std::all_of(sources.begin(), sources.end(), [](const Source& s) { return s.is_lone_table(); });
  for (Row i = 0; i < sources.size(); ++i) {
    const bool is_sure =
        !sources[i].is_lone_table() || (are_all_tables && (i == 0 || headers.contains(sources[i].header())));
    (is_sure ? sure : doubtful).push_back(i);
    (is_sure ? sure_names : doubtful_names).push_back(sources[i].name);
    if (is_sure) read(i, use.for_film(sources[i], notes));
  }

  const std::vector<Row> partners = pair_files(sure_names, doubtful_names);
  for (std::size_t k = 0; k < doubtful.size(); ++k) {
    const Row i = doubtful[k];
    const ReadOptions own = use.for_film(sources[i], notes);
    bool is_joined = false;
    for (const Row film : {partners[k] == kNoRow ? kNoRow : sure[partners[k]], i - 1}) {
      if (is_joined || film == kNoRow || !films[film] || headers.contains(sources[i].header())) continue;
      std::vector<Column> columns = more_measurements(films[film]->cells, *sources[i].table, own, notes);
      is_joined = !columns.empty();
      append_columns(films[film]->cells, std::move(columns), notes);
    }
    if (is_joined)
      use.for_join(sources[i].table->sheet);
    else
      read(i, own);
  }

  std::vector<Film> result;
  std::set<std::string> paths;
  for (std::optional<Film>& film : films) {
    if (!film) continue;
    if (!paths.insert(plain_path(film->files[0])).second)
      fail(film->files[0], ": the file is given twice; its cells would count double");
    result.push_back(*std::move(film));
  }
  return result;
}

/// Of many notes that differ only in their file and their numbers, keeps the first.
inline Notes condensed(const Notes& notes) {
  constexpr std::size_t kMostAlike = 3;
  const auto kind_of = [](const std::string& note) {
    std::string kind = note.substr(note.find(": ") + 1);
    std::erase_if(kind, [](char c) { return is_digit(c) || c == 's'; });  // With the s of a plural.
    return kind;
  };
  std::unordered_map<std::string, std::size_t> counts;
  for (const std::string& note : notes) ++counts[kind_of(note)];
  Notes kept;
  for (const std::string& note : notes) {
    std::size_t& count = counts[kind_of(note)];
    if (count > kMostAlike) {
      kept.push_back(concat(note, " [and ", std::exchange(count, 0) - 1, " more notes like this]"));
    } else if (count > 0) {
      kept.push_back(note);
    }
  }
  return kept;
}

/// Every stage after parsing.
inline Cells cells_from_sources(std::vector<Source> sources, const ReadOptions& options, Notes& notes) {
  OptionUse use(sources, options);
  std::vector<Conditions> conditions = take_conditions(sources);
  sources = with_edges_attached(std::move(sources), options, notes);
  std::vector<Source> tables = take_measurements(sources, options);
  std::vector<Film> films = read_films(std::move(sources), use, notes);
  Measurements(films, use, notes).join(std::move(tables));

  std::vector<std::vector<Column>> added;
  added.reserve(conditions.size());
  for (Conditions& table : conditions)
    added.push_back(condition_columns(std::move(table), films, options.decimal_mark, notes));
  Cells cells = films.size() == 1 ? std::move(films[0].cells) : stacked(films, notes);
  for (std::vector<Column>& columns : added) append_columns(cells, std::move(columns), notes);
  refuse_unmet_summaries(cells.columns, options, cells.origin->file);
  use.note_unused(notes);
  if (films.size() > 1) notes = condensed(notes);
  return cells;
}

}  // namespace hmtree::detail::io
