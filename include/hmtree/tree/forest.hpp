// A set of rooted trees.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <initializer_list>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/support/branch_lengths.hpp"
#include "hmtree/support/entry.hpp"
#include "hmtree/tree/topology.hpp"

namespace hmtree {

template <int n = Eigen::Dynamic>
class Forest;

namespace detail {

template <class R>
concept IntegerRange = requires(const R& range) {
  std::size(range);
  requires std::signed_integral<std::remove_cvref_t<decltype(*std::begin(range))>>;
};

inline std::vector<int> checked_parents(const IntegerRange auto& parents) {
  const auto size = static_cast<std::ptrdiff_t>(std::size(parents));
  if (size > kMaxNodes) fail("Forest: ", size, " nodes; the limit is ", kMaxNodes);
  std::vector<int> checked;
  checked.reserve(to_size(size));
  for (const auto parent : parents) {
    if (parent < -1 || parent >= size) {
      throw NodeError(count_of(checked),
                      concat("its parent is ", parent, "; a parent must be a node from 0 to ", size - 1,
                             ", or -1 for a root"));
    }
    checked.push_back(static_cast<int>(parent));
  }
  return checked;
}

struct Schedule;

/// What the copies of a Forest share.
struct ForestData {
  Topology topology;
  const Schedule* schedule;
};

HMTREE_ENTRY std::shared_ptr<const ForestData> index_forest(std::vector<int> parents,
                                                            std::span<const int> groups);

HMTREE_ENTRY std::shared_ptr<const BranchLengths> index_lengths(const Topology& topology,
                                                                std::span<const double> lengths);

/// Null if it has none.
inline const BranchLengths* lengths_of(const Forest<>& forest);
inline const Topology& topology_of(const Forest<>& forest);
inline const Schedule& schedule_of(const Forest<>& forest);

/// Throws unless every node has at most `most` children. `whose` says what sets the limit.
inline void check_children(const Topology& topology, int most, const char* whose) {
  if (topology.max_children > most) {
    throw NodeError(topology.widest_node, concat("it has ", topology.max_children, " children, but ", whose,
                                                 " allows at most ", most));
  }
}

}  // namespace detail

/// Trees whose nodes have any number of children. Nodes keep the caller's numbers, siblings are in index
/// order, and trees are numbered in the order of their roots. Immutable, and cheap to copy.
template <>
class Forest<Eigen::Dynamic> {
 public:
  /// `parents[node]` is -1 for a root; nodes may come in any order. `groups[node]`, if given, is the
  /// node's condition, counted from 0: it sets the law of a root's state, and that of any node's children.
  template <detail::IntegerRange R>
  explicit Forest(const R& parents, std::span<const int> groups = {})
      : shared_(detail::index_forest(detail::checked_parents(parents), groups)) {}

  /// The same from a list.
  explicit Forest(std::initializer_list<int> parents) : Forest(parents, {}) {}

  /// The same trees, with the length of the branch above each node. A root's is ignored; any other must be
  /// finite and not negative. Only a model with branches reads them.
  Forest with_lengths(std::span<const double> lengths) const {
    Forest measured = *this;
    measured.lengths_ = detail::index_lengths(shared_->topology, lengths);
    return measured;
  }

  /// Whether it has lengths.
  bool has_lengths() const { return lengths_ != nullptr; }
  /// By node, with 0 at a root; empty if it has none.
  std::span<const double> lengths() const { return lengths_ ? lengths_->by_node : std::span<const double>(); }

  /// The number of nodes.
  int size() const { return shared_->topology.size(); }
  /// The number of trees.
  int trees() const { return detail::count_of(shared_->topology.roots); }
  /// One more than the highest group.
  int groups() const { return shared_->topology.groups; }
  /// The most children of any node.
  int max_children() const { return shared_->topology.max_children; }

  /// The parent of every node; -1 for a root.
  const std::vector<int>& parents() const { return shared_->topology.parents; }
  /// The root of every tree.
  const std::vector<int>& roots() const { return shared_->topology.roots; }
  /// All nodes, tree by tree, with parents before their children.
  const std::vector<int>& top_down() const { return shared_->topology.top_down; }

  /// A node's parent; -1 for a root.
  int parent(int node) const { return detail::at(parents(), checked(node)); }
  /// A node's children, in index order.
  std::span<const int> children(int node) const { return shared_->topology.children(checked(node)); }
  /// The tree that a node is in.
  int tree(int node) const { return detail::at(shared_->topology.tree_of, checked(node)); }
  /// The group that a node is in.
  int group(int node) const { return shared_->topology.group(checked(node)); }

 private:
  friend const detail::BranchLengths* detail::lengths_of(const Forest& forest);
  friend const detail::Topology& detail::topology_of(const Forest& forest);
  friend const detail::Schedule& detail::schedule_of(const Forest& forest);

  int checked(int node) const {
    if (node < 0 || node >= size()) {
      detail::fail("node ", node, " is not in this forest of ", size(), " nodes");
    }
    return node;
  }

  std::shared_ptr<const detail::ForestData> shared_;
  std::shared_ptr<const detail::BranchLengths> lengths_;
};

/// Trees whose nodes have at most n children. It serves wherever a Forest<> does.
template <int n>
class Forest : public Forest<Eigen::Dynamic> {
  static_assert(n >= 1, "the arity must be at least 1, or Eigen::Dynamic");

 public:
  /// As Forest<>; a node with more than n children is an error.
  template <detail::IntegerRange R>
  explicit Forest(const R& parents, std::span<const int> groups = {}) : Forest<>(parents, groups) {
    detail::check_children(detail::topology_of(*this), n, "this Forest");
  }

  /// The same from a list.
  explicit Forest(std::initializer_list<int> parents) : Forest(parents, {}) {}
};

inline const detail::BranchLengths* detail::lengths_of(const Forest<>& forest) {
  return forest.lengths_.get();
}
inline const detail::Topology& detail::topology_of(const Forest<>& forest) {
  return forest.shared_->topology;
}
inline const detail::Schedule& detail::schedule_of(const Forest<>& forest) {
  return *forest.shared_->schedule;
}

/// `trees` trees in which every node has n children down to the last of `generations` levels.
/// `full_forest<2>(150, 5)` has 150 trees of 31 nodes.
template <int n>
Forest<n> full_forest(int trees, int generations, int children = n) {
  if (trees < 0 || generations < 1 || children < 1) {
    detail::fail("full_forest: ", trees, " trees, ", generations, " generations and ", children,
                 " children; the first must not be negative, and the others must be positive");
  }
  long long per_tree = 0;
  for (int level = 0; level < generations; ++level) {
    per_tree = per_tree * children + 1;
    if (per_tree * std::max(trees, 1) > detail::kMaxNodes) {
      detail::fail(trees, " trees of ", generations, " generations have more nodes than the limit of ",
                   detail::kMaxNodes);
    }
  }
  std::vector<int> parents;
  parents.reserve(detail::to_size(per_tree * trees));
  for (int tree = 0; tree < trees; ++tree) {
    const int root = detail::count_of(parents);
    for (int node = 0; node < per_tree; ++node) {
      parents.push_back(node == 0 ? -1 : root + (node - 1) / children);
    }
  }
  return Forest<n>(parents);
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/tree/forest_impl.hpp"
#endif
