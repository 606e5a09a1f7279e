// The paper's intermediate quantities, on request: prior marginals, scaled beta and alpha, and a family's xi.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <map>
#include <tuple>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/transition/child_matrix.hpp"

namespace hmtree {
namespace detail {

/// log sum_i exp(value_of(i)).
template <class F>
double log_sum(Eigen::Index count, F value_of) {
  double sum = -kInfinity;
  for (Eigen::Index i = 0; i < count; ++i) sum = Logarithmic::plus(sum, value_of(i));
  return sum;
}

/// In the log domain: down a long chain, a state's prior can underflow while the data still demand it.
template <class M>
Eigen::MatrixXd log_prior_marginals(const M& model, const Forest<>& forest) {
  check_forest(model, forest);
  const int states = model.states();
  Eigen::MatrixXd prior(forest.size(), states);
  std::map<std::tuple<int, int, int>, Eigen::MatrixXd> matrices;
  for (const int node : forest.top_down()) {
    const int group = forest.group(node);
    for (int s = 0; forest.parent(node) < 0 && s < states; ++s) {
      prior(node, s) = std::log(model.initial(group)[s]);
    }
    const auto children = forest.children(node);
    for (int slot = 0; slot < count_of(children); ++slot) {
      Eigen::MatrixXd& matrix = matrices[{group, count_of(children), slot}];
      if (matrix.size() == 0) matrix = child_matrix(model.transition(group).law(), count_of(children), slot);
      for (int s = 0; s < states; ++s) {
        prior(at(children, slot), s) =
            log_sum(states, [&](Eigen::Index p) { return prior(node, p) + std::log(matrix(p, s)); });
      }
    }
  }
  return prior;
}

inline Eigen::MatrixXd exponentials(Eigen::MatrixXd logs) {
  for (Eigen::Index i = 0; i < logs.size(); ++i) logs(i) = std::exp(logs(i));
  return logs;
}

}  // namespace detail

/// prior(node, state) = P(state) before any observation.
template <class T, class E>
Eigen::MatrixXd prior_marginals(const Model<T, E>& model, const Forest<>& forest) {
  return detail::exponentials(detail::log_prior_marginals(model, forest));
}

/// The paper's scaled messages, as nodes x states. The posterior is their elementwise product, unless alpha
/// overflows, which `posterior` is safe from.
struct ScaledMessages {
  Eigen::MatrixXd beta;   ///< P(state | the node's subtree)
  Eigen::MatrixXd alpha;  ///< P(the rest | state) / P(the rest | the subtree); 0 for a state of prior 0
};

/// The paper's beta and alpha. Throws ImpossibleData if the likelihood is 0.
template <class T, class E>
ScaledMessages scaled_messages(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                               const InferenceOptions& options = {}) {
  using namespace detail;
  const LogMessages logs =
      log_messages(log_domain_problem<Logarithmic>(model, forest, data, options.threads), true);
  const Eigen::MatrixXd prior = log_prior_marginals(model, forest);
  ScaledMessages result{prior, prior};
  for (int node = 0; node < forest.size(); ++node) {
    const auto& up = logs.upward;
    const double subtree =
        log_sum(model.states(), [&](Eigen::Index s) { return prior(node, s) + up(node, s); });
    const double all =
        log_sum(model.states(), [&](Eigen::Index s) { return logs.outside(node, s) + up(node, s); });
    for (int s = 0; s < model.states(); ++s) {
      result.beta(node, s) = std::exp(prior(node, s) + up(node, s) - subtree);
      result.alpha(node, s) =
          prior(node, s) == -kInfinity ? 0 : std::exp(logs.outside(node, s) - all + subtree - prior(node, s));
    }
  }
  return result;
}

/// The paper's xi for a node with k children: P(its state, theirs | all observations), as N x N^k in the
/// tensor's layout. It costs a pass over the forest.
template <class T, class E>
Eigen::MatrixXd family_posterior(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                                 int node, const InferenceOptions& options = {}) {
  using namespace detail;
  const auto children = forest.children(node);
  const LogMessages logs =
      log_messages(log_domain_problem<Logarithmic>(model, forest, data, options.threads), true);
  Eigen::MatrixXd xi = model.transition(forest.group(node)).law().tensor(count_of(children));
  std::vector<int> states(children.size());
  for (int column = 0; column < xi.cols(); ++column) {
    column_to_states(column, model.states(), states);
    double below = 0;
    for (std::size_t slot = 0; slot < states.size(); ++slot) {
      below += logs.upward(children[slot], states[slot]);
    }
    for (int p = 0; p < model.states(); ++p) xi(p, column) = std::log(xi(p, column)) + below;
  }
  // xi(p, .) = gamma(p) P(children | p, their subtrees).
  const auto joint = [&](Eigen::Index p) { return logs.outside(node, p) + logs.upward(node, p); };
  const double all = log_sum(model.states(), joint);
  for (int p = 0; p < model.states(); ++p) {
    const double row = log_sum(xi.cols(), [&](Eigen::Index column) { return xi(p, column); });
    for (int column = 0; column < xi.cols(); ++column) {
      xi(p, column) += joint(p) - all + Logarithmic::reciprocal(row);
    }
  }
  return exponentials(xi);
}

}  // namespace hmtree
