// Who descends from whom: a parent array, validated and indexed.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Leaves room for the padding of a schedule within int positions.
inline constexpr int kMaxNodes = 500'000'000;

struct Topology {
  Topology(std::vector<int> parent_of, std::span<const int> group_of_node) : parents(std::move(parent_of)) {
    index_children();
    order_trees();
    assign_groups(group_of_node);
  }

  int size() const { return count_of(parents); }

  std::span<const int> children(int node) const {
    return {child_list.data() + at(first_child, node), child_list.data() + at(first_child, node + 1)};
  }

  int group(int node) const { return group_of.empty() ? 0 : at(group_of, node); }

  std::vector<int> parents;
  std::vector<int> first_child;  ///< into child_list, with one more entry at the end
  std::vector<int> child_list;
  std::vector<int> roots;
  std::vector<int> top_down;  ///< tree by tree, generation by generation
  std::vector<int> tree_of;
  std::vector<int> group_of;  ///< by node; empty if there is one group
  int groups = 1;
  int max_children = 0;
  int widest_node = 0;  ///< the first with max_children

 private:
  void index_children() {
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

  void order_trees() {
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

  /// A node that no root reaches lies on a cycle or below one; enough steps upward end on it.
  [[noreturn]] void report_cycle() const {
    int node = static_cast<int>(std::find(tree_of.begin(), tree_of.end(), -1) - tree_of.begin());
    for (int step = 0; step < size(); ++step) node = at(parents, node);
    throw NodeError(node, concat("its parent ", at(parents, node), " leads back to it; a tree has no cycle"));
  }

  void assign_groups(std::span<const int> group_of_node) {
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
};

}  // namespace hmtree::detail
