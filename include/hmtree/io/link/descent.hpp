// Finds the rule of descent that the ids follow, and names each mother by it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/link/descent_rules.hpp"
#include "hmtree/io/link/unlisted_cells.hpp"
#include "hmtree/io/roles/keyed_rows.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// The families that a rule makes of some ids.
class Descent {
 public:
  using Rule = std::string (*)(std::string_view);

  /// `reading` says what the rule takes a mother to be, unless it is the plain one.
  Descent(Keys& keys, Rule rule, std::string_view reading = {}) : rule_(rule), reading_(reading) {
    const TextIndex mothers(make_text_list(keys.size(), [&](Row row) {
      const std::vector<std::string> line = keys.key_of(row) == row ? ancestors(keys, row) : Names();
      if (!line.empty()) ++(line.size() == 1 ? links : gaps);
      return line.empty() ? "" : concat(keys.trees()[row], line[0]);
    }));
    std::vector<Row> daughters(keys.size());
    for (Row row = 0; row < keys.size(); ++row) {
      if (mothers.keys()[row].empty()) continue;
      if (!mothers.is_repeated(row)) ++only_children;
      if (++daughters[mothers.find(mothers.keys()[row])] == 3 && crowded_families++ == 0)
        third_daughter = row;
    }
  }

  /// The mother, her mother and so on, up to the first that has a row. Empty if none has.
  std::vector<std::string> ancestors(Keys& keys, Row row) const {
    constexpr int kMostSteps = 32;
    std::vector<std::string> line;
    std::string id = rule_(keys.ids().text[row]);
    for (int step = 0; !id.empty() && step < kMostSteps; ++step, id = rule_(id)) {
      const Row found = keys.find(id, keys.trees()[row]);
      const bool has_row = found != kNoRow && keys.ids().text[found] == id;
      if (has_row || !contains(kIdSeparators, id.back())) line.push_back(id);
      if (has_row) return line;
    }
    return {};
  }

  std::string_view reading() const { return reading_; }

  /// The cells whose mother has a row, and those of whom only an earlier ancestor has.
  std::size_t links = 0;
  std::size_t gaps = 0;
  std::size_t only_children = 0;
  /// The mothers of more than two, and a row that shows one.
  std::size_t crowded_families = 0;
  Row third_daughter = kNoRow;

 private:
  Rule rule_;
  std::string_view reading_;
};

/// The plain rule, unless another explains the ids better.
inline Descent choose_descent(Keys& keys) {
  const TextList& ids = keys.ids().text;
  std::size_t numbered = 0;
  bool has_zero = false;
  std::size_t several_digits = 0;
  for (Row row = 0; row < keys.size(); ++row) {
    if (is_of_worm(ids[row])) return {keys, mother_in_worm};
    const long long number = split_number(ids[row]).second;
    if (number >= 0) ++numbered;
    has_zero = has_zero || number == 0;
    if (number > 9 && keys.key_of(row) == row) ++several_digits;
  }
  Descent plain(keys, less_last_character);
  const Descent parts(keys, less_last_part, "its id less the last part, as 1.2 for 1.2.1");
  if (parts.links > 0 && 2 * parts.links >= plain.links && parts.crowded_families <= plain.crowded_families)
    return parts;
  const Descent founded(keys, less_last_after_number);
  if (founded.links > 0 && 2 * founded.links >= plain.links) return founded;
  if (4 * numbered < 3 * std::size_t{keys.size()}) return plain;

  const Descent doubled(keys, has_zero ? halved<0> : halved<1>,
                        has_zero ? "half its number, as 2 for 5 and 6" : "half its number, as 2 for 4 and 5");
  // A missing mother leaves two gaps and an only child.
  const bool is_whole = 2 * doubled.only_children <= doubled.gaps;
  const bool is_plain_whole = plain.links > 0 && plain.links >= several_digits && plain.crowded_families == 0;
  const bool is_likelier = is_whole || (!is_plain_whole && doubled.gaps <= 2 * doubled.links);
  const bool has_sisters = doubled.only_children < doubled.links + doubled.gaps;
  return doubled.links > plain.links && has_sisters && is_likelier ? doubled : plain;
}

/// Ids that are linked more often across a gap than directly, or of many lengths and not at all, follow some
/// other rule.
inline void refuse_unknown_descent(const Descent& descent, const Column& ids) {
  Row longest = 0;
  std::size_t least = ids.text[0].size();
  for (Row row = 0; row < ids.size(); ++row) {
    if (ids.text[row].size() > ids.text[longest].size()) longest = row;
    least = std::min(least, ids.text[row].size());
  }
  if (descent.links > 0 ? descent.gaps <= 2 * descent.links
                        : descent.gaps == 0 && ids.text[longest].size() < least + 3)
    return;
  fail(ids.complaint(
      longest,
      "follows no rule of descent that links the cells; `descent_ids` knows 1, 11, 12 and 1, 1.1, 1.2 and "
      "1, 2, 3 and the cells of C. elegans, so give the table a column of parents"));
}

/// A missing mother gains a row if an ancestor has one.
inline void add_missing_mothers(KeyedRows& keyed, const Descent& descent, Notes& notes) {
  Keys& keys = *keyed.keys;
  UnlistedCells missing(keyed);
  std::string problem;
  for (Row row = 0; row < keys.size(); ++row) {
    const std::vector<std::string> line = descent.ancestors(keys, row);
    for (std::size_t i = 0; i + 1 < line.size(); ++i) missing.add(line[i], row);
    if (line.size() > 1 && problem.empty()) {
      problem = concat(keys.where(row), " descends from ", shown(line.back()), ", but its mother ",
                       shown(line[0]), " has no row");
    }
  }
  if (!keyed.clock.empty()) fail(problem, "; with `frames_column`, every mother needs her frames");
  notes.push_back(
      concat(problem, ", and is added without values (", counted(missing.size(), "such cell"), " in all)"));
  missing.give_rows();
}

/// The column of parents that the ids imply.
inline Column mothers_by_descent(KeyedRows& keyed, Notes& notes) {
  const Descent descent = choose_descent(*keyed.keys);
  refuse_unknown_descent(descent, keyed.keys->ids());
  const std::string file = keyed.table.sheet.file();
  if (!descent.reading().empty())
    notes.push_back(concat(file, ": took a cell's mother to be ", descent.reading()));
  if (descent.crowded_families > 0) {
    notes.push_back(concat(keyed.keys->where(descent.third_daughter), " is a third daughter by its id (",
                           counted(descent.crowded_families, "such mother"),
                           " in all); if it is a founder, give the table a column of parents"));
  }
  if (descent.gaps > 0) add_missing_mothers(keyed, descent, notes);

  Keys& keys = *keyed.keys;
  Column mothers{.origin = keys.ids().origin};
  std::vector<Row> roots;
  for (Row row = 0; row < keys.size(); ++row) {
    const std::vector<std::string> line = descent.ancestors(keys, row);
    mothers.text.push_back(line.empty() ? "" : line[0]);
    if (line.empty() && keys.key_of(row) == row) roots.push_back(row);
  }
  const TextIndex trees(make_text_list(static_cast<Row>(roots.size()),
                                       [&](Row i) { return concat('#', keys.trees()[roots[i]]); }));
  if (trees.first_repeat() != kNoRow) {
    notes.push_back(concat(keys.where(roots[trees.first_repeat()]),
                           " has no ancestor by its id, and is one of ", counted(roots.size(), "root"),
                           "; if they are not all founders, give the table a column of parents"));
  }
  return mothers;
}

}  // namespace hmtree::detail::io
