// Reads lineages from any supported file, recognising the format by content.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/input_file.hpp"
#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/newick/newick.hpp"
#include "hmtree/io/newick/nexus.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/cell_table.hpp"
#include "hmtree/io/table/join.hpp"
#include "hmtree/io/text.hpp"
#include "hmtree/io/tracks/ctc.hpp"
#include "hmtree/io/tracks/frame_table.hpp"
#include "hmtree/io/tracks/trackmate.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {
namespace detail::io {

/// An option that has no meaning for the lineages in `file` may have been taken for another.
inline void note_unused_options(const InputFile& file, bool is_joined, const ReadOptions& options,
                                Notes& notes) {
  const auto note = [&](bool is_given, bool is_used, const char* option, const char* purpose) {
    if (is_given && !is_used) {
      notes.push_back(concat(file.name(), ": ", option, " has no effect; it is for ", purpose));
    }
  };
  const bool has_links = file.format() == Format::lineage_table;
  const bool has_tracks =
      file.format() == Format::ctc || file.format() == Format::spots || !options.frames_column.empty();
  note(!options.id_column.empty(), has_links, "--id-column", "a lineage table");
  note(!options.parent_column.empty(), has_links, "--parent-column", "a lineage table");
  note(!options.tree_column.empty(), has_links || is_joined, "--tree-column",
       "a lineage table or a joined one");
  note(!options.label_column.empty(), is_joined, "--label-column", "a joined table");
  note(options.keep_lone_children, has_tracks, "--keep-lone-children", "tracks and frames");
}

inline Cells read_one_file(InputFile& file, const ReadOptions& options, Notes& notes) {
  if (!options.frames_column.empty() && !file.is_table()) {
    fail(file.name(), ": a frames column, ", shown(options.frames_column),
         ", was named, but the file is not a table");
  }
  if (file.format() == Format::nexus) return NexusReader(file.text(), file.name()).read(notes);
  if (file.format() == Format::newick) return read_newick(file.text(), file.name(), notes);
  if (file.format() == Format::ctc) {
    return read_ctc(file.text(), file.name(), options.keep_lone_children, notes);
  }
  if (file.format() != Format::lineage_table) file.refuse_header(options);
  Sheet sheet = file.take_sheet(notes);
  return options.frames_column.empty() ? read_cell_table(std::move(sheet), options, notes)
                                       : read_frame_table(std::move(sheet), options, notes);
}

/// TrackMate's spots and edges, or lineages and measurements, in either order.
inline Cells read_two_files(InputFile& first, InputFile& second, const ReadOptions& options, Notes& notes) {
  const bool holds_no_lineages = first.is_table() && first.format() != Format::lineage_table;
  const bool is_reversed = second.format() != Format::edges &&
                           (first.format() == Format::edges || (first.is_table() && !second.is_table()) ||
                            (holds_no_lineages && second.format() == Format::lineage_table));
  InputFile& main = is_reversed ? second : first;
  InputFile& other = is_reversed ? first : second;
  note_unused_options(main, other.format() != Format::edges, options, notes);

  if (other.format() == Format::edges) {
    if (!main.is_table() || !is_spots_header(main.column_names())) {
      fail(main.name(), ": the TrackMate edges in ", other.name(),
           " need a table of spots, with columns ID and FRAME");
    }
    Sheet spots = main.take_sheet(notes);
    return read_trackmate(std::move(spots), other.take_sheet(notes), options, notes);
  }
  if (!other.is_table()) {
    fail(other.name(),
         ": a second file must be TrackMate's other table or a table of measurements, but this one ",
         "holds lineages, as ", main.name(), " does");
  }
  Cells cells = read_one_file(main, options, notes);
  join_measurements(cells, other.take_sheet(notes), options, notes);
  return cells;
}

inline LineageTable read_all(std::string bytes, const std::string& name, const ReadOptions& options) {
  Notes notes;
  InputFile first(std::move(bytes), name, options, notes);
  Cells cells;
  if (options.second_file.empty()) {
    note_unused_options(first, false, options, notes);
    cells = read_one_file(first, options, notes);
  } else {
    InputFile second(read_bytes(options.second_file), options.second_file.string(), options, notes);
    cells = read_two_files(first, second, options, notes);
  }
  return TableAccess::make(std::move(cells), std::move(notes));
}

}  // namespace detail::io

/// Reads a lineage table, a per-frame table, a Cell Tracking Challenge track file, TrackMate's spots and
/// edges, or Newick, NHX or NEXUS trees. The content decides which, and `path` may be a pipe.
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
