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

/// The entropy of a family's case and its children's values, given their parent's and the observations.
inline double family_entropy(Decisions<Logarithmic>& decisions, int children, int node, int value) {
  const std::vector<double> cases = option_probabilities(decisions.cases(node, value));
  double sum = entropy_of(cases);
  for (int which = 0; which < count_of(cases); ++which) {
    for (int slot = 0; slot < children && at(cases, which) > 0; ++slot) {
      const std::span<const double> scores = decisions.child_values(node, value, which, slot);
      if (scores.size() > 1) sum += at(cases, which) * entropy_of(option_probabilities(scores));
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
  Decisions<Logarithmic> decisions(log_domain_problem<Logarithmic>(model, forest, data, options.threads),
                                   true);
  double sum = 0;
  for (const int root : forest.roots()) sum += entropy_of(option_probabilities(decisions.root_values(root)));
  for (int node = 0; node < forest.size(); ++node) {
    const int children = count_of(forest.children(node));
    if (children == 0) continue;
    const std::vector<double> gamma = option_probabilities(decisions.posterior_values(node));
    for (int value = 0; value < count_of(gamma); ++value) {
      if (at(gamma, value) > 0) sum += at(gamma, value) * family_entropy(decisions, children, node, value);
    }
  }
  return sum;
}

}  // namespace hmtree
