// The stage that adds the columns of a table to cells, matching its rows by label.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/decimal_marks.hpp"
#include "hmtree/io/core/groups.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/join/join_key.hpp"
#include "hmtree/io/join/tree_numbers.hpp"
#include "hmtree/io/read_options.hpp"
#include "hmtree/io/tracks/summaries.hpp"
#include "hmtree/io/tracks/tracks.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A table less its labels, and the rows of each cell in it.
struct Match {
  Sheet sheet;
  Groups rows;
  /// Empty if each label has one row.
  std::vector<double> frames;
};

/// Matches rows with the parts of cells. The rows of one label are its frames, and the first is their key.
class Matcher {
 public:
  Matcher(const Cells& cells, Sheet sheet, const ReadOptions& options, Notes& notes)
      : cells_(cells),
        sheet_(std::move(sheet)),
        options_(options),
        notes_(notes),
        parts_(cells.parts),
        part_ids_(cells.part_ids) {}

  Match match() && {
    take_labels();
    drop_row_numbers(sheet_);
    settle_decimal_marks(sheet_, options_.decimal_mark, notes_);
    gather_frames();
    // A row that describes a whole track says nothing about the cell that continues it.
    if (parts_.empty() || (frames_.empty() && cells_.id_subject != "spot")) take_cells_as_parts();
    Groups rows = rows_of_cells(match_parts());
    review(rows);
    if (inner_labels_ == InnerLabels::names_or_supports && !cells_.id_subject) note_inner_match(rows);
    return {std::move(sheet_), std::move(rows), std::move(frames_)};
  }

 private:
  void take_labels() {
    if (cells_.parts.empty()) inner_labels_ = meaning_of_inner_labels(cells_, labels_in(cells_, "label"));
    cell_labels_ = labels_that_name(cells_, inner_labels_ == InnerLabels::supports);
    const Names& prefix = cells_.prefix_columns;
    const auto is_here = [&](const std::string& name) {
      return !columns_named(sheet_.columns, name).empty();
    };
    const Trees prefixes(sheet_, std::all_of(prefix.begin(), prefix.end(), is_here) ? prefix : Names());
    for (const std::string& name : prefixes.columns()) {
      if (const Column* own = column_of(cells_, name))
        tree_number_shift(sheet_.column(name), cells_, *own, notes_);
    }

    labels_ = sheet_.take_labels(options_.label_column.empty()
                                     ? find_label_column(sheet_, cells_, cell_labels_, prefixes, notes_)
                                     : options_.label_column);
    refuse_missing(labels_, "label");
    if (!frames_name().empty()) unify_ids(labels_.text);
    if (cells_.are_ids_per_frame && !contains(labels_.text[0], '_')) prefix_frames();
    if (inner_labels_ == InnerLabels::supports) {
      notes_.push_back(concat(cells_.origin->file, ": took the numbers on inner nodes as support values, ",
                              "not labels; to join rows to those nodes, give their ids in a column \"id\""));
    }
    if (!prefixes.columns().empty() && TextIndex(cells_.ids).find(labels_.text[0]) == kNoRow) {
      prefix_labels(prefixes);
    } else {
      take_trees();
    }
  }

  /// The column of frames, or nothing.
  std::string frames_name() const {
    if (has_role(sheet_.names(), options_.frames_column, {})) return options_.frames_column;
    const std::string images =
        cells_.are_ids_per_frame ? likeliest_name(sheet_.names(), kCellProfiler.frame) : "";
    return images.empty() ? likeliest_name(sheet_.names(), kFrameNames) : images;
  }

  void prefix_frames() {
    const std::string name = frames_name();
    if (name.empty())
      fail(sheet_.file(), ": the labels in ", cells_.origin->file,
           " start again in every frame, so the table needs a column \"frame\"");
    const Column frames = sheet_.take_labels(name);
    labels_.text = make_text_list(sheet_.size(),
                                  [&](Row row) { return id_in_frame(labels_.text[row], frames.text[row]); });
  }

  /// Where the cells' ids have gained their trees as a prefix, all labels must too.
  void prefix_labels(const Trees& row_trees) {
    const auto prefix = [](TextList& labels, const Trees& trees) {
      labels = make_text_list(labels.size(), [&](Row row) {
        return labels[row].empty() ? "" : trees.prefixed(plain_id(labels[row]), row);
      });
    };
    prefix(labels_.text, row_trees);
    prefix(cell_labels_, {cells_.columns, row_trees.columns(), cells_.origin->file});
    for (const std::string& name : row_trees.columns()) sheet_.take(name);
  }

