// The stage that turns a file into trees or a table of columns.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/layout/layouts.hpp"
#include "hmtree/io/parse/input_file.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// What one file holds: `trees`, or a `table`, which may have `edges`.
struct Source {
  std::string name;
  Format format = Format::table;
  /// What it was made from.
  enum class Medium { text, workbook, columns } medium = Medium::text;
  std::optional<Cells> trees{};
  std::optional<Table> table{};
  std::optional<Table> edges{};
  /// Why it is no film by itself, or nothing.
  std::string refusal{};

  bool is_lone_table() const { return format == Format::table && !edges; }
  Names header() const { return table ? table->sheet.names() : Names(); }
};

/// For a film without a division, LapTrack's table of splits has no row, and pandas saves it without a header
/// too.
inline Source no_splits(const std::string& name) {
  const auto origin = std::make_shared<Origin>(Origin{name, {}});
  Sheet sheet{origin,
              {{.name = "parent_track_id", .origin = origin}, {.name = "child_track_id", .origin = origin}},
              ','};
  return {.name = name,
          .table = Table{std::move(sheet), &kLapTrackSplits},
          .refusal = name + ": the file is empty"};
}

inline Source parse_source(std::string bytes, const std::string& name, const ReadOptions& options,
                           Company company, Notes& notes) {
  if (!company.is_alone && (trim(bytes).empty() || trim(bytes) == "\"\"")) return no_splits(name);
  InputFile file(std::move(bytes), name, options, company, notes);
  if (!company.is_alone && &file.layout() == &kLapTrackSplits && file.lacks_rows()) return no_splits(name);
  Source source{.name = name, .format = file.format(), .refusal = file.refusal(options)};
  if (company.is_alone && !source.refusal.empty()) throw Error(source.refusal);

  if (file.format() == Format::nexus) {
    source.trees = NexusReader(file.text(), name).read(notes);
  } else if (file.format() == Format::newick) {
    source.trees = read_newick(file.text(), name, notes);
  } else if (file.format() == Format::xml) {
    std::tie(source.table, source.edges) = read_trackmate_xml(file.take_text(), name, notes);
  } else {
    source.table = file.take_table(options, notes);
    if (file.is_workbook()) source.medium = Source::Medium::workbook;
    for (Column& column : source.table->sheet.columns) column.rounds_labels = file.is_workbook();
  }
  return source;
}

}  // namespace hmtree::detail::io
