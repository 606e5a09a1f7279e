// Reads lineages from any supported file, recognising the format by content.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/input_file.hpp"
#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/newick/newick.hpp"
#include "hmtree/io/newick/nexus.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/join.hpp"
#include "hmtree/io/table/linked_table.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {
namespace detail::io {

/// An option that has no meaning for the lineages in `file` may have been taken for another. It is noted
/// and cleared, unless the join may use it.
inline ReadOptions options_for(const InputFile& file, const InputFile* joined, ReadOptions options,
                               Notes& notes) {
  const auto check = [&]<class Value>(Value& value, bool is_used, const char* option, const char* purpose) {
    if (is_used || std::exchange(value, {}) == Value{} || purpose == nullptr) return;
    notes.push_back(concat(file.name(), ": ", option, " has no effect; it is for ", purpose));
  };
  const bool is_table = file.is_table();
  const bool has_parents = is_table && !file.layout().parent.empty();
  if (joined && !has_role(file.column_names(), options.frames_column, {}) &&
      has_role(joined->column_names(), options.frames_column, {})) {
    options.frames_column.clear();
  }
  if (!options.frames_column.empty() && !is_table && file.format() != Format::xml) {
    fail(file.name(), ": a frames column, ", shown(options.frames_column),
         ", was named, but the file is not a table");
  }
  const bool has_tracks = !file.layout().tracker.empty() || !options.frames_column.empty() ||
                          (!joined && !options.second_file.empty());
  check(options.id_column, is_table, "--id-column", "a lineage table");
  check(options.parent_column, has_parents, "--parent-column", "a table with a parent column");
  check(options.tree_column, is_table, "--tree-column", joined ? nullptr : "a lineage table or a joined one");
  check(options.label_column, joined != nullptr, "--label-column", "a joined table");
  check(options.descent_ids, is_table, "--descent-ids", "a table");
  check(options.outside_parents, has_parents || file.format() == Format::ctc, "--outside-parents",
        "a table with a parent column");
  check(options.keep_lone_children, has_tracks, "--keep-lone-children", "tracks and frames");
  check(options.join_lone_children, has_tracks, "--join-lone-children", "tracks and frames");
  return options;
}

inline Cells read_one_file(InputFile& file, const ReadOptions& options, Notes& notes) {
  if (file.format() == Format::nexus) return NexusReader(file.text(), file.name()).read(notes);
  if (file.format() == Format::newick) return read_newick(file.text(), file.name(), notes);
  if (file.format() == Format::xml) {
    auto [spots, edges] = read_trackmate_xml(file.take_text(), file.name(), notes);
    return LinkedTableReader(std::move(spots), std::move(edges), options, notes).read();
  }
  if (!file.holds_lineages()) file.refuse_header(options);
  return LinkedTableReader(file.take_table(options, notes), std::nullopt, options, notes).read();
}

/// Whether `edges` link the rows of `nodes`, rather than one holding lineages and the other measurements.
inline bool are_nodes_and_edges(const InputFile& nodes, const InputFile& edges, const ReadOptions& options) {
  if (!edges.is_table()) return false;
  const Names names = edges.column_names();
  const Holds others = nodes.layout().holds;
  if (&edges.layout() == &kParentColumn) {  // A list of parents and children is edges only between frames.
    return nodes.is_table() && others == Holds::nodes &&
           is_among(likeliest_name(names, kIdNames), kChildList.id) &&
           has_role(nodes.column_names(), options.frames_column, kFrameNames) &&
           !has_role(names, options.frames_column, kFrameNames);
  }
  if (edges.layout().holds != Holds::edges) return false;
  const bool are_nodes = nodes.is_table() && others != Holds::edges;
  if (edges.layout().tracker.empty()) {  // "source" and "target" may be measurements of labelled cells.
    return are_nodes && (others == Holds::nodes || !has_role(names, options.label_column, kLabelNames));
  }
  if (are_nodes) return true;
  fail(nodes.name(), ": the ", edges.layout().tracker, " edges in ", edges.name(),
       " need a table of spots, with ids and frames");
}

/// Nodes and edges, or lineages and measurements, in either order.
inline Cells read_two_files(InputFile& first, InputFile& second, const ReadOptions& options, Notes& notes) {
  for (const auto& [nodes, edges] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    if (!are_nodes_and_edges(*nodes, *edges, options)) continue;
    const ReadOptions own = options_for(*nodes, nullptr, options, notes);
    Table node_table = nodes->take_table(options, notes);
    Table edge_table = edges->take_table(options, notes);
    if (node_table.layout->holds != Holds::nodes) node_table.layout = &kOtherTable;
    if (edge_table.layout->holds != Holds::edges) edge_table.layout = &kChildList;
    return LinkedTableReader(std::move(node_table), std::move(edge_table), own, notes).read();
  }
  const auto rank = [](const InputFile& file) {
    return !file.is_table() ? 2 : file.layout().holds == Holds::lineages ? 1 : 0;
  };
  InputFile& main = rank(second) > rank(first) ? second : first;
  InputFile& other = &main == &first ? second : first;
  if (!other.is_table()) {
    fail(other.name(), ": a second file must be a table of nodes, edges or measurements, but this one ",
         "holds lineages, as ", main.name(), " does");
  }
  Cells cells = read_one_file(main, options_for(main, &other, options, notes), notes);
  Join(cells, other.take_table(options, notes).sheet, options, notes).add_columns();
  return cells;
}

inline LineageTable read_all(std::string bytes, const std::string& name, const ReadOptions& options) {
  if (options.keep_lone_children && options.join_lone_children) {
    fail(name, ": lone children cannot be both kept apart and joined");
  }
  Notes notes;
  InputFile first(std::move(bytes), name, options, notes);
  bool has_workbook = first.is_workbook();
  Cells cells;
  if (options.second_file.empty()) {
    cells = read_one_file(first, options_for(first, nullptr, options, notes), notes);
  } else {
    ReadOptions own = options;
    if (has_workbook) own.sheet.clear();
    InputFile second(read_bytes(options.second_file), options.second_file.string(), own, notes);
    has_workbook = has_workbook || second.is_workbook();
    cells = read_two_files(first, second, options, notes);
  }
  if (!options.sheet.empty() && !has_workbook) {
    notes.push_back(name + ": --sheet has no effect; it is for a workbook");
  }
  refuse_unmet_summaries(cells.columns, options, name);
  return TableAccess::make(std::move(cells), std::move(notes));
}

}  // namespace detail::io

/// Reads a lineage table, a tracker's export, or Newick, NHX or NEXUS trees. The content decides which, and
/// `path` may be a pipe. XML, .xlsx and gzip need HMTREE_ALL_FORMATS, with pugixml, minizip and zlib.
///
/// Bad input is an Error that names the file, the line, the value and the rule. Whatever had to be guessed or
/// skipped is in the result's notes().
inline LineageTable read_lineages(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::io::read_all(detail::io::read_bytes(path), path.string(), options);
}

/// As read_lineages, from the bytes of a file. Messages call the file `name`.
inline LineageTable parse_lineages(std::string_view bytes, const std::string& name,
                                   const ReadOptions& options = {}) {
  return detail::io::read_all(std::string(bytes), name, options);
}

}  // namespace hmtree
