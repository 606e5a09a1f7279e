// Writes trees as Newick, with their columns as [&key=value] or [&&NHX:key=value] annotations.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "hmtree/io/core/column_text.hpp"
#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/newick/escapes.hpp"

namespace hmtree::detail::io {

/// Quotes all but the plainest labels. An underscore outside quotes would be read as a space by others.
inline std::string newick_label(std::string_view label) {
  const auto is_plain = [](char c) {
    return is_digit(c) || (lower_case(c) >= 'a' && lower_case(c) <= 'z') || c == '.' || c == '-';
  };
  return std::all_of(label.begin(), label.end(), is_plain) ? std::string(label) : enclosed(label, '\'');
}

/// A number or a flat list like {1,2} as it is, and other text in quotes.
inline std::string annotation_value(std::string_view value) {
  const bool is_list =
      value.size() > 2 && value.front() == '{' && value.back() == '}' &&
      contains(value.substr(2, value.size() - std::min<std::size_t>(4, value.size())), ',') &&
      !contains_any(value.substr(1, value.size() - 2), "=[]{}\"'%\n");
  return is_list || parse_number(value) ? std::string(value)
                                        : concat('"', percent_escaped(value, kValueSyntax), '"');
}

/// Readers of NHX take no quotes, so what would need them becomes an underscore.
inline std::string nhx_label(std::string label) {
  std::replace_if(
      label.begin(), label.end(), [](char c) { return is_space(c) || contains(kNhxSyntax, c); }, '_');
  return label;
}

/// Only text that would be read as missing is in quotes.
inline std::string nhx_value(std::string_view value) {
  return is_missing(value) ? enclosed(value, '"') : percent_escaped(value, kNhxSyntax);
}

class NewickWriter {
 public:
  NewickWriter(const LineageTable& table, bool is_nhx)
      : table_(table),
        is_nhx_(is_nhx),
        first_child_(table.parents().size(), kNoRow),
        next_sibling_(first_child_) {
    for (Row row = size(); row-- > 0;) {
      Row& first = parent(row) == kNoRow ? first_root_ : first_child_[parent(row)];
      next_sibling_[row] = first;
      first = row;
    }
    for (const Column& column : TableAccess::columns(table)) {
      if (column.name == "label") labels_.emplace(column);
      if (column.name == "branch_length") {
        lengths_ = table.numbers(column.name);
      } else {
        annotations_.emplace_back(column);
      }
    }
  }

  /// One tree a line.
  void write(std::ostream& out) {
    for (Row root = first_root_; root != kNoRow; root = next_sibling_[root]) {
      leaf_names_ =
          decltype(leaf_names_)();  // Unlike clear(), costs nothing for a small tree after a big one.
      write_tree(root, out);
    }
  }

 private:
  Row size() const { return static_cast<Row>(table_.size()); }
  Row parent(Row row) const { return static_cast<Row>(table_.parents()[row]); }
  std::string_view id(Row row) const { return table_.id(static_cast<int>(row)); }

  /// Walks the links between rows, so depth needs no stack.
  void write_tree(Row root, std::ostream& out) {
    std::string text;
    for (Row row = root;; row = next_sibling_[row]) {
      for (; first_child_[row] != kNoRow; row = first_child_[row]) text += '(';
      text += node_text(row);
      while (row != root && next_sibling_[row] == kNoRow) {
        drain(text, out);
        row = parent(row);
        text += ')' + node_text(row);
      }
      text += row == root ? ";\n" : ",";
      drain(text, out);
      if (row == root) return;
    }
  }

  /// The label that the id was made from, or else the id.
  std::string preferred_name(Row row) const {
    const std::string label = labels_ ? (*labels_)[row] : std::string();
    return !label.empty() && id(row).starts_with(label + '#') ? label : std::string(id(row));
  }

  std::string spelled(const std::string& name) const { return is_nhx_ ? nhx_label(name) : name; }

  /// Other readers take leaves as taxa, and refuse two in a tree that differ at most in letter case.
  std::string unique_leaf_name(std::string name, Row row) {
    if (leaf_names_.insert(folded(name)).second) return name;
    name = spelled(std::string(id(row)));
    while (!leaf_names_.insert(folded(name)).second) name += concat('#', row + 1);
    return name;
  }

  std::string node_text(Row row) {
    const std::string preferred = preferred_name(row);
    const std::string name =
        first_child_[row] == kNoRow ? unique_leaf_name(spelled(preferred), row) : spelled(preferred);
    std::string pairs;
    const auto annotate = [&](std::string_view key, std::string_view value) {
      if (is_nhx_) {
        pairs +=
            concat(pairs.empty() ? "[&&NHX:" : ":", percent_escaped(key, kNhxSyntax), '=', nhx_value(value));
      } else {
        pairs += concat(pairs.empty() ? "[&" : ",", percent_escaped(key, kKeySyntax), '=',
                        annotation_value(value));
      }
    };
    if (name != preferred && name != id(row)) annotate("id", id(row));
    for (const ColumnText& column : annotations_) {
      const std::string value = column[row];
      if (!value.empty() && !(column.name() == "label" && value == name)) annotate(column.name(), value);
    }
    if (!pairs.empty()) pairs += ']';
    const std::string length =
        lengths_.empty() || std::isnan(lengths_[row]) ? "" : ':' + number_text(lengths_[row]);
    if (is_nhx_) return concat(name, length, pairs);
    // DendroPy gives a comment that touches the first word of a tree to the tree, and not to its node.
    const bool is_alone = parent(row) == kNoRow && first_child_[row] == kNoRow;
    return concat(newick_label(name), is_alone && !pairs.empty() ? " " : "", pairs, length);
  }

  const LineageTable& table_;
  bool is_nhx_;
  std::vector<Row> first_child_;
  std::vector<Row> next_sibling_;
  Row first_root_ = kNoRow;
  std::optional<ColumnText> labels_;
  std::vector<double> lengths_;
  std::vector<ColumnText> annotations_;
  std::unordered_set<std::string> leaf_names_;
};

}  // namespace hmtree::detail::io
