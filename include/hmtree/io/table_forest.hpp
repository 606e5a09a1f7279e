// The forest of a lineage table.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/saved_model.hpp"
#include "hmtree/tree/forest.hpp"

namespace hmtree {

/// The groups in a column, in order of first appearance.
inline GroupNames find_groups(const LineageTable& table, const std::string& column) {
  GroupNames groups{column};
  std::map<std::string, int> seen;
  for (const std::string& name : table.labels(column)) {
    if (!name.empty() && seen.emplace(name, 0).second) groups.names.push_back(name);
  }
  if (groups.names.empty()) detail::fail("column \"", column, "\" is empty; it must give each tree's group");
  return groups;
}

/// The table's trees, with rows as nodes. With groups, every root must name one; another cell that names none
/// is in its mother's.
inline Forest<> to_forest(const LineageTable& table, const GroupNames& groups = {}) {
  using namespace detail;
  if (groups.names.empty()) return Forest<>(table.parents());
  std::map<std::string, int> numbers;
  for (const std::string& name : groups.names) numbers.emplace(name, count_of(numbers));
  const std::vector<std::string> texts = table.labels(groups.column);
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
  return Forest<>(table.parents(), group_of);
}

}  // namespace hmtree
