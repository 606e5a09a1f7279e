// Splits delimited text into records and fields, as RFC 4180 does but allowing stray spaces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// Steps through the records of `text`. It never throws, so that it can try a line that may be only a title.
class RecordReader {
 public:
  /// A space as `delimiter` stands for any run of spaces and tabs. `line` is that of the text's start.
  RecordReader(std::string_view text, char delimiter, Row line)
      : text_(text), delimiter_(delimiter), next_line_(line) {}

  /// Moves to the next record that holds anything. False at the end of the text.
  bool next() {
    while (at_ < text_.size()) {
      read_record();
      if (!flaw_.empty() && !has_escapes_ && source().find("\\\"") != std::string_view::npos) {
        retry_with_escapes();
      }
      const auto is_filled = [](std::string_view field) { return !field.empty(); };
      if (!flaw_.empty() || std::any_of(fields_.begin(), fields_.end(), is_filled)) return true;
    }
    return false;
  }

  /// The trimmed, unquoted fields. They last until the next call of next().
  const std::vector<std::string_view>& fields() const { return fields_; }
  /// The line on which the record starts.
  Row line() const { return line_; }
  /// The record as it stands in the text.
  std::string_view source() const { return trim(text_.substr(start_, at_ - start_)); }
  /// What is wrong with the record's quotes, or nothing.
  std::string_view flaw() const { return flaw_; }
  /// Whether nothing but white space follows the record.
  bool is_last() const { return trim(text_.substr(at_)).empty(); }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }

  void skip_padding() {
    while (peek() == ' ' || (peek() == '\t' && delimiter_ != '\t')) ++at_;
  }

  void read_record() {
    fields_.clear();
    unescaped_.clear();
    flaw_ = {};
    start_ = at_;
    line_ = next_line_;
    while (true) {
      skip_padding();
      if (delimiter_ == ' ' && peek() == '\n') break;
      fields_.push_back(trim(peek() == '"' ? read_quoted() : read_plain()));
      if (peek() == '\n') break;
      ++at_;
    }
    at_ = std::min(at_ + 1, text_.size());
    ++next_line_;
  }

  /// R's write.table puts a backslash before a quote where others double it.
  void retry_with_escapes() {
    for (const bool has_escapes : {true, false}) {
      has_escapes_ = has_escapes;
      at_ = start_;
      next_line_ = line_;
      read_record();
      if (flaw_.empty()) return;
    }
  }

  std::string_view read_plain() {
    const std::size_t begin = at_;
    const char other = delimiter_ == ' ' ? '\t' : delimiter_;
    std::size_t end = begin;
    while (end < text_.size() && text_[end] != delimiter_ && text_[end] != other && text_[end] != '\n') ++end;
    at_ = end;
    return text_.substr(begin, end - begin);
  }

  std::string_view read_quoted() {
    const std::size_t begin = at_ + 1;
    std::size_t end = text_.find('"', begin);
    while (end != std::string_view::npos &&
           (has_escapes_ ? text_[end - 1] == '\\' : text_.substr(end + 1, 1) == "\"")) {
      end = text_.find('"', end + (has_escapes_ ? 1 : 2));
    }
    if (end == std::string_view::npos) {
      flaw_ = "opens a quote that is never closed; the file may be cut off";
      at_ = text_.size();
      return {};
    }
    const std::string_view inside = text_.substr(begin, end - begin);
    next_line_ += static_cast<Row>(std::count(inside.begin(), inside.end(), '\n'));
    at_ = end + 1;
    if (!trim(read_plain()).empty()) {
      flaw_ = "has text after a closing quote; a quote inside quotes must be doubled";
    }
    return contains(inside, '"') ? unescape_quotes(inside) : inside;
  }

  std::string_view unescape_quotes(std::string_view inside) {
    std::string& field = unescaped_.emplace_back();
    for (std::size_t i = 0; i < inside.size(); ++i) {
      if (inside.substr(i, 2) == (has_escapes_ ? "\\\"" : "\"\"")) ++i;
      field += inside[i];
    }
    return field;
  }

  std::string_view text_;
  char delimiter_;
  Row next_line_;
  Row line_ = 0;
  bool has_escapes_ = false;
  std::size_t start_ = 0;
  std::size_t at_ = 0;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;  // A deque never moves what the fields point to.
  std::string_view flaw_;
};

}  // namespace hmtree::detail::io
