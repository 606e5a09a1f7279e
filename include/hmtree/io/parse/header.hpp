// Finds a table's header and delimiter below whatever title it has.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/parse/record_reader.hpp"

namespace hmtree::detail::io {

/// The header must be among this many first lines that are not blank.
inline constexpr int kMaxTitleLines = 200;

/// Numbers tell a row of data from a row of names.
template <class Fields>
bool holds_number(const Fields& fields) {
  const auto is_number = [](std::string_view field) {
    return parse_number(field.substr(0, field.find(',')));
  };
  return std::any_of(fields.begin(), fields.end(), is_number);
}

/// A record that may be a table's header.
struct Header {
  std::size_t offset = 0;
  Row line = 1;
  char delimiter = ',';
  Names names{};
  /// The lines above it that are not blank.
  std::size_t title_lines = 0;
  /// Whether the format fixes the names, so that the record is the first row.
  bool is_implied = false;
};

/// Offers each early line, split at each of `delimiters`, to `accept`, and returns the first that it takes.
inline std::optional<Header> search_lines(std::string_view text, std::string_view delimiters,
                                          const std::function<bool(const Header&)>& accept) {
  const std::string_view top = text.substr(0, 1 << 22);  // Bounds the work on a file of very long lines.
  std::string_view rest = top;
  Header header;
  for (; !rest.empty() && header.title_lines < kMaxTitleLines; ++header.line) {
    header.offset = top.size() - rest.size();
    if (take_line(rest).find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
    for (const char delimiter : delimiters) {
      RecordReader reader(top.substr(header.offset), delimiter, header.line);
      if (!reader.next() || !reader.flaw().empty() || reader.line() != header.line) continue;
      header.delimiter = delimiter;
      header.names.assign(reader.fields().begin(), reader.fields().end());
      if (accept(header)) return header;
    }
    ++header.title_lines;
  }
  return std::nullopt;
}

inline std::string delimiters_to_try(char chosen) { return chosen != 0 ? std::string(1, chosen) : ",;\t|"; }

/// The first line that `is_header` takes. `delimiter` is the caller's choice, or 0.
inline std::optional<Header> find_header(std::string_view text, char delimiter,
                                         const std::function<bool(const Header&)>& is_header) {
  const auto accept = [&](const Header& header) { return header.names.size() > 1 && is_header(header); };
  if (auto header = search_lines(text, delimiters_to_try(delimiter), accept)) return header;
  if (delimiter != 0) return std::nullopt;
  // Spaces come last, and not on a line with another delimiter, since any title splits into words.
  return search_lines(text, " ", [&](const Header& header) {
    std::string_view rest = text.substr(header.offset);
    return !contains_any(take_line(rest), ",;") && accept(header);
  });
}

/// Whether a line is as wide as the line below it, as a header is and a title is not.
inline bool heads_rows(const Header& header, std::string_view text) {
  RecordReader reader(text.substr(header.offset), header.delimiter, header.line);
  if (!reader.next() || !reader.next() || header.names[0].starts_with("sep=")) return false;
  const std::size_t width = header.names.size();
  if (reader.fields().size() == width + 1) {  // R leaves out the field above its row names.
    return header.delimiter != ',' && holds_number(reader.fields()) && !holds_number(header.names);
  }
  const bool is_padded_title = width > 1 && (header.names[1].empty() || header.names[1] == header.names[0]);
  return width > 1 && !is_padded_title && reader.fields().size() == width;
}

/// Whether a line is the upper of two header rows: merged cells repeat its names sideways, and its first one
/// downwards.
inline bool is_row_of_groups(const Header& header, std::string_view text) {
  const auto is_repeated = [](const std::string& a, const std::string& b) { return !a.empty() && a == b; };
  if (std::adjacent_find(header.names.begin(), header.names.end(), is_repeated) == header.names.end())
    return false;
  RecordReader reader(text.substr(header.offset), header.delimiter, header.line);
  return reader.next() && reader.next() && reader.fields()[0] == header.names[0];
}

/// The likeliest header when no names are recognised.
inline std::optional<Header> guess_header(std::string_view text, char delimiter) {
  const auto accept = [&](const Header& header) {
    // Only quotes, as R writes them, tell names between spaces from the words of a title.
    return (header.delimiter != ' ' || delimiter == ' ' || text[header.offset] == '"') &&
           heads_rows(header, text);
  };
  if (auto header = search_lines(text, delimiters_to_try(delimiter), accept)) return header;
  return delimiter == 0 ? search_lines(text, " ", accept) : std::nullopt;
}

}  // namespace hmtree::detail::io
