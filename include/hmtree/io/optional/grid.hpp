// The filled cells of a worksheet, which become comma-separated text with a line to a row.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/optional/zip.hpp"

namespace hmtree::detail::io {

/// A cell's place, from 1. What a reference like "AB12" lacks is 0.
struct CellPlace {
  explicit CellPlace(std::string_view reference) {
    for (const char c : reference.substr(0, 12)) {
      if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
      if (is_digit(c)) row = 10 * row + static_cast<std::size_t>(c - '0');
    }
  }

  std::size_t row = 0;
  std::size_t column = 0;
};

/// Like "AB" for 28.
inline std::string column_letters(std::size_t column) {
  std::string letters;
  for (; column > 0; column = (column - 1) / 26)
    letters.insert(0, 1, static_cast<char>('A' + (column - 1) % 26));
  return letters;
}

/// Counts what it holds against the limit of `zip`, since one text may be shared by a million cells.
class Grid {
 public:
  explicit Grid(Zip& zip) : zip_(zip) {}

  /// Cells come in the order of rows.
  void set(std::size_t row, std::size_t column, std::string_view value) {
    if (rows_.empty() || rows_.back().number != row) rows_.push_back({row});
    put(rows_.back(), column, keep(value));
  }

  /// Gives the top-left value to every cell of a range like "A2:A8", as far as the filled rows and columns
  /// reach.
  void merge(std::string_view range) {
    const CellPlace first(range.substr(0, range.find(':')));
    const CellPlace last(range.substr(range.find(':') + 1));
    auto row = std::partition_point(rows_.begin(), rows_.end(),
                                    [&](const FilledRow& r) { return r.number < first.row; });
    if (row == rows_.end() || row->number != first.row || first.column == 0 ||
        first.column > row->values.size())
      return;
    const Row value = row->values[first.column - 1];
    for (; row != rows_.end() && row->number <= last.row; ++row) {
      zip_.spend(1);
      for (std::size_t column = first.column; column <= std::min(last.column, width_); ++column)
        put(*row, column, value);
    }
  }

  std::string csv() const {
    std::string text;
    zip_.spend(rows_.empty() ? 0 : rows_.back().number + rows_.size() * width_);
    std::size_t number = 1;
    for (const FilledRow& row : rows_) {
      text.append(row.number - number, '\n');
      for (std::size_t i = 0; i < width_; ++i) {
        if (i < row.values.size() && row.values[i] != kNoRow) text += enclosed(texts_[row.values[i]], '"');
        text += i + 1 < width_ ? ',' : '\n';
      }
      number = row.number + 1;
    }
    return text;
  }

 private:
  struct FilledRow {
    std::size_t number;
    /// Positions in `texts_`, or kNoRow.
    std::vector<Row> values{};
  };

  Row keep(std::string_view value) {
    texts_.push_back(value);
    return texts_.size() - 1;
  }

  void put(FilledRow& row, std::size_t column, Row value) {
    const std::size_t size = std::max(column, row.values.size());
    zip_.spend(1 + sizeof(Row) * (size - row.values.size()) + (value == kNoRow ? 0 : texts_[value].size()));
    row.values.resize(size, kNoRow);
    row.values[column - 1] = value;
    width_ = std::max(width_, column);
  }

  Zip& zip_;
  TextList texts_;
  std::vector<FilledRow> rows_;
  std::size_t width_ = 0;
};

}  // namespace hmtree::detail::io
