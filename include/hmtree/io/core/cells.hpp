// What every reader produces, and the checks that they share.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Rows linked into trees. A root's parent is kNoRow.
struct Cells {
  /// A spot or a track in a cell. The part's id means that cell only from one frame until another.
  struct Part {
    Row cell;
    double from;
    double until;
  };

  TextList ids{};
  std::vector<Row> parents{};
  std::shared_ptr<const Origin> origin{};
  std::vector<Column> columns{};

  // What a join needs to know of the ids in the file.
  /// What they count, such as "track", or "" for plain ids. Trees have none.
  std::optional<std::string> id_subject{};
  /// The columns whose values have been put before them.
  std::vector<std::string> prefix_columns{};
  /// Whether they start again in each frame, and have gained it as a prefix.
  bool are_ids_per_frame = false;
  /// Empty unless the cells are from a tracker, and then in the cells' order.
  std::vector<Part> parts{};
  TextList part_ids{};

  Row size() const { return ids.size(); }

  /// Like `cells.csv:41: cell "17"`.
  std::string where(Row row) const { return concat(origin->place(row), ": cell ", shown(ids[row])); }
};

/// Appends `added`, renaming any whose name is taken, whether by a column or by "id" and "parent".
inline void append_columns(Cells& cells, std::vector<Column> added, Notes& notes) {
  std::unordered_set<std::string> taken = {"id", "parent"};
  for (const Column& column : cells.columns) taken.insert(folded(column.name));
  std::unordered_set<std::string> in_use = taken;
  for (const Column& column : added) in_use.insert(folded(column.name));

  std::unordered_set<std::string> seen;  // Added names may differ in letter case alone.
  for (Column& column : added) {
    if (taken.contains(folded(column.name)) || !seen.insert(column.name).second) {
      int suffix = 2;
      while (!in_use.insert(folded(concat(column.name, '_', suffix))).second) ++suffix;
      const std::string old_name = std::exchange(column.name, concat(column.name, '_', suffix));
      notes.push_back(concat(column.origin->file, ": column ", shown(old_name), " is called ",
                             shown(column.name), " here, since its name is taken"));
    }
    cells.columns.push_back(std::move(column));
  }
}

inline std::vector<Row> count_children(const std::vector<Row>& parents) {
  std::vector<Row> children(parents.size());
  for (const Row parent : parents) {
    if (parent != kNoRow) ++children[parent];
  }
  return children;
}

/// A row that is its own ancestor, or kNoRow. Each row is visited at most twice.
inline Row find_cycle(const std::vector<Row>& parents) {
  enum class Mark : std::uint8_t { unseen, on_path, reaches_root };
  std::vector<Mark> marks(parents.size(), Mark::unseen);
  for (Row start = 0; start < parents.size(); ++start) {
    Row row = start;
    for (; row != kNoRow && marks[row] == Mark::unseen; row = parents[row]) marks[row] = Mark::on_path;
    if (row != kNoRow && marks[row] == Mark::on_path) return row;
    for (row = start; row != kNoRow && marks[row] == Mark::on_path; row = parents[row]) {
      marks[row] = Mark::reaches_root;
    }
  }
  return kNoRow;
}

inline void refuse_cycles(const Cells& cells) {
  const Row start = find_cycle(cells.parents);
  if (start == kNoRow) return;
  constexpr int kMostShown = 6;
  std::string path = shown(cells.ids[start]);
  Row row = cells.parents[start];
  for (int step = 0; row != start && step < kMostShown; ++step, row = cells.parents[row]) {
    path += " -> " + shown(cells.ids[row]);
  }
  fail(cells.where(start), " is its own ancestor (", path, row == start ? " -> " : " -> ... -> ",
       shown(cells.ids[start]), "); parents must not form a cycle");
}

}  // namespace hmtree::detail::io
