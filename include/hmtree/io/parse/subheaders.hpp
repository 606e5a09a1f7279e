// The rows of further names and of units that TrackMate and Mastodon write below a header.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/parse/header.hpp"
#include "hmtree/io/parse/read_sheet.hpp"
#include "hmtree/io/parse/record_reader.hpp"

namespace hmtree::detail::io {

/// Mastodon names a column in two rows, as "Spot position" above "X". The second starts with an empty field.
inline void complete_names(Header& header, std::string_view text) {
  RecordReader below(text.substr(header.offset), header.delimiter, header.line);
  if (!below.next() || !below.next() || below.line() != header.line + 1 || !below.fields()[0].empty()) return;
  for (std::size_t i = 0; i < std::min(header.names.size(), below.fields().size()); ++i) {
    const std::string_view rest = below.fields()[i];
    if (!rest.empty() && !rest.starts_with('(') && rest != header.names[i]) {
      header.names[i] += concat(' ', rest);
    }
  }
}

/// Up to three rows are skipped whose id is empty or is one more name for that column.
inline Table read_table(std::string_view text, const std::string& file, Header header,
                        const TableLayout& layout, Notes& notes) {
  if (layout.subheader == Subheader::rest_of_names) complete_names(header, text);
  const Names& names = header.names;
  const auto key = static_cast<std::size_t>(
      std::find(names.begin(), names.end(), likeliest_name(names, layout.id)) - names.begin());
  int rows_left = layout.subheader == Subheader::none ? 0 : 3;
  const auto is_subheader = [&](const RecordReader& row) {
    if (rows_left == 0 || key >= row.fields().size()) return false;
    const std::string id(row.fields()[key]);
    const bool may_be_data = layout.subheader == Subheader::other_names && holds_number(row.fields());
    const bool is_skipped = !may_be_data && (id.empty() || is_among(id, layout.id));
    rows_left = is_skipped ? rows_left - 1 : 0;
    return is_skipped;
  };
  return {read_sheet(text, file, header, notes, is_subheader), &layout};
}

}  // namespace hmtree::detail::io
