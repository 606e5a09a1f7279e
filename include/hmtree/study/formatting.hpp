// Results as JSON, as a Table, and as columns of text.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/study/table.hpp"
#include "hmtree/support/constants.hpp"

namespace hmtree::detail {

/// A number that is unknown or infinite is written as null.
inline std::string json_text(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

/// A list becomes its entries with commas between them.
inline std::string field_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (!value.is_array()) return value.is_null() ? "" : value.dump();
  std::string text;
  for (const Json& entry : value) text += concat(text.empty() ? "" : ",", field_text(entry));
  return text;
}

inline study::TableColumn column_of(const Json& rows, const std::string& name) {
  std::vector<double> numbers;
  std::vector<std::string> texts;
  bool is_text = false;
  for (const Json& row : rows) {
    const Json value = row.contains(name) ? row[name] : Json();
    is_text = is_text || value.is_string() || value.is_array();
    texts.push_back(field_text(value));
    numbers.push_back(value.is_number()    ? value.get<double>()
                      : value.is_boolean() ? static_cast<double>(value.get<bool>())
                                           : kMissing);
  }
  if (is_text) return {name, std::move(texts)};
  return {name, std::move(numbers)};
}

/// From an array of objects, with a column for each field that any of them has.
inline study::Table table_of(const Json& rows) {
  study::Table table;
  for (const Json& row : rows) {
    for (auto field = row.begin(); field != row.end(); ++field) {
      const auto is_it = [&](const study::TableColumn& column) { return column.name == field.key(); };
      if (std::none_of(table.begin(), table.end(), is_it)) table.push_back(column_of(rows, field.key()));
    }
  }
  return table;
}

/// The reverse.
inline Json rows_of(const study::Table& table) {
  Json rows = Json::array();
  for (const study::TableColumn& column : table) {
    const auto add = [&](const auto& values) {
      for (std::size_t row = 0; row < values.size(); ++row) rows[row][column.name] = values[row];
    };
    std::visit(add, column.values);
  }
  return rows;
}

using TextRow = std::vector<std::string>;

/// Indented, with the first column aligned left and the others right.
inline std::string aligned(const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const TextRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      text += concat("  ", i == 0 ? row[i] : padding, i == 0 ? padding : row[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace hmtree::detail
