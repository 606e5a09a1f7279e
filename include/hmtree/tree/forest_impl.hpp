// Checks, indexes and schedules a new forest.
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "hmtree/tree/forest.hpp"
#include "hmtree/tree/scheduler.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::shared_ptr<const ForestData> index_forest(std::vector<int> parents,
                                                            std::span<const int> groups) {
  struct Owner : ForestData {
    Schedule own_schedule = Scheduler::build(topology);
  };
  const std::shared_ptr<Owner> owner(new Owner{{{std::move(parents), groups}, nullptr}});
  owner->schedule = &owner->own_schedule;
  return owner;
}

HMTREE_ENTRY std::shared_ptr<const BranchLengths> index_lengths(const Topology& topology,
                                                                std::span<const double> lengths) {
  if (count_of(lengths) != topology.size())
    fail("Forest: ", lengths.size(), " lengths for ", topology.size(), " nodes; each node needs one");
  const std::shared_ptr<BranchLengths> all(
      new BranchLengths{{lengths.begin(), lengths.end()}, {0}, std::vector<int>(lengths.size())});
  for (const int root : topology.roots) at(all->by_node, root) = 0;
  for (int node = 0, positive = 0; const double length : all->by_node) {
    if (std::isnan(length)) throw NodeError(node, "its branch has no length; only a root may lack one");
    if (length < 0 || std::isinf(length))
      throw NodeError(node,
                      concat("its branch has length ", length, "; that must be finite and not negative"));
    if (length > 0) all->mean = positive++ == 0 ? length : all->mean + (length - all->mean) / positive;
    ++node;
  }
  const double* own = all->by_node.data();
  for (const int node : sorted_indices(topology.size(), [own](int a, int b) { return own[a] < own[b]; })) {
    if (own[node] > all->distinct.back()) all->distinct.push_back(own[node]);
    at(all->rank, node) = count_of(all->distinct) - 1;
  }
  return all;
}

}  // namespace hmtree::detail
