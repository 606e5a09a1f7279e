// The stage that stands in for parsing, for a table in memory.
#pragma once

#include <memory>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "hmtree/io/memory_table.hpp"
#include "hmtree/io/parse/source.hpp"

namespace hmtree::detail::io {

inline Column stored(const TableColumn& given) {
  Column column{.name = std::string(trim(given.name))};
  if (const auto* numbers = std::get_if<std::vector<double>>(&given.values)) {
    column.numbers = *numbers;
    return column;
  }
  for (const std::string& text : std::get<std::vector<std::string>>(given.values)) {
    const std::string_view value = trim(text);
    column.text.push_back(is_missing(value) ? "" : value);
  }
  return column;
}

inline Sheet sheet_of(const std::vector<TableColumn>& columns, const std::string& name) {
  const auto origin = std::make_shared<Origin>(Origin{.file = name, .lines = {}, .is_in_memory = true});
  Sheet sheet{origin, {}, ','};
  for (const TableColumn& given : columns) {
    Column& column = sheet.columns.emplace_back(stored(given));
    column.origin = origin;
    if (column.size() != sheet.columns[0].size()) {
      fail(name, ": column ", shown(column.name), " has ", counted(column.size(), "value"), " for ",
           counted(sheet.columns[0].size(), "row"));
    }
  }
  origin->lines.resize(columns.empty() ? 0 : sheet.columns[0].size());
  std::iota(origin->lines.begin(), origin->lines.end(), 0);
  return sheet;
}

inline Source source_of(const MemoryTable& given, const ReadOptions& options) {
  const std::string& name = given.name;
  Sheet sheet = sheet_of(given.columns, name);
  if (sheet.size() == 0) fail(name, ": the table is empty: it has no rows");
  const bool lacks_only_ids = has_role(sheet.names(), options.parent_column, kParentNames) &&
                              options.id_column.empty() && !has_role(sheet.names(), {}, kIdNames);
  const bool may_rows_be_ids = lacks_only_ids && (given.has_row_names || names_rows(sheet.columns[0].name));
  if (may_rows_be_ids) sheet.columns[0].name.clear();
  settle_column_names(sheet, name);

  Source source{.name = name, .medium = Source::Medium::columns};
  const TableLayout* layout = nullptr;
  if (!given.edges.empty()) {
    source.edges = {sheet_of(given.edges, name + "'s edges"), &kEdgeList};
    settle_column_names(source.edges->sheet, source.edges->sheet.file());
  } else if (given.is_joined) {
    source.refusal = name + ": the table describes cells; give their trees too";
  } else {
    layout = find_layout(sheet.names(), options);
    if (!layout && may_rows_be_ids) layout = &kParentColumn;
    if (!layout || !stands_alone(*layout))
      source.refusal =
          concat(name, ": ", what_header_lacks(sheet.names(), layout ? *layout : kOtherTable, options));
  }
  source.table = {std::move(sheet), layout ? layout : &kOtherTable};
  return source;
}

}  // namespace hmtree::detail::io
