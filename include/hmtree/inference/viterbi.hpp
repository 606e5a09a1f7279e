// The paper's problem 2: the most probable labelling.
#pragma once

#include <vector>

#include "hmtree/inference/routines.hpp"

namespace hmtree {

/// A state for every node.
struct Labelling {
  std::vector<int> states;     ///< by node
  double log_probability = 0;  ///< log P(states, observations)
};

/// The labelling that maximises P(states, observations). Ties go to the lowest state, from the root down and
/// from the first sibling on; in a mixture, to the lowest division type before that. Throws ImpossibleData if
/// the likelihood is 0.
template <class T, class E>
Labelling viterbi(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                  const InferenceOptions& options = {}) {
  using namespace detail;
  const Problem problem = log_domain_problem<MaxPlus>(model, forest, data, options.threads);
  Labelling best{std::vector<int>(to_size(forest.size()))};
  best.log_probability = find_best_states(problem, best.states.data());
  return best;
}

}  // namespace hmtree
