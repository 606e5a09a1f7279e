// The paper's intermediate quantities, on request: prior marginals, scaled beta and alpha, and a family's xi.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "hmtree/inference/decisions.hpp"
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

/// Of each node's hidden values. In the log domain: down a long chain, a state's prior can underflow while
/// the data still demand it.
template <class M>
Eigen::MatrixXd log_prior_marginals(const M& model, const Forest<>& forest) {
  check_forest(model, forest);
  const Extension* extension = extension_of(model.transition());
  const auto along = structure_along(model.transition().law(), extension, lengths_of(forest));
  const Structure& structure = *along;
  const int states = model.states();
  const int width = structure.layers() * states;
  Eigen::MatrixXd prior(forest.size(), width);
  std::map<std::tuple<int, int, int>, Eigen::MatrixXd> matrices;
  for (const int node : forest.top_down()) {
    const int group = forest.group(node);
    for (int s = 0; forest.parent(node) < 0 && s < width; ++s) {
      prior(node, s) = std::log(model.initial(group)[s % states] * structure.share_of_layer(s / states));
    }
    const auto children = forest.children(node);
    for (int slot = 0; slot < count_of(children); ++slot) {
      Eigen::MatrixXd& matrix = matrices[{group, count_of(children), slot}];
      if (matrix.size() == 0 || needs_lengths(extension))
        matrix = child_matrix(structure, {model.transition(group).law(), count_of(children), children.data()},
                              slot);
      for (int s = 0; s < width; ++s) {
        prior(at(children, slot), s) =
            log_sum(width, [&](Eigen::Index p) { return prior(node, p) + std::log(matrix(p, s)); });
      }
    }
  }
  return prior;
}

/// Their exponentials, with the columns that are equal modulo `columns` added up.
inline Eigen::MatrixXd exponentials(const Eigen::MatrixXd& logs, Eigen::Index columns) {
  Eigen::MatrixXd sums = constant_table(logs.rows(), columns, 0);
  for (Eigen::Index i = 0; i < logs.size(); ++i) sums(i % sums.size()) += std::exp(logs(i));
  return sums;
}

/// Adds weight * P(the children's states | the parent's value, the case, the observations) to a row of xi.
inline void add_case(Decisions<Logarithmic>& decisions, int node, int children, int value, int which,
                     double weight, Eigen::MatrixXd& xi) {
  const int states = static_cast<int>(xi.rows());
  std::vector<std::pair<int, double>> columns{{0, weight}};
  for (int slot = 0; slot < children; ++slot) {
    const std::vector<double> own = option_probabilities(decisions.child_values(node, value, which, slot));
    for (const auto& [column, share] : std::exchange(columns, {})) {
      for (std::size_t i = 0; i < own.size(); ++i)
        columns.emplace_back(column * states + decisions.offered[i] % states, share * own[i]);
    }
  }
  for (const auto& [column, share] : columns) xi(value % states, column) += share;
}

}  // namespace detail

/// prior(node, state) = P(state) before any observation.
template <class T, class E>
Eigen::MatrixXd prior_marginals(const Model<T, E>& model, const Forest<>& forest) {
  return detail::exponentials(detail::log_prior_marginals(model, forest), model.states());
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
  const int states = model.states();
  ScaledMessages result{Eigen::MatrixXd(forest.size(), states), Eigen::MatrixXd(forest.size(), states)};
  for (int node = 0; node < forest.size(); ++node) {
    const auto& up = logs.upward;
    const double subtree = log_sum(up.width, [&](Eigen::Index s) { return prior(node, s) + up(node, s); });
    const double all = log_sum(up.width, [&](Eigen::Index s) { return logs.outside(node, s) + up(node, s); });
    for (int s = 0; s < states; ++s) {
      // A state's layers count as its subtree weighs them, or alike if that rules the state out.
      double peak = -kInfinity;
      for (int value = s; value < up.width; value += states) peak = std::max(peak, up(node, value));
      const auto over_layers = [&](const auto& above) {
        return log_sum(up.width / states, [&](Eigen::Index layer) {
          const Eigen::Index value = layer * states + s;
          return above(node, value) + (peak == -kInfinity ? 0 : up(node, value) - peak);
        });
      };
      const double before = over_layers(prior);
      result.beta(node, s) = std::exp(before + peak - subtree);
      result.alpha(node, s) =
          before == -kInfinity ? 0 : std::exp(over_layers(logs.outside) - all + subtree - before);
    }
  }
  return result;
}

/// The paper's xi for a node with k children: P(its state, theirs | all observations), as N x N^k in the
/// tensor's order. It costs a pass over the forest.
template <class T, class E>
Eigen::MatrixXd family_posterior(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                                 int node, const InferenceOptions& options = {}) {
  using namespace detail;
  const int children = count_of(forest.children(node));
  Decisions<Logarithmic> decisions(log_domain_problem<Logarithmic>(model, forest, data, options.threads),
                                   true);
  Eigen::MatrixXd xi = constant_table(model.states(), tensor_columns(model.states(), children), 0);
  const std::vector<double> gamma = option_probabilities(decisions.posterior_values(node));
  for (int value = 0; value < count_of(gamma); ++value) {
    if (at(gamma, value) == 0) continue;
    const std::vector<double> cases = option_probabilities(decisions.cases(node, value));
    for (int which = 0; which < count_of(cases); ++which) {
      if (at(cases, which) > 0)
        add_case(decisions, node, children, value, which, at(gamma, value) * at(cases, which), xi);
    }
  }
  return xi;
}

}  // namespace hmtree
