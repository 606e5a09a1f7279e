// Writes lineages as a table, as Newick or as NHX.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "hmtree/io/core/column_text.hpp"
#include "hmtree/io/core/csv_field.hpp"
#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/newick/newick_writer.hpp"

namespace hmtree {

/// Writes comma-separated UTF-8: id, parent (empty for a root), then the columns (empty for missing).
///
/// Numbers take their shortest exact form. Text that a spreadsheet would run as a formula gains a leading
/// apostrophe, which read_lineages removes. A stream that fails is an Error.
inline void write_table(std::ostream& out, const LineageTable& table) {
  using detail::io::csv_field;
  std::vector<detail::io::ColumnText> columns;
  std::string line = "id,parent";
  for (const detail::io::Column& column : detail::io::TableAccess::columns(table)) {
    columns.emplace_back(column);
    line += ',' + csv_field(column.name);
  }
  detail::io::drain(line += '\n', out);

  for (int row = 0; row < table.size(); ++row) {
    const auto index = static_cast<detail::io::Row>(row);
    line += csv_field(table.id(row)) + ',';
    if (const int parent = table.parents()[index]; parent >= 0) line += csv_field(table.id(parent));
    for (const detail::io::ColumnText& column : columns) line += ',' + csv_field(column[index]);
    detail::io::drain(line += '\n', out);
  }
}

/// Writes one Newick tree a line, with the columns as [&key=value] annotations.
///
/// A node is named by the label that it had in a tree file, or else by its id. A `branch_length` column gives
/// the branch lengths. A stream that fails is an Error.
inline void write_newick(std::ostream& out, const LineageTable& table) {
  detail::io::NewickWriter(table, false).write(out);
}

/// As write_newick, but in the dialect of ETE and Cassiopeia: [&&NHX:key=value] annotations and no quotes.
inline void write_nhx(std::ostream& out, const LineageTable& table) {
  detail::io::NewickWriter(table, true).write(out);
}

}  // namespace hmtree
