// Reads the rows below a header into columns of text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/parse/header.hpp"
#include "hmtree/io/parse/record_reader.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Past this many unnamed columns at a header's end, fields must be empty.
inline constexpr std::size_t kMaxUnnamedColumns = 16;

/// Removes the apostrophe that a writer puts before a formula or a literal NA.
inline std::string_view unguarded(std::string_view field) {
  return field.starts_with('\'') && needs_guard(field) ? field.substr(1) : field;
}

/// Whether each row starts with a name that the header has no field for, as from R's write.table.
inline bool has_row_names(std::string_view text, const Header& header) {
  constexpr int kRowsTried = 20;
  RecordReader rows(text.substr(header.offset), header.delimiter, header.line);
  rows.next();
  int count = 0;
  for (; count < kRowsTried && rows.next(); ++count) {
    if (rows.fields().size() != header.names.size() + 1 || rows.fields().back().empty()) return false;
    // Among commas, a field too many may be half of a number with a decimal comma. R quotes its row names.
    if (header.delimiter == ',' && !rows.source().starts_with('"')) return false;
  }
  return count > 0;
}

/// Refuses a row unless it has the `named` fields and nothing past the header's `width`.
inline void check_row(const RecordReader& row, std::size_t named, std::size_t width,
                      const std::string& file) {
  const auto& fields = row.fields();
  const auto refuse = [&](const auto&... problem) {
    fail(file, ':', row.line(), ": the row ", shown(row.source()), ' ', problem...);
  };
  if (!row.flaw().empty()) refuse(row.flaw());
  if (fields.size() < named) {
    refuse("has ", counted(fields.size(), "field"), " but the table has ", named, "; ",
           row.is_last() ? "the file may be cut off" : "each row needs every field, even if empty");
  }
  for (std::size_t i = width; i < fields.size(); ++i) {
    if (fields[i].empty()) continue;
    refuse("has ", fields.size(), " fields but the table has ", width,
           "; a value that holds the delimiter, such as a decimal comma among commas, must be in quotes");
  }
}

/// Names each unnamed column by its position, or drops it if it is empty. Refuses a repeated name.
inline void settle_column_names(Sheet& sheet, const std::string& place) {
  std::unordered_set<std::string> seen;
  std::vector<Column> kept;
  for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
    Column& column = sheet.columns[i];
    if (column.name.empty() && column.text.characters().empty() && !column.holds_numbers()) continue;
    if (column.name.empty()) column.name = concat("unnamed_", i + 1);
    if (!seen.insert(column.name).second) {
      fail(place, ": the header has ", shown(column.name), " twice; column names must differ");
    }
    kept.push_back(std::move(column));
  }
  sheet.columns = std::move(kept);
}

/// Reads the table that `header` heads, less each record that `is_skipped`. Missing values become empty.
template <class IsSkipped>
Sheet read_sheet(std::string_view text, const std::string& file, const Header& header, Notes& notes,
                 IsSkipped is_skipped) {
  RecordReader rows(text.substr(header.offset), header.delimiter, header.line);
  if (!header.is_implied) rows.next();
  const auto origin = std::make_shared<Origin>(Origin{file, {}});
  Sheet sheet{origin, {}, header.delimiter};
  if (!header.is_implied && has_row_names(text, header)) sheet.columns.push_back({.origin = origin});
  std::size_t named = 0;
  for (const std::string& name : header.names) {
    sheet.columns.push_back({.name = std::string(unguarded(name)), .origin = origin});
    if (!name.empty()) named = sheet.columns.size();
  }
  sheet.columns.resize(std::min(sheet.columns.size(), named + kMaxUnnamedColumns));

  std::size_t comments = 0;
  while (rows.next()) {
    const auto& fields = rows.fields();
    if (rows.flaw().empty()) {
      if (std::all_of(fields.begin(), fields.end(), is_missing)) continue;
      if (is_skipped(rows)) continue;
      if (fields.size() < named && rows.source().starts_with("# ")) {
        ++comments;
        continue;
      }
    }
    check_row(rows, named, sheet.columns.size(), file);
    origin->lines.push_back(rows.line());
    for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
      sheet.columns[i].text.push_back(i >= fields.size() || is_missing(fields[i]) ? ""
                                                                                  : unguarded(fields[i]));
    }
  }

  if (origin->lines.empty()) {
    fail(file, ':', header.line, ": the table is empty: it has a header but no rows");
  }
  settle_column_names(sheet, concat(file, ':', header.line));
  if (header.title_lines > 0) {
    notes.push_back(concat(file, ':', header.line, ": skipped ", counted(header.title_lines, "line"),
                           header.is_implied ? " above the tracks" : " above the header"));
  }
  if (comments > 0) notes.push_back(concat(file, ": skipped ", counted(comments, "comment line")));
  return sheet;
}

}  // namespace hmtree::detail::io
