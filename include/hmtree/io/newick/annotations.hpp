// Collects the [&key=value,...] and [&&NHX:key=value:...] comments of nodes into columns.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "hmtree/io/core/column.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/io/newick/escapes.hpp"
#include "hmtree/io/newick/scanner.hpp"

namespace hmtree::detail::io {

/// Every key costs memory at every node, so their number is limited.
inline constexpr std::size_t kMaxAnnotationKeys = 1000;

/// Values for some rows, which may arrive in any order of rows.
class SparseText {
 public:
  bool empty() const { return rows_.empty(); }
  bool ends_at(Row row) const { return !empty() && rows_.back() == row; }
  std::string_view last_value() const { return values_[values_.size() - 1]; }

  void add(Row row, std::string_view value) {
    rows_.push_back(row);
    values_.push_back(value);
  }

  /// The values of the rows below `count`, empty where there is none.
  TextList dense(Row count) const {
    std::vector<Row> entries(count, kNoRow);
    for (Row entry = 0; entry < values_.size(); ++entry) entries[rows_[entry]] = entry;
    return values_.select(entries);
  }

 private:
  std::vector<Row> rows_;
  TextList values_;
};

/// Removes from `text` the part before the first `separator` that is outside quotes and braces.
inline std::string_view take_item(std::string_view& text, char separator) {
  std::size_t at = 0;
  std::size_t braces = 0;
  char quote = 0;
  for (; at < text.size() && (text[at] != separator || braces > 0 || quote != 0); ++at) {
    const char c = text[at];
    if (quote != 0) {
      if (c == quote) quote = 0;
    } else if ((c == '"' || c == '\'') && (at == 0 || contains("={, ", text[at - 1]))) {
      quote = c;
    } else if (c == '{') {
      ++braces;
    } else if (c == '}' && braces > 0) {
      --braces;
    }
  }
  const std::string_view item = text.substr(0, at);
  text.remove_prefix(at < text.size() ? at + 1 : at);
  return trim(item);
}

inline std::string annotation_text(std::string_view item) {
  const bool is_quoted = item.size() > 1 && contains("\"'", item.front()) && item.back() == item.front();
  return std::string(trim(percent_unescaped(is_quoted ? item.substr(1, item.size() - 2) : item)));
}

class Annotations {
 public:
  /// Records the pairs in `comment`, if it is an annotation. All of a row's comments must come together.
  void read(std::string_view comment, Row row, const Scanner& scanner) {
    if (!comment.starts_with('&')) return;
    if (is_from_mrbayes(comment)) {
      comment.remove_prefix(3);
      const std::string key(take_item(comment, ' '));
      if (!key.empty()) add(key, trim(comment), row, scanner);
      return;
    }
    const bool is_nhx = comment.starts_with("&&");
    comment.remove_prefix(comment.starts_with("&&NHX") ? 5 : is_nhx ? 2 : 1);
    while (!comment.empty()) {
      std::string_view pair = take_item(comment, is_nhx ? ':' : ',');
      const bool is_bare = !contains(pair, '=');
      if (pair.starts_with('&')) pair.remove_prefix(1);  // Some programs repeat it before each key.
      const std::string key = annotation_text(take_item(pair, '='));
      if (key.empty() || (is_bare && describes_tree(key))) continue;
      const std::string_view value = is_bare ? "true" : trim(pair);
      add(key, is_missing(value) ? "" : annotation_text(value), row, scanner);
    }
  }

  bool has(const std::string& key) const { return positions_.contains(key); }

  std::vector<Column> columns(const std::shared_ptr<const Origin>& origin) const {
    std::vector<Column> result;
    result.reserve(values_.size());
    for (const auto& [key, values] : values_) {
      result.push_back(
          {.name = key, .text = values.dense(static_cast<Row>(origin->lines.size())), .origin = origin});
    }
    return result;
  }

 private:
  /// MrBayes writes [&B name value] for a branch's length, and likewise E for its events and N for a node.
  static bool is_from_mrbayes(std::string_view comment) {
    return comment.size() > 3 && contains("BEN", comment[1]) && comment[2] == ' ' && !contains(comment, '=');
  }

  /// [&R], [&U] and [&W 1/2] say that a tree is rooted, unrooted or weighted.
  static bool describes_tree(std::string_view key) {
    const std::string word = folded(key);
    return word == "r" || word == "u" || word.starts_with("w ");
  }

  /// A node and its branch may use one key for two values. The second then goes under key_2.
  void add(const std::string& key, std::string_view value, Row row, const Scanner& scanner) {
    for (const std::string& name : {key, key + "_2"}) {
      const auto [entry, is_new] = positions_.try_emplace(name, values_.size());
      if (is_new && values_.size() == kMaxAnnotationKeys) {
        scanner.refuse("the annotation ", shown(name), " is past the limit of ", kMaxAnnotationKeys,
                       " different keys; join the values from a table instead");
      }
      if (is_new) values_.emplace_back(name, SparseText());
      SparseText& values = values_[entry->second].second;
      if (!values.ends_at(row)) return values.add(row, value);
      if (values.last_value() == value) return;
    }
    scanner.refuse("the annotation ", shown(key), " has a third value, ", shown(value), ", at one node");
  }

  std::unordered_map<std::string, std::size_t> positions_;
  std::vector<std::pair<std::string, SparseText>> values_;
};

}  // namespace hmtree::detail::io
