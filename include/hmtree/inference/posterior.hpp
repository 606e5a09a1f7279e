// Each node's state probabilities given all the observations.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <optional>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/transition/trait.hpp"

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

/// Each node's trait u given all the observations: its mean, and in a second column its standard deviation.
/// Throws if the model has no trait.
template <class T, class E>
Eigen::MatrixXd trait_posterior(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                                const InferenceOptions& options = {}) {
  using namespace detail;
  const std::optional<Trait> trait = trait_of(model.transition());
  if (!trait) fail("trait_posterior: the model has no trait");
  const std::size_t nodes = forest.parents().size();
  std::vector<double> of_states(nodes * to_size(model.states()));
  std::vector<double> of_levels(nodes * to_size(trait->levels));
  find_posteriors(summing_problem(model, forest, data, options.threads), of_states.data(), of_levels.data());
  Eigen::MatrixXd moments(forest.size(), 2);
  for (int node = 0; node < forest.size(); ++node) {
    const auto mean_of = [&](auto term) {
      double sum = 0;
      for (int level = 0; level < trait->levels; ++level)
        sum += of_levels[to_size(level) * nodes + to_size(node)] * term(trait->value(level));
      return sum;
    };
    const double mean = moments(node, 0) = mean_of([](double u) { return u; });
    moments(node, 1) = std::sqrt(mean_of([&](double u) { return (u - mean) * (u - mean); }));
  }
  return moments;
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
