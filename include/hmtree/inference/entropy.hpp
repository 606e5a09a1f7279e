// How uncertain the labelling is as a whole.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hmtree/inference/decisions.hpp"
#include "hmtree/inference/posterior.hpp"

namespace hmtree {
namespace detail {

inline double entropy_of(const std::vector<double>& probabilities) {
  double sum = 0;
  for (const double p : probabilities) sum -= p > 0 ? p * std::log(p) : 0;
  return sum;
}

/// The entropy of a node's children's states, given its own and the observations.
inline double family_entropy(Decisions<Logarithmic>& decisions, std::span<const int> children, int node,
                             int state) {
  if (!decisions.is_mixture()) return entropy_of(option_probabilities(decisions.columns(node, state)));
  const std::vector<double> types = option_probabilities(decisions.types(node, state));
  double sum = entropy_of(types);
  for (int type = 0; type < count_of(types); ++type) {
    if (at(types, type) == 0) continue;
    for (const int child : children) {
      sum += at(types, type) * entropy_of(option_probabilities(decisions.child_states(child, state, type)));
    }
  }
  return sum;
}

}  // namespace detail

/// The entropy of P(all states | observations), in nats.
template <class T, class E>
double entropy(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
               const InferenceOptions& options = {}) {
  using namespace detail;
  // By the chain rule. Every term is positive, so outliers cost no digits.
  Decisions<Logarithmic> decisions(log_domain_problem<Logarithmic>(model, forest, data, options.threads));
  const Eigen::MatrixXd gamma = posterior(model, forest, data, options);
  double sum = 0;
  for (const int root : forest.roots()) sum += entropy_of(option_probabilities(decisions.root_states(root)));
  for (int node = 0; node < forest.size(); ++node) {
    const auto children = forest.children(node);
    for (int s = 0; !children.empty() && s < model.states(); ++s) {
      if (gamma(node, s) > 0) sum += gamma(node, s) * family_entropy(decisions, children, node, s);
    }
  }
  return sum;
}

}  // namespace hmtree
