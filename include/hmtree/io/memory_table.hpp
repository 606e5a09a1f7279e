// A table that is in memory already, as a data frame or a graph is.
#pragma once

#include <string>
#include <variant>
#include <vector>

namespace hmtree {

/// One column of a table.
struct TableColumn {
  std::string name;  ///< its heading
  /// Numbers with NaN for none, or texts that are empty for none. True and false are 1 and 0.
  std::variant<std::vector<double>, std::vector<std::string>> values;
};

/// Read as a file with these columns would be, with the same checks and notes. Messages count rows from 0.
struct MemoryTable {
  std::string name = "table";  ///< what messages call it, and the column "file" among several films
  std::vector<TableColumn> columns = {};  ///< of one length
  /// If the rows are the nodes of a graph: its "source" and "target", and columns that go to the targets.
  std::vector<TableColumn> edges = {};
  /// Whether it only describes the cells of another input, whatever its columns are called.
  bool is_joined = false;
  /// Whether the first column names the rows, so that it may hold the ids whatever it is called.
  bool has_row_names = false;
};

}  // namespace hmtree
