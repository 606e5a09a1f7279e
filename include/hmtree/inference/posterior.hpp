// Each node's state probabilities given all the observations.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/inference/routines.hpp"

namespace hmtree {

/// The paper's gamma(node, state) = P(state | all observations). Probabilities below 1e-144 may be given
/// as 0. Throws ImpossibleData if the likelihood is 0.
template <class T, class E>
Eigen::MatrixXd posterior(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                          const InferenceOptions& options = {}) {
  const detail::Problem problem = detail::summing_problem(model, forest, data, options.threads);
  Eigen::MatrixXd gamma(forest.size(), model.states());
  detail::find_posteriors(problem, gamma.data());
  return gamma;
}

/// Posterior decoding: each node's most probable state, the lowest of equals. It gets the most nodes right,
/// but unlike `viterbi` may give a labelling that the transition forbids.
inline std::vector<int> most_probable_states(const Eigen::MatrixXd& posterior) {
  std::vector<int> states(detail::to_size(posterior.rows()));
  for (Eigen::Index node = 0; node < posterior.rows(); ++node) {
    int& best = detail::at(states, node);
    for (int s = 1; s < posterior.cols(); ++s) best = posterior(node, s) > posterior(node, best) ? s : best;
  }
  return states;
}

}  // namespace hmtree
