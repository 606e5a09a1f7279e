// What the cells are called in a join, and which column of the joined table calls them so.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "hmtree/io/core/cells.hpp"
#include "hmtree/io/core/id_lookup.hpp"
#include "hmtree/io/core/sheet.hpp"
#include "hmtree/io/core/text_index.hpp"
#include "hmtree/io/layout/column_names.hpp"
#include "hmtree/io/roles/keys.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// In Newick an underscore may stand for a space, and pandas may write 3 as 3.0.
inline std::string loose_label(std::string_view label) {
  std::string loose = plain_id(label);
  std::replace(loose.begin(), loose.end(), '_', ' ');
  return loose;
}

/// Null if there is none.
inline const Column* column_of(const Cells& cells, std::string_view name) {
  const std::vector<std::size_t> found = columns_named(cells.columns, name);
  return found.empty() ? nullptr : &cells.columns[found[0]];
}

/// The labels in a column, all empty if there is none.
inline TextList labels_in(const Cells& cells, std::string_view name) {
  const Column* column = column_of(cells, name);
  return column ? column->labels() : make_text_list(cells.size(), [](Row) { return ""; });
}

enum class InnerLabels : std::uint8_t { names, names_or_supports, supports };

/// The labels of inner nodes are a phylogeny's support values, like 95 or 0.9/100, if all are numbers, and
/// one is a fraction, or one recurs in its tree, or a root has none. Other numbers up to 100 may be either.
inline InnerLabels meaning_of_inner_labels(const Cells& cells, const TextList& labels) {
  const std::vector<Row> children = count_children(cells.parents);
  const TextList trees = labels_in(cells, "tree");
  const TextIndex index(make_text_list(
      cells.size(), [&](Row cell) { return concat(trees[cell], kKeySeparator, labels[cell]); }));
  bool has_number = false;
  bool is_no_name = false;
  bool are_percentages = true;
  for (Row cell = 0; cell < cells.size(); ++cell) {
    const std::string_view label = labels[cell];
    if (children[cell] == 0 || (label.empty() && cells.parents[cell] != kNoRow)) continue;
    const std::optional<double> number = parse_number(label.substr(0, label.find('/')));
    if (!label.empty() && !number) return InnerLabels::names;
    has_number = has_number || number.has_value();
    are_percentages = are_percentages && number.value_or(0) <= 100;
    is_no_name = is_no_name || label.empty() || label.starts_with("0.") || index.is_repeated(cell);
  }
  if (has_number && is_no_name) return InnerLabels::supports;
  return has_number && are_percentages ? InnerLabels::names_or_supports : InnerLabels::names;
}

/// The label of each cell, as far as it is a name. A tracker's numeric labels are those of one frame.
inline TextList labels_that_name(const Cells& cells, bool has_supports) {
  const TextList labels = labels_in(cells, "label");
  const std::vector<Row> children = count_children(cells.parents);
  return make_text_list(cells.size(), [&](Row cell) {
    const std::string_view label = labels[cell];
    return (has_supports && children[cell] > 0) || (!cells.parts.empty() && parse_number(label)) ? "" : label;
  });
}

/// The column that names the cells: a common name, preferring one whose values mostly do name cells, or
/// else the only column that names them by text. Numbers under an unknown name could match by chance.
inline std::string find_label_column(const Sheet& sheet, const Cells& cells, const TextList& labels,
                                     const Trees& prefixes, Notes& notes) {
  std::unordered_set<std::string> known;
  for (const TextList* names : {&cells.ids, &cells.part_ids, &labels}) {
    for (Row row = 0; row < names->size(); ++row) known.insert(loose_label((*names)[row]));
  }
  known.erase("");
  const auto count_matches = [&](const TextList& values, bool with_numbers) {
    std::size_t count = 0;
    for (Row row = 0; row < sheet.size(); ++row) {
      if (!with_numbers && parse_number(plain_id(values[row]))) continue;
      count += known.count(loose_label(prefixes.prefixed(values[row], row)));
    }
    return count;
  };

  Names names = matching_names(sheet.names(), kLabelNames);
  if (cells.id_subject == "spot") {
    std::erase_if(names, [](const auto& name) { return subject_of(name) == "track"; });
  }
  if (cells.id_subject) {
    std::stable_partition(names.begin(), names.end(),
                          [&](const std::string& name) { return subject_of(name) == cells.id_subject; });
  }
  std::stable_partition(names.begin(), names.end(), [&](const std::string& name) {
    return 2 * count_matches(sheet.column(name).labels(), true) > sheet.size();
  });
  if (!names.empty()) return choose_column(names, "label", sheet.file(), notes);

  for (const Column& column : sheet.columns) {
    if (!column.holds_numbers() && count_matches(column.text, false) > 0) names.push_back(column.name);
  }
  if (!sheet.columns.empty() && known.contains(loose_label(sheet.columns[0].name))) {
    fail(sheet.file(), ": the first row starts with the cell ", shown(sheet.columns[0].name),
         "; the table needs a header");
  }
  if (names.size() != 1) fail(sheet.file(), ": ", missing_role(sheet.names(), "label"));
  notes.push_back(concat(sheet.file(), ": took ", shown(names[0]), " as the labels, since it names cells"));
  return names[0];
}

}  // namespace hmtree::detail::io
