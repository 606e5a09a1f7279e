// Reads Newick and NHX trees, with an explicit place in the tree where a parser would recurse.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/newick/annotations.hpp"
#include "hmtree/io/newick/scanner.hpp"

namespace hmtree::detail::io {

/// The full names of leaves, by the tokens that stand for them in a NEXUS file.
using Translation = std::unordered_map<std::string, std::string>;

/// Gathers trees into cells. Rows are in the order in which nodes open, so a parent precedes its children.
class TreeReader {
 public:
  explicit TreeReader(Scanner& scanner) : scanner_(scanner) { origin_->file = scanner.file(); }

  bool empty() const { return parents_.empty(); }

  /// Reads one tree and its semicolon. An empty `name` gives the tree its number.
  void read_tree(std::string_view name = {}, const Translation& translation = {}) {
    tree_names_.push_back(name.empty() ? concat(tree_names_.size() + 1) : std::string(name));
    Row node = kNoRow;
    do {
      do {
        node = open_node(node);
      } while (scanner_.accept('('));
      node = close_node(node, translation);
      while (node != kNoRow && scanner_.accept(')')) node = close_node(node, {});
    } while (node != kNoRow && scanner_.accept(','));
    if (node != kNoRow) scanner_.expected("a comma or a closing parenthesis");
    if (!scanner_.accept(';')) scanner_.expected("the semicolon that ends a tree");
  }

  /// A label that occurs once is its node's id.
  Cells finish(Notes& notes) && {
    const auto count = static_cast<Row>(parents_.size());
    Cells cells{.ids = made_unique(labels_.dense(count)), .parents = std::move(parents_), .origin = origin_};
    const auto add = [&](const char* name, TextList text) {
      cells.columns.push_back({.name = name, .text = std::move(text), .origin = origin_});
    };
    if (tree_names_.size() > 1 && !annotations_.has("tree")) {
      add("tree", made_unique(tree_names_).select(trees_));
    }
    add("label", labels_.dense(count));
    if (!lengths_.empty()) add("branch_length", lengths_.dense(count));
    append_columns(cells, annotations_.columns(origin_), notes);
    for (std::string* doubt : {&spaced_label_, &split_length_}) {
      if (!doubt->empty()) notes.push_back(std::move(*doubt));
    }
    return cells;
  }

 private:
  /// Comments before a node wait until it closes, so that all of a row's annotations come together.
  Row open_node(Row parent) {
    const auto row = static_cast<Row>(parents_.size());
    if (row == kMaxRows) scanner_.refuse("the file is past the limit of ", kMaxRows, " nodes");
    scanner_.skip_blanks([&](std::string_view comment) { early_comments_.emplace_back(row, comment); });
    parents_.push_back(parent);
    trees_.push_back(tree_names_.size() - 1);
    origin_->lines.push_back(scanner_.line());
    return row;
  }

  /// Reads a node's label, branch length and annotations. Returns its parent.
  Row close_node(Row row, const Translation& translation) {
    const auto annotate = [&](std::string_view comment) { annotations_.read(comment, row, scanner_); };
    for (; !early_comments_.empty() && early_comments_.back().first == row; early_comments_.pop_back()) {
      annotate(early_comments_.back().second);
    }
    scanner_.skip_blanks(annotate);
    origin_->lines[row] = scanner_.line();
    read_label(row, translation);
    scanner_.skip_blanks(annotate);
    if (scanner_.accept(':')) {
      scanner_.skip_blanks(annotate);
      read_length(row);
      scanner_.skip_blanks(annotate);
    }
    return parents_[row];
  }

  void read_label(Row row, const Translation& translation) {
    const bool is_quoted = contains("'\"", scanner_.peek());
    const std::string label = scanner_.read_word("(),:;]\t\n");
    if (label.empty()) return;
    if (!is_quoted && contains(label, ' ') && spaced_label_.empty()) {
      spaced_label_ =
          concat(origin_->place(row), ": took ", shown(label), " as one label, although it is not in quotes");
    }
    const auto full = translation.find(label);
    labels_.add(row, full == translation.end() ? label : full->second);
  }

  void read_length(Row row) {
    const std::string word = scanner_.read_word("(),:;] \t\n");
    if (is_missing(word)) return;
    const std::optional<double> length = parse_number(word);
    if (scanner_.at_end()) scanner_.expected("the rest of the tree");
    if (!length || !std::isfinite(*length)) {
      scanner_.refuse("the branch length ", shown(word), " is not a finite number");
    }
    lengths_.add(row, word);
    if (split_length_.empty()) watch_for_decimal_comma(row, word);
  }

  /// In (A:0,5,B:0,3) the decimal commas make extra leaves, yet the tree is valid.
  void watch_for_decimal_comma(Row row, const std::string& word) {
    if (!all_digits(word) || scanner_.peek() != ',') return;
    const std::string_view after = scanner_.rest().substr(1);
    const std::size_t digits = after.find_first_not_of("0123456789");
    if (digits == 0 || digits == std::string_view::npos || !contains(",)", after[digits])) return;
    split_length_ = concat(origin_->place(row), ": took ", shown(concat(word, ',', after.substr(0, digits))),
                           " as a branch length and a leaf; Newick has no decimal commas");
  }

  Scanner& scanner_;
  std::shared_ptr<Origin> origin_ = std::make_shared<Origin>();
  std::vector<Row> parents_;
  std::vector<Row> trees_;
  TextList tree_names_;
  SparseText labels_;
  SparseText lengths_;
  Annotations annotations_;
  std::vector<std::pair<Row, std::string_view>> early_comments_;
  // Notes on the first doubtful place of each kind.
  std::string spaced_label_;
  std::string split_length_;
};

/// Whether `text` starts as a tree does: with a parenthesis, a comment, or a lone node and its semicolon.
inline bool resembles_newick(std::string_view text) {
  text = trim(text);
  if (text.starts_with('(') || text.starts_with('[')) return true;
  const std::string_view line = trim(take_line(text));
  if (line.starts_with('\'')) {
    return line.ends_with(';') || std::count(line.begin(), line.end(), '\'') % 2 == 1;
  }
  const std::size_t end = line.find_first_of(";,\t[");
  return end != std::string_view::npos && end > 0 && line.ends_with(';') &&
         (line[end] == '[' || end + 1 == line.size());
}

/// What follows the first lines that could each be a whole tree or a table's title, like "sep=;" or
/// "(draft) sizes". Empty if the text goes on as trees do.
inline std::string_view below_tree_like_title(std::string_view text) {
  constexpr int kLinesTried = 10;
  for (int i = 0; i < kLinesTried && resembles_newick(text); ++i) {
    text = trim(text);
    const std::string_view line = take_line(text);
    const auto count = [&](char c) { return std::count(line.begin(), line.end(), c); };
    if (count('(') != count(')') || count('[') != count(']') || count('\'') % 2 == 1) return {};
  }
  return resembles_newick(text) ? "" : text;
}

inline Cells read_newick(std::string_view text, const std::string& file, Notes& notes) {
  Scanner scanner(text, file);
  TreeReader trees(scanner);
  while (true) {
    // What stands before a tree, such as [&R] or [&lnP=-12.5], is about the tree and not its root.
    scanner.skip_blanks();
    if (scanner.at_end()) break;
    if (!scanner.accept(';')) trees.read_tree();
  }
  if (trees.empty()) fail(file, ": the file is empty: it holds no tree");
  return std::move(trees).finish(notes);
}

}  // namespace hmtree::detail::io
