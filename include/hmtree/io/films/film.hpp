// The cells of one film, and whether a table describes them or the cells of another.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/join/join.hpp"
#include "hmtree/io/roles/key_columns.hpp"
#include "hmtree/io/tracks/chaining.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

struct Film {
  /// The file of its trees or its nodes comes first.
  Names files;
  /// The columns of that file, if it is a table.
  Names header;
  Cells cells;
};

/// How the columns that a join would add compare with those that the cells have.
struct Overlap {
  Overlap(const Cells& cells, const std::vector<Column>& joined) {
    for (const Column& column : joined) {
      const Column* own = column_of(cells, column.name);
      if (!own) ++added;
      if (!own || is_derived(*own) || folded(own->name) == "label") continue;
      ++shared;
      for (Row cell = 0; cell < cells.size() && !differs; ++cell) {
        if (column.lacks(cell) || own->lacks(cell) || column.label(cell) == own->label(cell)) continue;
        const double value = column.number(cell).value_or(kMissing);
        differs = !(std::abs(value - own->number(cell).value_or(kMissing)) <=
                    1e-5 * std::abs(value));  // As saved to 6 digits.
      }
    }
  }

  std::size_t added = 0;
  std::size_t shared = 0;
  /// Whether some cell has two values for a shared column.
  bool differs = false;
};

/// Whether the rows of each cell name, as `parents`, the `ids` of its own rows or of its mother's, and no
/// others.
inline bool do_links_agree(const Cells& cells, const Groups& rows, const Column& ids, const Column& parents) {
  std::unordered_set<std::string> known;
  for (Row cell = 0; cell < cells.size(); ++cell) {
    for (const Row row : rows[cell]) known.insert(concat(cell, ' ', loose_label(ids.text[row])));
  }
  for (Row cell = 0; cell < cells.size(); ++cell) {
    const Row mother = cells.parents[cell];
    if (rows[cell].empty() || (mother != kNoRow && rows[mother].empty())) continue;
    bool names_mother = mother == kNoRow;
    for (const Row row : rows[cell]) {
      const std::string named = loose_label(parents.text[row]);
      if (known.contains(concat(mother, ' ', named))) {
        names_mother = true;
      } else if (!names_nobody(named) && !is_zero(named) && !known.contains(concat(cell, ' ', named))) {
        return false;
      }
    }
    if (!names_mother) return false;
  }
  return true;
}

/// Whether the frames in a table lie within those of tracked cells, or, being counted otherwise, are mostly
/// as many.
inline bool do_frames_agree(const Cells& cells, const Match& match) {
  if (cells.parts.empty() || match.frames.empty()) return true;
  const Column& first = *column_of(cells, "first_frame");
  const Column& last = *column_of(cells, "last_frame");
  bool are_within = true;
  std::size_t as_many = 0;
  for (Row cell = 0; cell < cells.size(); ++cell) {
    for (const Row row : match.rows[cell]) {
      are_within =
          are_within && match.frames[row] >= first.numbers[cell] && match.frames[row] <= last.numbers[cell];
    }
    if (static_cast<double>(match.rows[cell].size()) == last.numbers[cell] - first.numbers[cell] + 1)
      ++as_many;
  }
  return are_within || 4 * as_many > 3 * std::size_t{cells.size()};
}

/// A table with links of its own is more measurements of `cells` if most of its rows name them, it
/// contradicts neither their links nor their values, and it adds a column. Gives its columns for them, or
/// else none.
inline std::vector<Column> more_measurements(const Cells& cells, Table table, ReadOptions options,
                                             Notes& notes) {
  if (!table.layout->daughters.empty() || !table.layout->parent_frame.empty()) return {};
  Notes own;
  try {
    const std::vector<Column> parents = take_relatives(table, options, own);
    const Column ids = take_ids(table, parents.empty() ? nullptr : parents.data(), options, own);
    table.sheet.columns.push_back(ids);
    if (!has_role(table.sheet.names(), options.label_column, {})) options.label_column = ids.name;
    const Match match = Matcher(cells, std::move(table.sheet), options, own).match();
    std::size_t matched = 0;
    for (Row cell = 0; cell < cells.size(); ++cell) matched += match.rows[cell].size();
    if (2 * matched <= ids.size() || !do_frames_agree(cells, match)) return {};
    if (!parents.empty() && !do_links_agree(cells, match.rows, ids, parents[0])) return {};
    std::vector<Column> columns = summarise(match.sheet.columns, match.rows, options, own);
    if (const Overlap overlap(cells, columns); overlap.differs || overlap.added == 0) return {};
    notes.insert(notes.end(), own.begin(), own.end());
    notes.push_back(concat(ids.origin->file, ": the table has the cells and links of ", cells.origin->file,
                           ", and other columns, so it is joined as more measurements; if it is another "
                           "film, name its columns alike"));
    return columns;
  } catch (const Error&) {
    return {};  // What cannot be joined is read as a film, which shows any fault of its own.
  }
}

}  // namespace hmtree::detail::io
