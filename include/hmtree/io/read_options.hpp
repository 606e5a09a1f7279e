// What a caller can tell the readers about a file.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hmtree {

/// Options of read_lineages. Whatever is left empty or 0 is worked out from the file.
struct ReadOptions {
  /// One more file, read as if it came last in a list of files.
  std::filesystem::path second_file{};
  /// The frame or time column of a table with one row per cell per frame. The rows are chained into cells.
  std::string frames_column{};
  /// The column of ids, if it has none of the common names.
  std::string id_column{};
  /// The column of parents' ids, if it has none of the common names.
  std::string parent_column{};
  /// The column that says which tree a row belongs to, where ids or labels repeat across trees.
  std::string tree_column{};
  /// The column of the joined table that holds the nodes' labels.
  std::string label_column{};
  /// Makes a track that is an only child, or a spot that follows a gap, a cell of its own.
  bool keep_lone_children = false;
  /// The character between a table's fields. A space stands for any run of spaces and tabs.
  char delimiter = 0;
  /// '.' or ','. The other of the two may then group thousands.
  char decimal_mark = 0;
  /// "utf-8", "utf-16" or "windows-1252". A byte-order mark overrides it.
  std::string encoding{};
  /// Takes an only child as its parent under a new id, even where ids are cells.
  bool join_lone_children = false;
  /// Takes each cell's parent from its id: the id less its last character, or by another rule that the ids
  /// show.
  bool descent_ids = false;
  /// Makes a root of each cell whose parent is not in the file.
  bool outside_parents = false;
  /// Each "COLUMN:first", ":last", ":min" or ":max" adds that summary of a cell's frames, as "COLUMN_first".
  std::vector<std::string> summaries{};
  /// The sheet to read from a workbook.
  std::string sheet{};
  /// Takes each row or node as a cell, even if most have one child, as detections do.
  bool rows_are_cells = false;
};

}  // namespace hmtree
