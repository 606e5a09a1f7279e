// Joins each table of measurements to its film, or shares its rows among all.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/films/film.hpp"
#include "hmtree/io/films/option_use.hpp"
#include "hmtree/io/films/pairing.hpp"
#include "hmtree/io/join/join.hpp"
#include "hmtree/io/parse/source.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

inline FilmIndex index_of_files(const std::vector<Film>& films) {
  FilmIndex index;
  for (Row film = 0; film < films.size(); ++film) {
    for (const std::string& file : films[film].files) index.add_path(file, film);
  }
  return index;
}

/// The film of each row, by the column that names the most cells.
inline std::vector<Row> films_by_label(const Sheet& sheet, const std::vector<Film>& films,
                                       const ReadOptions& options) {
  FilmIndex index;
  for (Row film = 0; film < films.size(); ++film) {
    const Cells& cells = films[film].cells;
    for (const TextList& names : {cells.ids, cells.part_ids, labels_that_name(cells, false)}) {
      for (Row row = 0; row < names.size(); ++row) index.add(loose_label(names[row]), film);
    }
  }
  Names names =
      options.label_column.empty() ? matching_names(sheet.names(), kLabelNames) : Names{options.label_column};
  std::vector<Row> best(sheet.size(), kNoRow);
  for (const std::string& name : names.empty() ? sheet.names() : names) {
    const Column& column = sheet.column(name);
    std::vector<Row> owners;
    for (Row row = 0; row < sheet.size(); ++row) {
      owners.push_back(names.empty() && column.number(row) ? kNoRow
                                                           : index.find(loose_label(column.label(row))));
    }
    if (std::count(owners.begin(), owners.end(), kNoRow) < std::count(best.begin(), best.end(), kNoRow))
      best = std::move(owners);
  }
  return best;
}

class Measurements {
 public:
  Measurements(std::vector<Film>& films, OptionUse& use, Notes& notes)
      : films_(films), use_(use), notes_(notes) {}

  void join(std::vector<Source> tables) && {
    const FilmIndex files = index_of_files(films_);
    std::vector<Source> unmarked;
    for (Source& source : tables) {
      const Column* column = films_.size() > 1 ? column_of_files(source.table->sheet, files) : nullptr;
      if (!column) {
        unmarked.push_back(std::move(source));
        continue;
      }
      const Column names = source.table->sheet.take_labels(std::string(column->name));
      std::vector<Row> owners;
      for (Row row = 0; row < names.size(); ++row) owners.push_back(files.find_path(names.text[row]));
      share(source, owners);
    }
    join_in_pairs(std::move(unmarked));
  }

 private:
  void join_in_pairs(std::vector<Source> tables) {
    Names owners;
    Names others;
    Names pairs;
    for (const Film& film : films_) owners.push_back(film.files[0]);
    for (const Source& source : tables) others.push_back(source.name);
    const std::vector<Row> partners = pair_files(owners, others);
    for (std::size_t i = 0; i < tables.size(); ++i) {
      Sheet& sheet = tables[i].table->sheet;
      if (partners[i] == kNoRow) {
        share(tables[i], films_by_label(sheet, films_, use_.for_join(sheet)));
      } else {
        pairs.push_back(concat(others[i], " with ", owners[partners[i]]));
        join_to(films_[partners[i]], std::move(sheet), tables[i].refusal);
      }
    }
    note_pairs(pairs, films_.size(), notes_);
  }

  /// `owners` has the film of each row.
  void share(const Source& source, const std::vector<Row>& owners) {
    const Sheet& sheet = source.table->sheet;
    std::vector<std::vector<Row>> rows(films_.size());
    std::vector<Row> strays;
    for (Row row = 0; row < sheet.size(); ++row) {
      if (owners[row] == FilmIndex::kSeveral) {
        fail(sheet.origin->place(row),
             ": the row could describe a cell of several films; give the table a column \"file\" that tells "
             "them apart, ",
             "or give one table for each film. If it is a film itself: ", source.refusal);
      }
      (owners[row] == kNoRow ? strays : rows[owners[row]]).push_back(row);
    }
    if (strays.size() == sheet.size())
      fail(source.name, ": no row names a cell of any film. If it is a film itself: ", source.refusal);
    if (!strays.empty()) {
      notes_.push_back(concat(sheet.origin->place(strays[0]),
                              ": the row is of none of the films, and is left out (",
                              counted(strays.size(), "such row"), " in all)"));
    }
    for (std::size_t film = 0; film < films_.size(); ++film) {
      if (!rows[film].empty()) join_to(films_[film], sheet.select(rows[film]), source.refusal);
    }
  }

  /// A table with all the measurements of a film, and other values for them, is another film whose links were
  /// not found.
  void join_to(Film& film, Sheet sheet, const std::string& refusal) {
    const ReadOptions options = use_.for_join(sheet);
    const bool is_as_wide = !film.header.empty() && sheet.columns.size() >= film.header.size();
    std::vector<Column> columns = joined_columns(film.cells, std::move(sheet), options, notes_);
    const Overlap overlap(film.cells, columns);
    if (is_as_wide && overlap.differs && overlap.added <= 1 && !refusal.empty()) {
      fail(refusal, ". It is not joined to ", film.files[0],
           ", since it has that film's columns with other values; to join it, rename them");
    }
    append_columns(film.cells, std::move(columns), notes_);
  }

  std::vector<Film>& films_;
  OptionUse& use_;
  Notes& notes_;
};

}  // namespace hmtree::detail::io
