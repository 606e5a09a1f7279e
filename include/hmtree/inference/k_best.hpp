// The k most probable labellings.
#pragma once

#include <vector>

#include "hmtree/inference/viterbi.hpp"

namespace hmtree {
namespace detail {
HMTREE_ENTRY std::vector<Labelling> best_labellings(const Problem& problem, int k);
}

/// The k labellings of the whole forest with the highest P(states, observations), best first; fewer if no
/// more are possible. Each costs one walk over the forest. In a mixture, two may differ in division types
/// alone.
template <class T, class E>
std::vector<Labelling> k_best(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                              int k, const InferenceOptions& options = {}) {
  using namespace detail;
  if (k < 0) fail("k_best: k is ", k, "; it must not be negative");
  return best_labellings(log_domain_problem<MaxPlus>(model, forest, data, options.threads), k);
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/inference/k_best_impl.hpp"
#endif
