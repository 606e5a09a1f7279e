// A file and a data frame spell one label differently: 1.0 and 1, or True and 1.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/lineage_table.hpp"

namespace hmtree::detail {

/// The same text, or two spellings of one number or truth value.
inline bool is_same_label(std::string_view a, std::string_view b) {
  const auto value_of = [](std::string_view text) {
    if (const auto number = io::parse_number(text)) return *number;
    const std::string word = io::folded(text);
    return word == "true" ? 1.0 : word == "false" ? 0.0 : kMissing;
  };
  return a == b || value_of(a) == value_of(b);
}

/// A column's labels, spelled as a model's `names` wherever that merges none and leaves no doubt.
inline std::vector<std::string> labels_as_in(const std::vector<std::string>& names, const LineageTable& table,
                                             std::string_view column) {
  std::vector<std::string> labels = table.labels(column);
  std::map<std::string, std::string> spellings;
  for (const std::string& label : labels) spellings.try_emplace(label, label);
  for (const std::string& name : names) {
    if (spellings.contains(name)) continue;
    const auto is_it = [&](const std::string& other) { return is_same_label(name, other); };
    const auto found =
        std::find_if(spellings.begin(), spellings.end(), [&](const auto& one) { return is_it(one.first); });
    if (found != spellings.end() && std::count_if(names.begin(), names.end(), is_it) == 1)
      found->second = name;
  }
  for (std::string& label : labels) label = spellings.at(label);
  return labels;
}

}  // namespace hmtree::detail
