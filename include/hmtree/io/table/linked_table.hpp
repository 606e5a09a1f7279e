// The one reader of tables: rows with a key, a link and perhaps a time become cells.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/table/decimal_marks.hpp"
#include "hmtree/io/table/key_columns.hpp"
#include "hmtree/io/table/keys.hpp"
#include "hmtree/io/table/layouts.hpp"
#include "hmtree/io/table/links.hpp"
#include "hmtree/io/table/roots.hpp"
#include "hmtree/io/table/stacked_films.hpp"
#include "hmtree/io/tracks/chaining.hpp"
#include "hmtree/io/tracks/spots.hpp"
#include "hmtree/io/tracks/tracks.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Takes the keys, links the rows by whatever the layout has, and strings any frames into cells.
class LinkedTableReader {
 public:
  /// `edges` link the rows of a table of nodes.
  LinkedTableReader(Table table, std::optional<Table> edges, const ReadOptions& options, Notes& notes)
      : table_(std::move(table)), options_(options), notes_(notes) {
    if (!edges) return;
    keeps_edge_columns_ = layout().tracker.empty() && edges->layout->tracker.empty();
    edges_ = take_edges(*std::move(edges));
  }

  Cells read() && {
    drop_rejected_rows(table_, notes_);
    take_keys();
    settle_decimal_marks(sheet(), options_.decimal_mark, notes_);
    const std::string time = time_column();
    const Ids meaning = meaning_of_ids();
    if (time.empty() || meaning == Ids::spots || !layout().last_frame.empty()) refuse_repeats();
    if (!layout().parent.empty() && layout().tracker.empty()) {
      note_reading_of_zero(*keys_, relatives_[0], is_edge_list_, !time.empty(), notes_);
    }
    if (time.empty()) return read_cells();

    const Times times = take_times(table_, time);
    std::vector<Row> keys(sheet().size());
    for (Row row = 0; row < keys.size(); ++row) keys[row] = keys_->key_of(row);
    Cells rows = linked_rows(meaning == Ids::spots ? times.first : std::vector<double>());
    if (edges_ && meaning == Ids::spots) {
      drop_default_labels(rows);
      note_broken_tracks(rows, edges_->rest.file(), notes_);
    }
    Tracks tracks(rows, keys, times);
    settle_interval(tracks, time, !options_.frames_column.empty(), sheet().file(), notes_);
    return cells_from_tracks(rows, std::move(tracks), meaning, options_, notes_);
  }

 private:
  Sheet& sheet() { return table_.sheet; }
  const Layout& layout() const { return *table_.layout; }

  void take_keys() {
    relatives_ = take_relatives(table_, options_, notes_);
    const Column* named = edges_ ? &edges_->sources : relatives_.empty() ? nullptr : relatives_.data();
    Column ids = take_ids(table_, named, options_, notes_);
    drop_row_numbers(sheet());
    if (!layout().parent_frame.empty()) prefix_frames(table_, ids, relatives_[0]);
    is_edge_list_ = !layout().parent.empty() && options_.frames_column.empty() &&
                    (layout().holds == Holds::edges || is_among(ids.name, kChildList.id));

    keys_.emplace(std::move(ids));
    if (options_.tree_column.empty()) {
      separate_films(*keys_, sheet(), relatives_, notes_);
    } else {
      keys_->look_within({sheet(), {options_.tree_column}});
    }
    if (!is_edge_list_ || options_.outside_parents) return;
    ids = keys_->ids();
    add_root_rows(sheet(), ids, relatives_[0], *keys_, layout().holds == Holds::edges, notes_);
    const Trees trees(sheet(), keys_->trees().columns());
    keys_.emplace(std::move(ids)).look_within(trees);
  }

  /// Nothing if each row is a cell.
  std::string time_column() {
    if (!options_.frames_column.empty()) return options_.frames_column;
    if (!layout().frame.empty()) return likeliest_name(sheet().names(), layout().frame);
    std::string name = edges_ ? likeliest_name(sheet().names(), kFrameNames) : "";
    if (name.empty() || keys_->first_repeat() != kNoRow || links_spots(edges_->sources)) return name;
    notes_.push_back(concat(sheet().file(), ": took each node as a cell, since most that have children ",
                            "divide; if they are spots, name ", shown(name),
                            " as the frames column (--frames)"));
    return {};
  }

  /// Where the layout does not say, ids that never repeat are spots, and others are what they are called.
  Ids meaning_of_ids() const {
    if (layout().ids != Ids::unstated) return layout().ids;
    if (keys_->first_repeat() == kNoRow) return Ids::spots;
    const std::string names = bare_name(keys_->ids().name + (relatives_.empty() ? "" : relatives_[0].name));
    const auto mentions = [&](const char* word) { return names.find(word) != std::string::npos; };
    const bool are_cells =
        mentions("cell") || mentions("mother") || mentions("daughter") || mentions("child");
    return are_cells && !mentions("track") ? Ids::cells : Ids::fragments;
  }

  void refuse_repeats() {
    const Row row = keys_->first_repeat();
    if (row == kNoRow) return;
    const char* const hint =
        is_edge_list_
            ? ", since a merge is not a tree"
            : ", unless a tree column or a frames column tells the rows apart (--tree-column, --frames)";
    fail(keys_->where(row), " repeats the id of line ", sheet().origin->lines[keys_->key_of(row)],
         "; ids must be unique", layout().tracker.empty() ? hint : "");
  }

  std::vector<Row> link(const std::vector<double>& frames) {
    if (!edges_) {
      if (relatives_.empty()) return link_by_descent(*keys_, notes_);
      if (layout().parent.empty()) return link_by_daughters(*keys_, relatives_);
      return link_by_parents(*keys_, relatives_[0], options_.outside_parents, notes_);
    }
    std::vector<Row> edge_to;
    std::vector<Row> parents = link_by_edges(*keys_, *edges_, frames, edge_to);
    if (keeps_edge_columns_) {
      for (const std::string& name : keys_->trees().columns()) edges_->rest.take(name);
      settle_decimal_marks(edges_->rest, options_.decimal_mark, notes_);
      for (const Column& column : edges_->rest.columns) edge_columns_.push_back(column.select(edge_to));
    }
    return parents;
  }

  /// Uses up the keys and the sheet.
  Cells linked_rows(const std::vector<double>& frames) {
    Cells rows{.parents = link(frames), .origin = sheet().origin};
    relatives_.clear();
    std::move(*keys_).release_to(rows);
    refuse_cycles(rows);
    append_columns(rows, std::move(sheet().columns), notes_);
    append_columns(rows, std::move(edge_columns_), notes_);
    return rows;
  }

  Cells read_cells() {
    Cells cells = linked_rows({});
    // Tree "1_2" with id "3" would be tree "1" with id "2_3".
    if (!cells.prefix_columns.empty()) cells.ids = made_unique(std::move(cells.ids));
    note_row_of_units(cells, notes_);
    note_if_per_frame(cells, notes_);
    return cells;
  }

  Table table_;
  const ReadOptions& options_;
  Notes& notes_;
  std::optional<Edges> edges_;
  bool keeps_edge_columns_ = false;
  bool is_edge_list_ = false;
  std::vector<Column> relatives_;
  std::vector<Column> edge_columns_;
  std::optional<Keys> keys_;
};

}  // namespace hmtree::detail::io
