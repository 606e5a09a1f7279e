// Builds the index, and checks it.
#pragma once

#include <algorithm>
#include <numeric>

#include "hmtree/tree/topology.hpp"

namespace hmtree::detail {

HMTREE_ENTRY Topology::Topology(std::vector<int> parent_of, std::span<const int> group_of_node)
    : parents(std::move(parent_of)) {
  index_children();
  order_trees();
  assign_groups(group_of_node);
}

HMTREE_ENTRY void Topology::index_children() {
  first_child.assign(parents.size() + 2, 0);
  for (int node = 0; node < size(); ++node) {
    const int parent = at(parents, node);
    if (parent < 0) roots.push_back(node);
    if (parent >= 0) ++at(first_child, parent + 2);
  }
  const auto widest = std::max_element(first_child.begin() + 1, first_child.end());
  max_children = *widest;
  widest_node = std::max(0, static_cast<int>(widest - first_child.begin()) - 2);
  // Entry p + 1 starts as p's first place and ends as its last, which is the first of p + 1.
  std::partial_sum(first_child.begin(), first_child.end(), first_child.begin());
  child_list.resize(parents.size() - roots.size());
  for (int node = 0; node < size(); ++node) {
    if (at(parents, node) >= 0) at(child_list, at(first_child, at(parents, node) + 1)++) = node;
  }
  first_child.pop_back();
}

HMTREE_ENTRY void Topology::order_trees() {
  top_down.reserve(parents.size());
  tree_of.assign(parents.size(), -1);
  for (int tree = 0; tree < count_of(roots); ++tree) {
    std::size_t next = top_down.size();
    for (top_down.push_back(at(roots, tree)); next < top_down.size(); ++next) {
      at(tree_of, top_down[next]) = tree;
      for (const int child : children(top_down[next])) top_down.push_back(child);
    }
  }
  if (top_down.size() < parents.size()) report_cycle();
}

HMTREE_ENTRY void Topology::report_cycle() const {
  int node = static_cast<int>(std::find(tree_of.begin(), tree_of.end(), -1) - tree_of.begin());
  for (int step = 0; step < size(); ++step) node = at(parents, node);
  throw NodeError(node, concat("its parent ", at(parents, node), " leads back to it; a tree has no cycle"));
}

HMTREE_ENTRY void Topology::assign_groups(std::span<const int> group_of_node) {
  if (group_of_node.empty()) return;
  if (group_of_node.size() != parents.size()) {
    fail("Forest: ", group_of_node.size(), " groups for ", size(), " nodes; each node needs one");
  }
  constexpr int kMaxGroups = 1 << 16;
  for (const int node : top_down) {
    const int group = at(group_of_node, node);
    if (group < 0 || group >= kMaxGroups) {
      throw NodeError(node, concat("its group is ", group, "; groups count from 0 to ", kMaxGroups - 1));
    }
    groups = std::max(groups, group + 1);
  }
  if (groups > 1) group_of.assign(group_of_node.begin(), group_of_node.end());
}

}  // namespace hmtree::detail
