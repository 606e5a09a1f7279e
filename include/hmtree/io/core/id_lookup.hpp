// Finds the row that an id refers to, however a program has respelled it.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "hmtree/io/core/numbers.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/core/text_list.hpp"
#include "hmtree/io/core/words.hpp"

namespace hmtree::detail::io {

/// `id` as a plain integer if it is one written as a real: 3.0 and 3,0 (pandas), 1e+05 (R) or 1.0E7 (Java).
inline std::string plain_id(std::string_view id) {
  const std::string_view whole = id.substr(0, id.find_first_of(".,"));
  const std::string_view fraction = id.substr(std::min(whole.size() + 1, id.size()));
  if (!fraction.empty() && fraction.find_first_not_of('0') == std::string_view::npos &&
      all_digits(whole.substr(whole.starts_with('-') ? 1 : 0))) {
    return std::string(whole);
  }
  const bool has_exponent = contains(id, '+') || (contains(id, '.') && contains(id, 'E'));
  const std::optional<double> number = has_exponent && is_digit(id.front()) ? parse_number(id) : std::nullopt;
  return number && is_exact_integer(*number) ? number_text(*number) : std::string(id);
}

/// Whether an id that no row has is a way to write "nobody". So is 0, unless it is an edge list's root.
inline bool names_nobody(std::string_view id) {
  const std::string word = folded(plain_id(id));
  return word.empty() || word == "-1" || word == "-" || word == "none" || word == "null";
}

inline bool is_zero(std::string_view id) { return plain_id(id) == "0"; }

/// Ends each part of a key. Decoded text has no control characters, so keys of different parts differ.
inline constexpr char kKeySeparator = '\x1F';

/// Ids, each within its tree. An exact match wins, since "1" and "1.0" may both be ids.
class IdLookup {
 public:
  using TreeOf = std::function<std::string_view(Row)>;

  /// Keeps a reference to `ids`. A tree's name is empty, or ends in kKeySeparator.
  explicit IdLookup(
      const TextList& ids, TreeOf tree_of = [](Row) { return std::string_view(); })
      : ids_(ids), tree_of_(std::move(tree_of)), exact_(tree_of_(0).empty() ? ids : keys(false)) {}

  /// The first row whose id an earlier row of its tree has, or kNoRow.
  Row first_repeat() const { return exact_.first_repeat(); }

  void prefetch(std::string_view id) const { exact_.prefetch(id); }

  /// The first row with `id` in `tree`, or kNoRow.
  Row find(std::string_view id, std::string_view tree = {}) {
    if (id.empty()) return kNoRow;
    if (const Row row = tree.empty() ? exact_.find(id) : exact_.find(concat(tree, id)); row != kNoRow) {
      return row;
    }
    const std::string plain = concat(tree, plain_id(id));
    if (const Row row = exact_.find(plain); row != kNoRow || !may_hold_reals_) return row;
    if (!respelled_) respelled_.emplace(keys(true));
    return respelled_->find(plain);
  }

 private:
  TextList keys(bool as_plain) const {
    return make_text_list(ids_.size(), [&](Row row) {
      return as_plain ? concat(tree_of_(row), plain_id(ids_[row])) : concat(tree_of_(row), ids_[row]);
    });
  }

  const TextList& ids_;
  TreeOf tree_of_;
  bool may_hold_reals_ = contains_any(ids_.characters(), ".,+");
  TextIndex exact_;
  std::optional<TextIndex> respelled_;
};

/// Writes the ids as integers if every one is an integer written as a real, and no two then become equal.
inline void simplify_ids(TextList& ids) {
  for (Row row = 0; row < ids.size(); ++row) {
    if (plain_id(ids[row]) == ids[row]) return;
  }
  TextIndex plain(make_text_list(ids.size(), [&](Row row) { return plain_id(ids[row]); }));
  if (plain.first_repeat() == kNoRow) ids = std::move(plain).release_keys();
}

/// Where an id has many rows, 3 on one and 3.0 on another are one id, unless others are like 3.1.
inline void unify_ids(TextList& ids) {
  if (!contains_any(ids.characters(), ".,+")) return;
  TextList plain = make_text_list(ids.size(), [&](Row row) { return plain_id(ids[row]); });
  for (Row row = 0; row < plain.size(); ++row) {
    if (contains(plain[row], '.') && parse_number(plain[row])) return;
  }
  ids = std::move(plain);
}

/// Id 3 of frame 7 is 7_3.
inline std::string id_in_frame(std::string_view id, std::string_view frame) {
  return concat(plain_id(frame), '_', plain_id(id));
}

}  // namespace hmtree::detail::io
