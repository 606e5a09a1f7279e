// What the public routines ask of the sweeps. All but the first throw ImpossibleData if the likelihood is 0.
#pragma once

#include <span>
#include <vector>

#include "hmtree/inference/impossible_data.hpp"
#include "hmtree/inference/options.hpp"
#include "hmtree/inference/problem.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<double> score_trees(const Problem& problem);

/// Fills a column-major matrix of nodes x states, and if `of_layers` is given one of nodes x layers.
HMTREE_ENTRY void find_posteriors(const Problem& problem, double* gamma, double* of_layers = nullptr);

/// With MaxPlus passes: fills each node's best state, and returns their log-probability.
HMTREE_ENTRY double find_best_states(const Problem& problem, int* states);

/// What the E-step counts for the model's extension, which it must have.
HMTREE_ENTRY std::vector<double> extension_statistics(const Problem& problem);

/// A number for each node and hidden value.
struct NodeTable {
  double operator()(int node, std::ptrdiff_t value) const { return at(values, node * width + value); }

  std::ptrdiff_t width;
  std::vector<double> values;
};

/// Every node's messages in the log domain, each up to a constant.
struct LogMessages {
  NodeTable upward;   ///< log P(subtree | value); in MaxPlus, for the best values below
  NodeTable outside;  ///< log P(value, all but the subtree)
  double score = 0;
};

/// By the exact passes. MaxPlus has no outside messages.
HMTREE_ENTRY LogMessages log_messages(const Problem& problem, bool with_outside);

/// After a sweep with this score: if that is -inf, finds the place and throws.
HMTREE_ENTRY void check_possible(double score, const Problem& problem);

template <class T, class E>
void check_possible(const Model<T, E>& model, const Forest<>& forest, const Observations& data, int threads) {
  const Problem problem = summing_problem(model, forest, data, threads);
  check_possible(accurate_sum(score_trees(problem)), problem);
}

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/inference/routines_impl.hpp"
#endif
