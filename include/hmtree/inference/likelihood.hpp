// The paper's problem 1: the probability of the observations.
#pragma once

#include <vector>

#include "hmtree/inference/routines.hpp"

namespace hmtree {

/// log P(observations) of each tree; -inf for an impossible one.
template <class T, class E>
std::vector<double> tree_log_likelihoods(const Model<T, E>& model, const Forest<>& forest,
                                         const Observations& data, const InferenceOptions& options = {}) {
  return detail::score_trees(detail::summing_problem(model, forest, data, options.threads));
}

/// log P(observations) of the whole forest; -inf if impossible.
template <class T, class E>
double log_likelihood(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                      const InferenceOptions& options = {}) {
  return detail::accurate_sum(tree_log_likelihoods(model, forest, data, options));
}

}  // namespace hmtree
