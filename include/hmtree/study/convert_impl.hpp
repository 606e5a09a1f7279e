// The three forms of a lineage table.
#pragma once

#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/write_lineages.hpp"
#include "hmtree/study/convert.hpp"
#include "hmtree/study/dataset.hpp"
#include "hmtree/study/formatting.hpp"

namespace hmtree::study {

HMTREE_STUDY_ENTRY Lineages convert(ConvertRequest request, const Monitor& monitor) {
  const detail::CallCheck rules(request.options());
  detail::Call call(monitor);
  LineageTable cells = request.data.table ? *request.data.table : detail::read_cells(request.data, call);
  return {{call.notes()}, std::move(cells)};
}

HMTREE_STUDY_ENTRY std::string Lineages::text() const {
  std::ostringstream out;
  write_table(out, cells);
  return out.str();
}

HMTREE_STUDY_ENTRY std::string Lineages::json() const { return detail::json_text(detail::rows_of(table())); }

HMTREE_STUDY_ENTRY Table Lineages::table() const {
  std::vector<std::string> ids;
  std::vector<std::string> parents;
  for (const int parent : cells.parents()) {
    ids.emplace_back(cells.id(detail::count_of(ids)));
    parents.emplace_back(parent < 0 ? "" : cells.id(parent));
  }
  Table all{{"id", ids}, {"parent", parents}};
  for (const detail::io::Column& column : detail::io::TableAccess::columns(cells)) {
    if (column.holds_numbers()) {
      all.push_back({column.name, column.numbers});
    } else if (detail::io::holds_plain_numbers(column)) {
      std::vector<double> numbers(column.size());
      for (detail::io::Row row = 0; row < column.size(); ++row)
        numbers[row] = column.number(row).value_or(detail::kMissing);
      all.push_back({column.name, std::move(numbers)});
    } else {
      all.push_back({column.name, cells.labels(column.name)});
    }
  }
  return all;
}

}  // namespace hmtree::study
