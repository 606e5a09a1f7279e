// A decoded file and the format that its content shows.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/newick/newick.hpp"
#include "hmtree/io/newick/nexus.hpp"
#include "hmtree/io/optional/formats.hpp"
#include "hmtree/io/parse/ctc.hpp"
#include "hmtree/io/parse/header.hpp"
#include "hmtree/io/parse/read_sheet.hpp"
#include "hmtree/io/parse/subheaders.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

enum class Format { table, ctc, xml, newick, nexus };

/// Among several files, one may lack a column or a sheet that an option names for others.
struct Company {
  bool is_alone = true;
  bool follows_workbook = false;
};

class InputFile {
 public:
  InputFile(std::string bytes, std::string name, ReadOptions options, Company company, Notes& notes)
      : name_(std::move(name)), is_alone_(company.is_alone) {
    if (contains("\"\n\r", options.delimiter)) fail(name_, ": the delimiter cannot be a quote or a line end");
    const std::size_t packed = bytes.size();
    if (bytes.starts_with(kGzipSignature)) bytes = gunzip(bytes, name_);
    is_workbook_ = bytes.starts_with(kZipSignature);
    if (is_workbook_) {
      options.delimiter = ',';
      options.encoding.clear();
      const auto is_known = [&](std::string_view text) {
        return find_known_header(text, options).has_value();
      };
      bytes = read_workbook(bytes, packed, name_, options, company.follows_workbook, is_known, notes);
    }
    text_ = decode_text(std::move(bytes), name_, options.encoding, notes);
    format_ = recognise(options);
    if ((is_table() || format_ == Format::ctc) && !text_.ends_with('\n')) {
      notes.push_back(concat(name_, ':', line_at(text_, text_.size()),
                             ": the last line has no line end; check that the file is not cut off"));
    }
  }

  const std::string& name() const { return name_; }
  std::string_view text() const { return text_; }
  Format format() const { return format_; }
  const TableLayout& layout() const { return *layout_; }
  bool is_table() const { return format_ == Format::table; }
  bool is_workbook() const { return is_workbook_; }
  /// Whether a table has nothing below its header.
  bool lacks_rows() const {
    RecordReader rows(text().substr(header_.offset), header_.delimiter, header_.line);
    return !rows.next() || !rows.next();
  }

  /// Why a table cannot be read as lineages by itself, or nothing.
  std::string refusal(const ReadOptions& options) const {
    const Names& names = header_.names;
    const std::string place = concat(name_, ':', header_.line, ": ");
    if (!is_table() || stands_alone(*layout_)) return {};
    if (layout_->content == Content::nodes && (names.size() < 2 || parse_number(names[0]))) {
      std::string_view rest = text().substr(header_.offset);
      return concat(place, "the line ", shown(take_line(rest)),
                    " is not a header with id and parent columns, ",
                    "nor the start of a Newick, NEXUS or Cell Tracking Challenge file");
    }
    return place + what_header_lacks(names, *layout_, options);
  }

  /// Frees the text, since it and what is read from it would together double the memory.
  std::string take_text() { return std::exchange(text_, {}); }

  Table take_table(const ReadOptions& options, Notes& notes) {
    if (is_table()) return read_table(take_text(), name_, header_, *layout_, notes);
    return {read_ctc_sheet(take_text(), name_, header_, options.decimal_mark, notes), layout_};
  }

 private:
  /// The ids may be the names of the rows, above which there is nothing to recognise.
  const TableLayout* layout_of(const Header& header, std::string_view text,
                               const ReadOptions& options) const {
    if (const TableLayout* layout = find_layout(header.names, options)) return layout;
    ReadOptions own{.id_column = options.id_column,
                    .parent_column = options.parent_column,
                    .descent_ids = options.descent_ids};
    for (std::string* chosen : {&own.id_column, &own.parent_column}) {
      if (is_alone_ || chosen->empty() || has_role(header.names, *chosen, {})) continue;
      chosen->clear();
      return layout_of(header, text, own);
    }
    if (header.names.empty() || !has_role(header.names, options.parent_column, kParentNames)) return nullptr;
    const bool has_names = names_rows(header.names[0]) || has_row_names(text, header);
    return has_names && !holds_number(header.names) ? &kParentColumn : nullptr;
  }

  /// A title may start like a tree, and a tree's labels may read like a header.
  std::optional<Header> find_known_header(std::string_view text, const ReadOptions& options) const {
    const bool may_be_tree = resembles_newick(text);
    return find_header(text, options.delimiter, [&](const Header& header) {
      if ((may_be_tree && contains_any(header.names.front(), "([")) || is_row_of_groups(header, text))
        return false;
      const TableLayout* layout = layout_of(header, text, options);
      // A title may well hold "from" and "to".
      return layout && (layout != &kEdgeList || (!may_be_tree && heads_rows(header, text)));
    });
  }

  Format recognise(const ReadOptions& options) {
    const std::string_view start = trim(text_);
    if (is_nexus(start)) return Format::nexus;
    if (start.starts_with("<?xml") || start.starts_with("<TrackMate")) {
      return found(Format::xml, kTrackMateSpots);
    }
    std::optional<Header> header = find_known_header(text_, options);
    if (!header) {
      if (start.starts_with('{')) fail(name_, ": the file is JSON, as a model is, and not lineage data");
      if (start.starts_with('<') && !start.ends_with(';')) return found(Format::xml, kTrackMateSpots);
      const std::string_view body = below_tree_like_title(start);
      const bool is_tree = resembles_newick(start) && !guess_header(body, options.delimiter);
      if (const auto tracks = body.empty() ? std::nullopt : find_ctc_header(text_, options.delimiter)) {
        header_ = *tracks;
        return found(Format::ctc, kChallenge);
      }
      if (is_tree) return Format::newick;
    }
    header_ = header ? *header : find_other_header(options);
    const TableLayout* layout = layout_of(header_, text_, options);
    return found(Format::table, layout ? *layout : kOtherTable);
  }

  Format found(Format format, const TableLayout& layout) {
    layout_ = &layout;
    return format;
  }

  /// The header of a table of nodes or measurements, or of a lineage table whose columns have unknown names.
  Header find_other_header(const ReadOptions& options) const {
    const std::optional<Header> named = find_header(text_, options.delimiter, [&](const Header& header) {
      return (has_role(header.names, options.label_column, kLabelNames) ||
              (header.delimiter != ' ' && has_role(header.names, {}, "file filename") &&
               heads_rows(header, text_))) &&
             (!options.label_column.empty() || !holds_number(header.names));
    });
    std::optional<Header> guess = guess_header(text_, options.delimiter);
    if (!guess) {
      guess = search_lines(text_, delimiters_to_try(options.delimiter), [](const Header&) { return true; });
    }
    if (!guess) return {};
    const bool is_near = named && named->line <= guess->line + 1;  // The guess may be a row of group names.
    return is_near && (named->delimiter != ' ' || guess->names.size() < 2) ? *named : *guess;
  }

  std::string name_;
  bool is_alone_;
  std::string text_;
  bool is_workbook_ = false;
  Header header_;
  const TableLayout* layout_ = &kOtherTable;
  Format format_ = Format::table;
};

}  // namespace hmtree::detail::io
