// Reduces a column with one value per frame to one value per cell.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/groups.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A request such as "area:first", for the column "area_first".
struct Summary {
  explicit Summary(std::string_view request) {
    const std::size_t colon = request.rfind(':');
    column = trim(request.substr(0, colon));
    if (colon != std::string_view::npos) kind = folded(request.substr(colon + 1));
    if (kind != "first" && kind != "last" && kind != "min" && kind != "max") {
      fail("the summary ", shown(request), " must be a column, a colon, and first, last, min or max");
    }
  }

  std::string column;
  std::string kind;
};

/// Each cell's first or last value that is not missing.
inline Column end_values(const Column& column, const Groups& frames, bool is_last) {
  std::vector<Row> ends(frames.size(), kNoRow);
  for (Row cell = 0; cell < frames.size(); ++cell) {
    for (const Row row : frames[cell]) {
      if (ends[cell] != kNoRow && !column.lacks(ends[cell]) && !is_last) break;
      if (ends[cell] == kNoRow || !column.lacks(row)) ends[cell] = row;
    }
  }
  return column.select(ends);
}

inline bool varies_within_cells(const Column& column, const Groups& frames, const Column& firsts) {
  for (Row cell = 0; cell < frames.size(); ++cell) {
    for (const Row row : frames[cell]) {
      if (column.lacks(row)) continue;
      if (column.holds_numbers() ? column.numbers[row] != firsts.numbers[cell]
                                 : column.text[row] != firsts.text[cell])
        return true;
    }
  }
  return false;
}

/// The "mean", "min" or "max" of a cell's numbers and flags, or else the first row that holds no finite one.
struct Statistic {
  double value = kMissing;
  Row flawed = kNoRow;
};

inline Statistic statistic_of(const Column& column, std::span<const Row> rows, std::string_view kind) {
  double sum = 0;
  double least = kMissing;
  double most = kMissing;
  int count = 0;
  for (const Row row : rows) {
    if (column.lacks(row)) continue;
    std::optional<double> value = column.number(row);
    if (!value && column.text[row].size() > 1) value = parse_flag(column.text[row]);  // F may be a fate.
    if (!value || !std::isfinite(*value)) return {value.value_or(kMissing), row};
    sum += *value;
    least = std::min(*value, least);
    most = std::max(*value, most);
    ++count;
  }
  return {count == 0 ? kMissing : kind == "min" ? least : kind == "max" ? most : sum / count};
}

/// A column that is constant within cells keeps its values, whatever the `kind` of summary.
inline Column summarise(const Column& column, const Groups& frames, std::string_view kind, Notes& notes) {
  Column result = end_values(column, frames, kind == "last");
  if (kind == "first" || kind == "last" || !varies_within_cells(column, frames, result)) return result;
  result.text = {};
  for (Row cell = 0; cell < frames.size(); ++cell) {
    const auto [value, flawed] = statistic_of(column, frames[cell], kind);
    if (flawed != kNoRow && result.fault.empty()) result.fault = column.complaint(flawed, kNumberRule);
    if (column.holds_numbers()) {
      result.numbers[cell] = value;
    } else {  // Text stands in the place of the statistic, so that it is not lost.
      result.text.push_back(flawed != kNoRow && std::isnan(value) ? column.label(flawed)
                                                                  : number_text(value));
    }
  }
  if (!result.fault.empty()) {
    notes.push_back(concat(column.origin->file, ": column ", shown(column.name), " holds text or infinity, ",
                           "which has no ", kind, "; a cell with any has its first such value"));
  }
  return result;
}

/// The mean of each column, or the first of a label, and then the summaries that were asked for.
inline std::vector<Column> summarise(const std::vector<Column>& columns, const Groups& frames,
                                     const ReadOptions& options, Notes& notes) {
  std::vector<Column> result;
  result.reserve(columns.size());
  for (const Column& column : columns) {
    result.push_back(summarise(column, frames, folded(column.name) == "label" ? "first" : "mean", notes));
  }
  for (const std::string& request : options.summaries) {
    const Summary summary(request);
    for (const std::size_t i : columns_named(columns, summary.column)) {
      result.push_back(summarise(columns[i], frames, summary.kind, notes));
      result.back().name += '_' + summary.kind;
    }
  }
  return result;
}

inline void refuse_unmet_summaries(const std::vector<Column>& columns, const ReadOptions& options,
                                   const std::string& file) {
  for (const std::string& request : options.summaries) {
    const Summary summary(request);
    if (!columns_named(columns, concat(summary.column, '_', summary.kind)).empty()) continue;
    fail(file, ": the summary ", shown(request), " names no column with a value per frame; the columns are ",
         listed(names_of(columns)));
  }
}

}  // namespace hmtree::detail::io
