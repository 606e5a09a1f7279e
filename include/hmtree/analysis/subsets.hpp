// Data sets made of some of the trees: folds for cross-validation, and resamples for the bootstrap.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstdint>
#include <vector>

#include "hmtree/analysis/depth_first.hpp"
#include "hmtree/emission/observations.hpp"

namespace hmtree::detail {

/// Some trees with their observations.
struct Subset {
  Forest<> forest;
  Observations data;
};

/// The fold of each tree. The trees of each group are shuffled and dealt out in turn.
inline std::vector<int> deal_trees(const Forest<>& forest, int folds, std::uint64_t seed) {
  std::vector<int> roots = forest.roots();
  Random random(seed);
  shuffle(std::span(roots), random);
  std::stable_sort(roots.begin(), roots.end(),
                   [&](int a, int b) { return forest.group(a) < forest.group(b); });
  std::vector<int> fold_of(roots.size());
  for (int i = 0; i < count_of(roots); ++i) at(fold_of, forest.tree(at(roots, i))) = i % folds;
  return fold_of;
}

/// Each tree as many times as `copies` says. Siblings keep their order.
inline Subset copy_trees(const Forest<>& forest, const Observations& data, const std::vector<int>& copies) {
  std::vector<int> nodes;
  std::vector<int> parents;
  std::vector<int> groups;
  std::vector<int> place(to_size(forest.size()));
  for (int copy = 0, most = *std::max_element(copies.begin(), copies.end()); copy < most; ++copy) {
    for (const int node : forest.top_down()) {
      if (at(copies, forest.tree(node)) <= copy) continue;
      at(place, node) = count_of(nodes);
      nodes.push_back(node);
      parents.push_back(forest.parent(node) < 0 ? -1 : at(place, forest.parent(node)));
      groups.push_back(forest.group(node));
    }
  }
  Subset subset{Forest<>(parents, groups), {}};
  std::vector<double> values(nodes.size());
  if (forest.has_lengths()) {
    for (std::size_t i = 0; i < nodes.size(); ++i) values[i] = at(forest.lengths(), nodes[i]);
    subset.forest = subset.forest.with_lengths(values);
  }
  for (int column = 0; column < data.cols(); ++column) {
    for (std::size_t i = 0; i < nodes.size(); ++i) values[i] = data(nodes[i], column);
    subset.data.append(std::vector(values));
  }
  return subset;
}

/// The trees that are in this fold, or else those that are not.
inline Subset take_trees(const Forest<>& forest, const Observations& data, const std::vector<int>& fold_of,
                         int fold, bool inside) {
  std::vector<int> copies(fold_of.size());
  for (std::size_t tree = 0; tree < copies.size(); ++tree) {
    copies[tree] = (fold_of[tree] == fold) == inside ? 1 : 0;
  }
  return copy_trees(forest, data, copies);
}

inline std::vector<std::vector<int>> trees_by_group(const Forest<>& forest) {
  std::vector<std::vector<int>> groups(to_size(forest.groups()));
  for (const int root : forest.roots()) at(groups, forest.group(root)).push_back(forest.tree(root));
  return groups;
}

/// As many trees as each group has, drawn from it with replacement.
inline Subset resample_trees(const Forest<>& forest, const Observations& data, Random& random) {
  std::vector<int> copies(to_size(forest.trees()));
  for (const std::vector<int>& trees : trees_by_group(forest)) {
    for (int draw = 0; draw < count_of(trees); ++draw) ++at(copies, at(trees, random.below(count_of(trees))));
  }
  return copy_trees(forest, data, copies);
}

}  // namespace hmtree::detail
