// Puts fitted states in an order that does not depend on the start.
#pragma once

#include <cmath>
#include <vector>

#include "hmtree/inference/posterior.hpp"
#include "hmtree/learning/free_probabilities.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

/// Whether the caller has given the state numbers a meaning: by known states, frozen parts or zeros.
template <class M>
bool states_are_named(const M& shape, const Frozen& freeze) {
  bool named = freeze.initial || freeze.transition || freeze.emission ||
               shape.emission().free_parameters() == 0 || fixes_state_order(shape.emission());
  FreeProbabilities<M> all(shape, {});
  for (const double p : all.read(shape)) named = named || p == 0;
  return named;
}

inline double weighted_mean(const Observations& data, int column, const Eigen::MatrixXd& weights, int state) {
  double sum = 0;
  double total = 0;
  for (int node = 0; node < data.rows(); ++node) {
    sum += unless_missing(data(node, column), weights(node, state) * data(node, column));
    total += unless_missing(data(node, column), weights(node, state));
  }
  return total > 0 ? sum / total : kInfinity;
}

/// The states by rising mean of the first column, then of the later ones. An emission that does not know
/// its means is judged by the data in each state.
template <class M>
std::vector<int> order_by_mean(const M& model, const Forest<>& forest, const Observations& data,
                               int threads) {
  Eigen::MatrixXd means = constant_table(model.states(), data.cols(), 0);
  Eigen::MatrixXd gamma;
  for (int state = 0; state < model.states(); ++state) {
    for (int column = 0; column < data.cols(); ++column) {
      if (!is_measurement(model.emission().column_kind(column))) continue;
      const double mean = moments_of(model.emission(), state, column).mean;
      if (std::isnan(mean) && gamma.size() == 0) gamma = posterior(model, forest, data, {threads});
      means(state, column) = std::isnan(mean) ? weighted_mean(data, column, gamma, state) : mean;
    }
  }
  return sorted_indices(model.states(), [&](int a, int b) {
    int column = 0;
    while (column + 1 < data.cols() && means(a, column) == means(b, column)) ++column;
    return means(a, column) < means(b, column);
  });
}

template <class M>
void order_states(FitResult<M>& result, const Forest<>& forest, const Observations& data, int threads) {
  if constexpr (requires(typename M::TransitionType transition, std::vector<int> order) {
                  transition.relabel(order);
                }) {
    const std::vector<int> order = order_by_mean(result.model, forest, data, threads);
    result.model = result.model.relabelled(order);
    std::vector<int> renamed(order.size());
    for (int state = 0; state < count_of(order); ++state) at(renamed, at(order, state)) = state;
    for (Warning& warning : result.warnings) warning.state = at(renamed, warning.state);
  }
}

}  // namespace hmtree::detail
