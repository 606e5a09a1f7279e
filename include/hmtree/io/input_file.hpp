// A decoded file and the format that its content shows.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/newick/newick.hpp"
#include "hmtree/io/newick/nexus.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/header.hpp"
#include "hmtree/io/table/links.hpp"
#include "hmtree/io/table/sheet.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/io/tracks/ctc.hpp"
#include "hmtree/io/tracks/trackmate.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// `spots` and `edges` are TrackMate's. `other_table` is whatever fits nothing else, and may hold
/// measurements.
enum class Format { lineage_table, spots, edges, other_table, ctc, newick, nexus };

/// Every table has a header, even if only a guessed one, and no other format has.
class InputFile {
 public:
  InputFile(std::string bytes, std::string name, const ReadOptions& options, Notes& notes)
      : name_(std::move(name)), text_(decode_text(std::move(bytes), name_, options.encoding, notes)) {
    if (contains("\"\n\r", options.delimiter)) fail(name_, ": the delimiter cannot be a quote or a line end");
    format_ = recognise(options);
    if ((is_table() || format_ == Format::ctc) && !text_.ends_with('\n')) {
      notes.push_back(concat(name_, ':', line_at(text_, text_.size()),
                             ": the last line has no line end; check that the file is not cut off"));
    }
  }

  const std::string& name() const { return name_; }
  std::string_view text() const { return text_; }
  Format format() const { return format_; }
  bool is_table() const { return header_.has_value(); }
  Names column_names() const { return header_ ? header_->names : Names(); }

  /// Says why a table cannot be read as lineages by itself.
  [[noreturn]] void refuse_header(const ReadOptions& options) const {
    const Names names = column_names();
    const std::string place = concat(name_, ':', header_ ? header_->line : 1, ": ");
    if (format_ == Format::edges) {
      fail(place, "these are TrackMate edges; give the table of spots as a second file");
    }
    if (names.size() < 2 || parse_number(names[0])) {
      fail(place, "the line ", shown(header_line(header_.value_or(Header()))),
           " is not a header with id and parent columns, "
           "nor the start of a Newick, NEXUS or Cell Tracking Challenge file");
    }
    for (const std::string& chosen : {options.id_column, options.parent_column}) {
      if (!chosen.empty() && !has_role(names, chosen, {})) fail(place, unknown_column(chosen, names));
    }
    const char* const hint = "; if these are TrackMate spots, give the table of edges as a second file";
    const bool has_parents = has_role(names, options.parent_column, kParentNames);
    fail(place, missing_role(names, has_parents ? "id" : "parent"), format_ == Format::spots ? hint : "");
  }

  /// The table that the file holds. The text is freed, since the two together would double the memory.
  Sheet take_sheet(Notes& notes) {
    const std::string text = std::exchange(text_, {});
    const bool is_trackmate = format_ == Format::spots || format_ == Format::edges;
    return is_trackmate ? read_trackmate_sheet(text, name_, *header_, notes)
                        : read_sheet(text, name_, *header_, notes);
  }

 private:
  Format recognise(const ReadOptions& options) {
    if (is_nexus(text_)) return Format::nexus;
    if (is_ctc(text_)) return Format::ctc;
    // A title may start like a tree, and a tree's labels may read like a header.
    const bool may_be_tree = resembles_newick(text_);
    const std::optional<Header> header = find_header(text_, options.delimiter, [&](const Names& names) {
      if (may_be_tree && contains_any(names.front(), "([")) return false;
      return is_lineage_header(names, options) || is_edges_header(names) || is_spots_header(names);
    });
    if (may_be_tree && !header) return Format::newick;
    if (!header) {
      refuse_markup();
      header_ = find_other_header(options);
      return Format::other_table;
    }
    header_ = header;
    if (is_lineage_header(header->names, options)) return Format::lineage_table;
    return is_edges_header(header->names) ? Format::edges : Format::spots;
  }

  std::string_view header_line(const Header& header) const {
    std::string_view rest = text().substr(header.offset);
    return take_line(rest);
  }

  /// The header of a table of measurements, or of a lineage table whose columns have unknown names.
  Header find_other_header(const ReadOptions& options) const {
    const std::optional<Header> header = find_header(text_, options.delimiter, [&](const Names& names) {
      return has_role(names, options.label_column, kLabelNames) &&
             (!options.label_column.empty() || !holds_number(names));
    });
    Header guess = guess_header(text_, options.delimiter);
    const bool is_near = header && header->line <= guess.line + 1;  // The guess may be a row of group names.
    return is_near && (header->delimiter != ' ' || guess.names.size() < 2) ? *header : guess;
  }

  void refuse_markup() const {
    const std::string_view start = trim(text_);
    if (start.starts_with('{')) fail(name_, ": the file is JSON, as a model is, and not lineage data");
    if (start.starts_with('<')) {
      fail(name_, ": the file is XML; from TrackMate, export spots and edges as CSV");
    }
  }

  std::string name_;
  std::string text_;
  std::optional<Header> header_;
  Format format_ = Format::other_table;
};

}  // namespace hmtree::detail::io
