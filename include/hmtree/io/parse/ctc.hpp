// A Cell Tracking Challenge track file: label, first frame, last frame and parent's label, with no header.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/decimal_marks.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/parse/header.hpp"
#include "hmtree/io/parse/read_sheet.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The header that a track file implies, if its first line of numbers has four or five, and what stands
/// above them does not head their columns. Whether they are valid is for read_ctc_sheet to say.
inline std::optional<Header> find_ctc_header(std::string_view text, char delimiter) {
  const auto is_number = [](const std::string& field) { return parse_number(plain_id(field)).has_value(); };
  for (const char tried : delimiter != 0 ? std::string(1, delimiter) : "\t,;| ") {
    std::size_t above = 0;  // The number of names on the line before, or on a wider one above a row of units.
    std::optional<Header> first = search_lines(text, {&tried, 1}, [&](const Header& line) {
      if (!line.names.empty() && is_number(line.names[0])) return true;
      const bool is_remark = line.names[0].starts_with('#') || folded(line.names[0]) == "l";  // Of "L B E P".
      const auto blanks = static_cast<std::size_t>(std::count(line.names.begin(), line.names.end(), ""));
      above = is_remark ? 0 : std::max(line.names.size() - blanks, tried == ' ' ? 0 : above);
      return false;
    });
    if (!first) continue;
    Names& fields = first->names;
    while (fields.back().empty()) fields.pop_back();
    const std::size_t width = fields.size();
    if (width < 4 || width > 5 || !std::all_of(fields.begin(), fields.begin() + 4, is_number)) continue;
    // R and pandas put no name above their row numbers. Between spaces, R quotes them.
    const bool may_be_numbered = tried != ' ' || text[first->offset] == '"';
    if (above == width || (above + 1 == width && may_be_numbered)) break;
    fields = {"track", "first frame", "last frame", "parent", "unnamed_5"};
    fields.resize(width);
    first->is_implied = true;
    return first;
  }
  return std::nullopt;
}

/// Takes 3.000e+00 too, which is how NumPy saves integers by default.
inline Sheet read_ctc_sheet(std::string_view text, const std::string& file, const Header& header,
                            char decimal_mark, Notes& notes) {
  Sheet sheet = read_sheet(text, file, header, notes,
                           [](const RecordReader& row) { return row.source().starts_with('#'); });
  settle_decimal_marks(sheet, decimal_mark, notes);
  const auto number = [&](std::size_t field, Row row) {
    const std::optional<double> value = parse_number(sheet.columns[field].text[row]);
    if (value && is_exact_integer(*value)) return *value;
    fail(sheet.columns[field].complaint(row, "is not a whole number, as those of a track file must be"));
  };
  for (Row row = 0; row < sheet.size(); ++row) {
    const auto refuse = [&](const char* problem) { fail(sheet.origin->place(row), ": the track ", problem); };
    if (number(0, row) < 1) refuse("has the label 0 or less, which stands for no parent; labels start at 1");
    if (number(2, row) < number(1, row)) refuse("ends before it begins");
  }
  for (const std::size_t field : {0U, 3U}) {
    sheet.columns[field].text =
        make_text_list(sheet.size(), [&](Row row) { return number_text(number(field, row)); });
  }
  return sheet;
}

}  // namespace hmtree::detail::io