  /// A column such as "clone" may be a measurement. Unless asked for, it is a key only if labels repeat.
  void take_trees() {
    const std::string name =
        options_.tree_column.empty() ? likeliest_name(sheet_.names(), kTreeNames) : options_.tree_column;
    const Column* own = column_of(cells_, "tree");
    if (name.empty() || !own) return;
    if (options_.tree_column.empty() && !bare_name(name).starts_with("tree") &&
        TextIndex(labels_.text).first_repeat() == kNoRow)
      return;
    const Column trees = sheet_.take_labels(name);
    const int shift = tree_number_shift(trees, cells_, *own, notes_);
    trees_ = shift == 0 ? trees.text : make_text_list(trees.size(), [&](Row row) {
      return number_text(trees.number(row).value_or(kMissing) + shift);
    });
  }

  /// Each of `labels` within its tree, if the join has trees.
  TextList spelled(const TextList& labels, const TextList& trees, bool loosely) const {
    return make_text_list(labels.size(), [&](Row row) {
      std::string label = loosely ? loose_label(labels[row]) : std::string(labels[row]);
      return trees_.size() > 0 && !label.empty() ? concat(plain_id(trees[row]), kKeySeparator, label) : label;
    });
  }

  void gather_frames() {
    const TextIndex index(spelled(labels_.text, trees_, false));
    std::vector<Row> keys(sheet_.size());
    for (Row row = 0; row < sheet_.size(); ++row) keys[row] = index.find(index.keys()[row]);
    const std::string name = frames_name();
    if (index.first_repeat() != kNoRow && !name.empty()) frames_ = frame_numbers(sheet_.take(name));

    by_label_ = Groups(keys, frames_.empty() ? std::vector<double>(keys.size()) : frames_);
    for (Row key = 0; key < by_label_.size(); ++key) {
      const auto rows = by_label_[key];
      const auto repeat = std::adjacent_find(rows.begin(), rows.end(), [&](Row a, Row b) {
        return frames_.empty() || frames_[a] == frames_[b];
      });
      if (repeat == rows.end()) continue;
      fail(labels_.complaint(repeat[1],
                             concat("repeats ", sheet_.origin->line(repeat[0]),
                                    "; labels must be unique, unless a tree column or a frames ",
                                    "column tells the rows apart (`tree_column`, `frames_column`)")));
    }
    if (!frames_.empty() && name != options_.frames_column) review_frames(index, name);
  }

  /// A label with several rows may also be a slip, in a table that merely has a time among its columns.
  void review_frames(const TextIndex& labels, const std::string& name) const {
    std::ptrdiff_t lead = 0;
    for (Row key = 0; key < by_label_.size(); ++key) {
      if (!by_label_[key].empty()) lead += by_label_[key].size() > 1 ? 1 : -1;
    }
    const Row repeat = labels.first_repeat();
    const std::string problem = labels_.complaint(
        repeat, concat("repeats ", sheet_.origin->line(labels.find(labels.keys()[repeat]))));
    if (cells_.parts.empty() && lead < 0) {
      fail(problem, ", but most labels have one row; remove one, or to average them give ", shown(name),
           " as `frames_column`");
    }
    if (cells_.parts.empty() || !is_among(name, kFrameNumberNames)) {
      notes_.push_back(concat(problem, ", so the rows of a label are taken as its frames, by ", shown(name),
                              ", and averaged"));
    }
  }

  void take_cells_as_parts() {
    const std::vector<Row> children = count_children(cells_.parents);
    const bool skips_inner = inner_labels_ == InnerLabels::supports && bare_name(labels_.name) != "id";
    part_ids_ = make_text_list(
        cells_.size(), [&](Row cell) { return skips_inner && children[cell] > 0 ? "" : cells_.ids[cell]; });
    parts_.clear();
    for (Row cell = 0; cell < cells_.size(); ++cell) parts_.push_back({cell, -kForever, kForever});
  }

