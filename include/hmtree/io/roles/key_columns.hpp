// Takes out of a table the columns that its layout, or the caller, names as ids and relatives.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/read_options.hpp"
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
  for (const std::string& name : names) relatives.push_back(sheet.take_labels(name));
  if (!layout->role.empty()) {
    const Column roles = sheet.take_labels(likeliest_name(sheet.names(), layout->role));
    relatives[0].text = make_text_list(sheet.size(), [&](Row row) {
      return folded(roles.text[row]) == table.layout->child_role ? relatives[0].text[row] : "";
    });
  }
  return relatives;
}

/// How many of the ids in `named` are in a column, and how many are not.
struct References {
  References(const Column& named, const TextList& ids) {
    IdLookup lookup(ids);
    for (Row row = 0; row < named.size(); ++row) {
      const std::string id = named.label(row);
      if (!names_nobody(id) && !is_zero(id)) ++(lookup.find(id) == kNoRow ? lost : found);
    }
    do_ids_repeat = lookup.first_repeat() != kNoRow;
  }

  bool are_whole() const { return found > 0 && lost == 0; }

  std::size_t found = 0;
  std::size_t lost = 0;
  bool do_ids_repeat = false;
};

/// R and pandas may write ids as the rows' names. Those may also be mere row numbers, so they count only if
/// no other column could be what `named` refers to.
inline std::string row_names_as_ids(const Sheet& sheet, const Column* named, Notes& notes) {
  Names referred;
  for (const Column& column : sheet.columns) {
    if (named && References(*named, column.labels()).are_whole()) referred.push_back(column.name);
  }
  if (referred.size() != 1 || !names_rows(referred[0])) {
    fail(sheet.file(), ": ", missing_role(sheet.names(), "id"));
  }
  notes.push_back(concat(sheet.file(), ": took the row names as ids, since ", shown(named->name),
                         " refers to them; an option can name another column (`id_column`)"));
  return referred[0];
}

/// ImageJ numbers its rows in an unnamed column, and its "Label" names an image. Gives that column if `named`
/// refers to it and cannot refer to `rival`, or else nothing.
inline std::string row_numbers_as_ids(const Sheet& sheet, const Column& named, const std::string& rival) {
  const Names unnamed = matching_names(sheet.names(), "unnamed# unnamed:# #");
  if (unnamed.empty() || !is_among(rival, "label name") ||
      !References(named, sheet.column(unnamed[0]).labels()).are_whole())
    return {};
  const References to_rival(named, sheet.column(rival).labels());
  return to_rival.found == 0 || (to_rival.lost > 0 && to_rival.do_ids_repeat) ? unnamed[0] : "";
}

/// `named` is a column that refers to the ids, if there is one. "parent_track_id" puts "track_id" first.
inline Column take_ids(Table& table, const Column* named, const ReadOptions& options, Notes& notes) {
  auto& [sheet, layout] = table;
  Names names =
      options.id_column.empty() ? matching_names(sheet.names(), layout->id) : Names{options.id_column};
  if (names.empty()) return sheet.take_labels(row_names_as_ids(sheet, named, notes));
  if (named && options.id_column.empty()) {
    std::stable_partition(names.begin(), names.end(),
                          [&](const std::string& name) { return named->name.ends_with(name); });
    std::stable_partition(names.begin(), names.end(), [&](const std::string& name) {
      return subject_of(name) == subject_of(named->name);
    });
    const std::string numbers = row_numbers_as_ids(sheet, *named, names[0]);
    if (!numbers.empty()) names.insert(names.begin(), numbers);
  }
  Column ids = sheet.take_labels(choose_column(names, "id", sheet.file(), notes));
  if (!layout->tracker.empty()) {  // Its ids are numbers, however they are spelled.
    ids.text = make_text_list(sheet.size(), [&](Row row) { return plain_id(ids.text[row]); });
  }
  return ids;
}

/// For ids that start again in each frame. A parent of 0 stays nobody, unless every row is a link.
inline void prefix_frames(Table& table, Column& ids, Column& parents) {
  auto& [sheet, layout] = table;
  const bool is_zero_nobody = layout->unlisted != Unlisted::roots;
  const auto prefix = [&](const Column& frames, Column& numbers) {
    numbers.text = make_text_list(numbers.size(), [&](Row row) {
      const std::string_view number = numbers.text[row];
      return number.empty() || (is_zero_nobody && is_zero(number)) ? ""
                                                                   : id_in_frame(number, frames.label(row));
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

/// A table of edges, less the two columns that hold their ends.
struct Edges {
  Column sources;
  Column targets;
  Sheet rest;
  bool is_from_tracker = false;
};

inline Edges take_edges(Table table) {
  Sheet& sheet = table.sheet;
  const auto take = [&](CommonNames common, const char* end) {
    const std::string name = likeliest_name(sheet.names(), common);
    if (name.empty()) fail(sheet.file(), ": the edges have no ", end, " among ", listed(sheet.names()));
    return sheet.take_labels(name);
  };
  Column sources = take(table.layout->parent, "source");
  Column targets = take(table.layout->id, "target");
  drop_row_numbers(sheet);
  return {std::move(sources), std::move(targets), std::move(sheet), !table.layout->tracker.empty()};
}

}  // namespace hmtree::detail::io
