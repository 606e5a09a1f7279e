// The frames of a table's rows.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The values of a column of frames, none of which may be missing.
inline std::vector<double> frame_numbers(const Column& column) {
  if (!column.fault.empty()) throw Error(column.fault);
  std::vector<double> frames;
  for (Row row = 0; row < column.size(); ++row) {
    const std::optional<double> frame = column.number(row);
    if (!frame || !std::isfinite(*frame)) {
      fail(column.complaint(row, "is not a frame; every row needs a finite number"));
    }
    frames.push_back(*frame);
  }
  return frames;
}

/// The first and last frame that each row covers.
struct Times {
  std::vector<double> first;
  std::vector<double> last;
};

inline Times take_times(Table& table, const std::string& column) {
  const std::vector<double> first = frame_numbers(table.sheet.take(column));
  const std::string last = likeliest_name(table.sheet.names(), table.layout->last_frame);
  return {first, last.empty() ? first : frame_numbers(table.sheet.take(last))};
}

}  // namespace hmtree::detail::io
