// Puts the cells of many films in one table, with the file of each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/films/file_names.hpp"
#include "hmtree/io/films/film.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// One column of many films: its part in each, or null.
using ColumnParts = std::vector<const Column*>;

inline std::shared_ptr<const Origin> stacked_origin(const std::vector<Film>& films,
                                                    const ColumnParts& parts) {
  auto all = std::make_shared<Origin>(
      Origin{concat(films[0].files[0], " and ", counted(films.size() - 1, "other film")), {}});
  for (std::size_t film = 0; film < films.size(); ++film) {
    const Origin& own = parts[film] ? *parts[film]->origin : *films[film].cells.origin;
    all->is_in_memory = own.is_in_memory && (film == 0 || all->is_in_memory);
    all->lines.insert(all->lines.end(), own.lines.begin(), own.lines.end());
    all->files.emplace_back(static_cast<Row>(all->lines.size()), own.file);
  }
  return all;
}

/// A film that lacks the column has missing values. `origin` is that of the cells.
inline Column stacked_column(const std::vector<Film>& films, const ColumnParts& parts,
                             const std::shared_ptr<const Origin>& origin) {
  const bool are_numbers = std::all_of(parts.begin(), parts.end(),
                                       [](const Column* part) { return !part || part->holds_numbers(); });
  Column all{.origin = origin};
  for (std::size_t film = 0; film < films.size(); ++film) {
    const Column* part = parts[film];
    for (Row cell = 0; cell < films[film].cells.size(); ++cell) {
      if (are_numbers) {
        all.numbers.push_back(part ? part->numbers[cell] : kMissing);
      } else {
        all.text.push_back(!part                   ? ""
                           : part->holds_numbers() ? std::string_view(part->label(cell))
                                                   : part->text[cell]);
      }
    }
    if (!part) continue;
    if (all.name.empty()) all.name = part->name;
    if (all.fault.empty()) all.fault = part->fault;
    all.rounds_labels = all.rounds_labels || part->rounds_labels;
    if (all.origin == origin && part->origin != films[film].cells.origin)
      all.origin = stacked_origin(films, parts);
  }
  return all;
}

/// The films' columns by name, in any letter case unless one film has both, in the order in which they first
/// occur.
inline std::vector<ColumnParts> gather_columns(const std::vector<Film>& films) {
  std::vector<ColumnParts> columns;
  std::unordered_map<std::string, std::size_t> exact;
  std::unordered_map<std::string, std::size_t> loose;
  for (std::size_t film = 0; film < films.size(); ++film) {
    std::vector<const Column*> others;
    for (const Column& column : films[film].cells.columns) {
      const auto found = exact.find(column.name);
      if (found == exact.end())
        others.push_back(&column);
      else
        columns[found->second][film] = &column;
    }
    for (const Column* column : others) {
      std::size_t position = loose.try_emplace(folded(column->name), columns.size()).first->second;
      if (position == columns.size() || columns[position][film]) {
        exact[column->name] = position = columns.size();
        columns.emplace_back(films.size());
      }
      columns[position][film] = column;
    }
  }
  return columns;
}

inline void note_partial_columns(const std::vector<Film>& films, const std::vector<ColumnParts>& columns,
                                 Notes& notes) {
  Names names;
  std::size_t first_lacking = 0;
  for (const ColumnParts& parts : columns) {
    const auto lacking = std::find(parts.begin(), parts.end(), nullptr);
    const std::string& name =
        (*std::find_if(parts.begin(), parts.end(), [](const Column* part) { return part; }))->name;
    if (lacking == parts.end() || name == "tree" || name == "label") continue;
    if (names.empty()) first_lacking = static_cast<std::size_t>(lacking - parts.begin());
    names.push_back(name);
  }
  if (names.empty()) return;
  notes.push_back(concat(films[first_lacking].files[0], ": there is no column ", shown(names[0]),
                         ", so its cells have no such value; not every film has ", listed(names)));
}

/// Each id gains its file's name as a prefix, and the column "file" comes first.
inline Cells stacked(const std::vector<Film>& films, Notes& notes) {
  Names paths;
  for (const Film& film : films) paths.push_back(film.files[0]);
  const Names names = distinct_names(paths);
  const Names prefixes = shortened(names, less_extension);

  Cells all{.origin = stacked_origin(films, ColumnParts(films.size()))};
  Column files{.name = "file", .origin = all.origin};
  for (std::size_t film = 0; film < films.size(); ++film) {
    const Cells& cells = films[film].cells;
    const Row first = all.size();
    for (Row cell = 0; cell < cells.size(); ++cell) {
      all.ids.push_back(concat(prefixes[film], '_', cells.ids[cell]));
      all.parents.push_back(cells.parents[cell] == kNoRow ? kNoRow : first + cells.parents[cell]);
      files.text.push_back(names[film]);
    }
  }
  all.ids = made_unique(std::move(all.ids));
  all.columns.push_back(std::move(files));

  const std::vector<ColumnParts> gathered = gather_columns(films);
  note_partial_columns(films, gathered, notes);
  std::vector<Column> columns;
  columns.reserve(gathered.size());
  for (const ColumnParts& parts : gathered) columns.push_back(stacked_column(films, parts, all.origin));
  append_columns(all, std::move(columns), notes);
  return all;
}

}  // namespace hmtree::detail::io