  /// The key of each part, or kNoRow. Labels, ids and then looser spellings each get the keys still unused.
  std::vector<Row> match_parts() const {
    std::vector<Row> owners;
    for (const Cells::Part& part : parts_) owners.push_back(part.cell);
    const TextList trees = trees_.size() > 0 ? labels_in(cells_, "tree").select(owners) : TextList();
    std::array names = {cell_labels_.select(owners), part_ids_};
    if (subject_of(labels_.name) == cells_.id_subject) std::swap(names[0], names[1]);
    const TextList keys = make_text_list(
        sheet_.size(), [&](Row row) { return by_label_[row].empty() ? "" : labels_.text[row]; });

    std::vector<Row> matches(owners.size(), kNoRow);
    std::vector<bool> is_used(keys.size());
    for (const bool loosely : {false, true}) {
      const TextIndex index(spelled(keys, trees_, loosely));
      for (const TextList& list : names) {
        const TextList wanted = spelled(list, trees, loosely);
        const std::vector<bool> was_used = is_used;
        for (Row part = 0; part < wanted.size(); ++part) {
          const Row key = matches[part] == kNoRow ? index.find(wanted[part]) : kNoRow;
          if (key == kNoRow || was_used[key] || index.is_repeated(key)) continue;
          matches[part] = key;
          is_used[key] = true;
        }
      }
    }
    return matches;
  }

  Groups rows_of_cells(const std::vector<Row>& matches) const {
    Groups rows;
    for (std::size_t i = 0; i < matches.size(); ++i) {
      const Cells::Part& part = parts_[i];
      if (part.cell == rows.size()) rows.start_group();
      if (matches[i] == kNoRow) continue;
      for (const Row row : by_label_[matches[i]]) {
        if (frames_.empty() || (frames_[row] >= part.from && frames_[row] < part.until)) rows.add(row);
      }
    }
    return rows;
  }

  /// Refuses a join that matches nothing, and notes rows that match no cell or several.
  void review(const Groups& rows) const {
    std::vector<Row> uses(sheet_.size());
    for (Row cell = 0; cell < rows.size(); ++cell) {
      for (const Row row : rows[cell]) ++uses[row];
    }
    const auto report = [&](auto is_odd, std::string_view problem) {
      const auto count = std::count_if(uses.begin(), uses.end(), is_odd);
      if (count == 0) return;
      const auto first = static_cast<Row>(std::find_if(uses.begin(), uses.end(), is_odd) - uses.begin());
      notes_.push_back(
          labels_.complaint(first, concat(problem, " (", counted(count, "such row"), " in all)")));
    };
    const std::string& file = cells_.origin->file;
    if (std::all_of(uses.begin(), uses.end(), [](Row n) { return n == 0; })) {
      fail(labels_.complaint(0,
                             concat("matches no cell in ", file, ", nor does any other row; check the label ",
                                    "column and any tree column, which options can name "
                                    "(`label_column`, `tree_column`)")));
    }
    report([](Row n) { return n == 0; }, concat("matches no cell in ", file, " and is left out"));
    report([](Row n) { return n > 1; },
           concat("matches several cells in ", file, ", which all get its values"));
  }

  void note_inner_match(const Groups& rows) const {
    const auto inner = std::find_if(cells_.parents.begin(), cells_.parents.end(),
                                    [&](Row parent) { return parent != kNoRow && !rows[parent].empty(); });
    if (inner == cells_.parents.end()) return;
    notes_.push_back(labels_.complaint(
        rows[*inner][0],
        concat("is joined to an inner node; if the numbers on inner nodes in ", cells_.origin->file,
               " are support values, remove the rows that name no leaf")));
  }

  const Cells& cells_;
  Sheet sheet_;
  const ReadOptions& options_;
  Notes& notes_;
  std::vector<Cells::Part> parts_;
  TextList part_ids_;
  InnerLabels inner_labels_ = InnerLabels::names;
  TextList cell_labels_;
  Column labels_;
  TextList trees_;              // Empty if the match spans all trees.
  std::vector<double> frames_;  // Empty if each label has one row.
  Groups by_label_;
};

/// The columns of `sheet`, with a value for each of `cells`.
inline std::vector<Column> joined_columns(const Cells& cells, Sheet sheet, const ReadOptions& options,
                                          Notes& notes) {
  const Match match = Matcher(cells, std::move(sheet), options, notes).match();
  return summarise(match.sheet.columns, match.rows, options, notes);
}

}  // namespace hmtree::detail::io
