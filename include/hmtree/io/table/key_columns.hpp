// Takes out of a table the columns that its layout, or the caller, names as ids and relatives.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/column_roles.hpp"
#include "hmtree/io/table/id_lookup.hpp"
#include "hmtree/io/table/layouts.hpp"
#include "hmtree/io/table/links.hpp"
#include "hmtree/io/table/sheet.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The column of parents, or those of daughters, or none.
inline std::vector<Column> take_relatives(Table& table, const ReadOptions& options, Notes& notes) {
  auto& [sheet, layout] = table;
  Names names = matching_names(sheet.names(), layout->daughters);
  if (!layout->parent.empty()) {
    const Names parents = matching_names(sheet.names(), layout->parent);
    if (parents.empty() && options.parent_column.empty()) {
      fail(sheet.file(), ": ", missing_role(sheet.names(), "parent"));
    }
    names = {options.parent_column.empty() ? choose_column(parents, "parent", sheet.file(), notes)
                                           : options.parent_column};
    if (layout->parent_frame.empty() && is_among(names[0], kCellProfiler.parent)) {
      fail(sheet.file(), ": the numbers in ", shown(names[0]), " start again in every image; export ",
           "ImageNumber, ObjectNumber and TrackObjects_ParentImageNumber too, and name no id column");
    }
  }
  std::vector<Column> relatives;
  for (const std::string& name : names) relatives.push_back(sheet.take(name));
  return relatives;
}

/// Whether `named` names some row by its value in `ids`, and no row by anything else.
inline bool refers_to(const Column& named, const Column& ids) {
  IdLookup lookup(ids.text);
  bool has_link = false;
  for (Row row = 0; row < named.text.size(); ++row) {
    const std::string_view id = named.text[row];
    if (names_nobody(id) || is_zero(id)) continue;
    if (lookup.find(id) == kNoRow) return false;
    has_link = true;
  }
  return has_link;
}

/// R and pandas may write ids as the rows' names. Those may also be mere row numbers, so they count only if
/// no other column could be what `named` refers to.
inline std::string row_names_as_ids(const Sheet& sheet, const Column* named, Notes& notes) {
  Names referred;
  for (const Column& column : sheet.columns) {
    if (named && refers_to(*named, column)) referred.push_back(column.name);
  }
  if (referred.size() != 1 || !names_rows(referred[0])) {
    fail(sheet.file(), ": ", missing_role(sheet.names(), "id"));
  }
  notes.push_back(concat(sheet.file(), ": took the row names as ids, since ", shown(named->name),
                         " refers to them; an option can name another column (--id-column)"));
  return referred[0];
}

/// `named` is a column that refers to the ids, if there is one. "parent_track_id" puts "track_id" first.
inline Column take_ids(Table& table, const Column* named, const ReadOptions& options, Notes& notes) {
  auto& [sheet, layout] = table;
  Names names =
      options.id_column.empty() ? matching_names(sheet.names(), layout->id) : Names{options.id_column};
  if (names.empty()) return sheet.take(row_names_as_ids(sheet, named, notes));
  std::stable_partition(names.begin(), names.end(), [&](const std::string& name) {
    return named && subject_of(name) == subject_of(named->name);
  });
  Column ids = sheet.take(choose_column(names, "id", sheet.file(), notes));
  if (!layout->tracker.empty()) {  // Its ids are numbers, however they are spelled.
    ids.text = make_text_list(sheet.size(), [&](Row row) { return plain_id(ids.text[row]); });
  }
  return ids;
}

/// Where ids start again in each frame, id 3 of frame 7 becomes 7_3. A parent of 0 stays nobody.
inline void prefix_frames(Table& table, Column& ids, Column& parents) {
  auto& [sheet, layout] = table;
  const auto prefix = [](const Column& frames, Column& numbers) {
    numbers.text = make_text_list(numbers.text.size(), [&](Row row) {
      const std::string number = plain_id(numbers.text[row]);
      return number.empty() || number == "0" ? "" : concat(plain_id(frames.text[row]), '_', number);
    });
  };
  // A pipeline may track twice. The columns of one tracking end alike.
  Names names = matching_names(sheet.names(), layout->parent_frame);
  const auto ending = [](const std::string& name) {
    return name.substr(name.find_last_not_of("0123456789") + 1);
  };
  std::stable_partition(names.begin(), names.end(),
                        [&](const std::string& name) { return ending(name) == ending(parents.name); });
  if (names.empty()) fail(sheet.file(), ": ", shown(parents.name), " needs a column of the parents' frames");
  prefix(sheet.take(names[0]), parents);
  prefix(sheet.column(likeliest_name(sheet.names(), layout->frame)), ids);
}

inline Edges take_edges(Table table) {
  Sheet& sheet = table.sheet;
  const auto take = [&](CommonNames common, const char* end) {
    const std::string name = likeliest_name(sheet.names(), common);
    if (name.empty()) fail(sheet.file(), ": the edges have no ", end, " among ", listed(sheet.names()));
    return sheet.take(name);
  };
  Column sources = take(table.layout->parent, "source");
  Column targets = take(table.layout->id, "target");
  drop_row_numbers(sheet);
  return {std::move(sources), std::move(targets), std::move(sheet)};
}

}  // namespace hmtree::detail::io
