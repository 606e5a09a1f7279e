// A small table with a row for each file, which gives its cells their condition and plate.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/core/decimal_marks.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/films/file_names.hpp"
#include "hmtree/io/films/measurements.hpp"
#include "hmtree/io/parse/source.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The table less its column of files, and that column.
struct Conditions {
  Column files;
  Sheet sheet;
};

/// Removes from `sources` the tables that have no links and name files, each once.
inline std::vector<Conditions> take_conditions(std::vector<Source>& sources) {
  FilmIndex files;
  for (Row i = 0; i < sources.size(); ++i) files.add_path(sources[i].name, i);
  std::vector<Conditions> found;
  for (Source& source : sources) {
    if (found.size() + 1 == sources.size() || !source.is_lone_table()) continue;
    auto& [sheet, layout] = *source.table;
    if (layout->content != Content::nodes && layout != &kDescentIds) continue;
    const Column* column = column_of_files(sheet, files);
    const std::string named = likeliest_name(sheet.names(), kFileNames);
    // Its names may all be misspelled, which is best said as that.
    if (!column && sources.size() > 2 && !named.empty() && !has_role(sheet.names(), {}, kLabelNames))
      column = &sheet.column(named);
    if (!column ||
        (has_role(sheet.names(), {}, kLabelNames) && TextIndex(column->labels()).first_repeat() != kNoRow))
      continue;
    Column names = sheet.take_labels(std::string(column->name));
    if (TextIndex(names.text).first_repeat() != kNoRow &&
        sheet.size() > sources.size()) {  // Cells, under a label of unknown name.
      sheet.columns.push_back(std::move(names));
      continue;
    }
    found.push_back({std::move(names), std::move(sheet)});
    source.table.reset();
  }
  std::erase_if(sources, [](const Source& source) { return !source.table && !source.trees; });
  return found;
}

/// The conditions as columns of the cells of `films`, one film after another.
inline std::vector<Column> condition_columns(Conditions conditions, const std::vector<Film>& films,
                                             char decimal_mark, Notes& notes) {
  const Column& files = conditions.files;
  Sheet& sheet = conditions.sheet;
  const FilmIndex index = index_of_files(films);
  std::vector<Row> row_of(films.size(), kNoRow);
  std::vector<Row> strays;
  for (Row row = 0; row < sheet.size(); ++row) {
    const Row film = index.find_path(files.text[row]);
    if (film == FilmIndex::kSeveral)
      fail(files.complaint(row, "could mean several of the files; write its folder too"));
    if (film == kNoRow) {
      strays.push_back(row);
    } else if (const Row earlier = std::exchange(row_of[film], row); earlier != kNoRow) {
      fail(files.complaint(
          row, concat("means the same film as ", sheet.origin->line(earlier), "; a film has one row")));
    }
  }
  for (std::size_t film = 0; film < films.size(); ++film) {
    if (row_of[film] != kNoRow) continue;
    fail(sheet.file(), ": column ", shown(files.name), " does not name ", films[film].files[0],
         "; every film needs a row");
  }
  if (!strays.empty()) {
    notes.push_back(files.complaint(strays[0], concat("is none of the files that are read (",
                                                      counted(strays.size(), "such row"), " in all)")));
  }

  drop_row_numbers(sheet);
  settle_decimal_marks(sheet, decimal_mark, notes);
  std::vector<Row> rows;
  for (std::size_t film = 0; film < films.size(); ++film)
    rows.insert(rows.end(), films[film].cells.size(), row_of[film]);
  return sheet.select(rows).columns;
}

}  // namespace hmtree::detail::io
