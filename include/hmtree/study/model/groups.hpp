// The forest of a lineage table.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/study/model/labels.hpp"
#include "hmtree/study/model/saved_model.hpp"
#include "hmtree/tree/forest.hpp"

namespace hmtree {

/// The groups in a column, in order of first appearance; but a `reference` comes first.
inline GroupNames find_groups(const LineageTable& table, const std::string& column,
                              const std::string& reference = {}) {
  GroupNames groups{column};
  std::map<std::string, int> seen;
  for (const std::string& name : table.labels(column)) {
    if (!name.empty() && seen.emplace(name, 0).second) groups.names.push_back(name);
  }
  if (groups.names.empty()) detail::fail("column \"", column, "\" is empty; it must give each tree's group");
  if (reference.empty()) return groups;
  const auto found = std::find_if(groups.names.begin(), groups.names.end(), [&](const std::string& name) {
    return detail::is_same_label(name, reference);
  });
  if (found == groups.names.end()) {
    detail::fail("the reference ", detail::io::shown(reference), " is not in column ",
                 detail::io::shown(column), ", which has ", detail::io::listed(groups.names));
  }
  std::rotate(groups.names.begin(), found, found + 1);
  return groups;
}

/// Every root must name a group; another cell that names none is in its mother's.
inline std::vector<int> groups_by_row(const LineageTable& table, const GroupNames& groups) {
  using namespace detail;
  std::map<std::string, int> numbers;
  for (const std::string& name : groups.names) numbers.emplace(name, count_of(numbers));
  const std::vector<std::string> texts = labels_as_in(groups.names, table, groups.column);
  std::vector<int> group_of(texts.size());
  for (const Topology topology(table.parents(), {}); const int row : topology.top_down) {
    const std::string& text = at(texts, row);
    const int parent = at(table.parents(), row);
    if ((parent < 0 || !text.empty()) && !numbers.contains(text)) {
      fail(table.where(row), ": its group in column \"", groups.column, "\" is \"", text,
           "\"; the groups are ", io::listed(groups.names));
    }
    at(group_of, row) = text.empty() && parent >= 0 ? at(group_of, parent) : numbers.at(text);
  }
  return group_of;
}

/// The table's trees, with rows as nodes, in their groups.
inline Forest<> to_forest(const LineageTable& table, const GroupNames& groups = {}) {
  return groups.names.empty() ? Forest<>(table.parents())
                              : Forest<>(table.parents(), groups_by_row(table, groups));
}

}  // namespace hmtree
