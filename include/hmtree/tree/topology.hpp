// Who descends from whom: a parent array, validated and indexed.
#pragma once

#include <span>
#include <vector>

#include "hmtree/support/entry.hpp"
#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Leaves room for the padding of a schedule within int positions.
inline constexpr int kMaxNodes = 500'000'000;

struct Topology {
  Topology(std::vector<int> parent_of, std::span<const int> group_of_node);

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
  void index_children();

  void order_trees();

  /// A node that no root reaches lies on a cycle or below one; enough steps upward end on it.
  [[noreturn]] void report_cycle() const;

  void assign_groups(std::span<const int> group_of_node);
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/tree/topology_impl.hpp"
#endif
