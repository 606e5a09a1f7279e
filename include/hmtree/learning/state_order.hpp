// An order of fitted states that does not depend on the start.
#pragma once

#include <cmath>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

inline double weighted_mean(const Observations& data, int column, const double* weights) {
  double sum = 0;
  double total = 0;
  for (int node = 0; node < data.rows(); ++node) {
    sum += unless_missing(data(node, column), weights[node] * data(node, column));
    total += unless_missing(data(node, column), weights[node]);
  }
  return total > 0 ? sum / total : kInfinity;
}

/// The trait's sign means nothing. This makes the loadings of the first column that has any add up to 0 or
/// more; or with a `reference`, gives that sum the sign of its.
inline void orient_trait(ErasedModel& model, int columns, const ErasedModel* reference = nullptr) {
  double sum = 0;
  for (int column = 0; column < columns && sum == 0; ++column) {
    double other = reference == nullptr ? 1 : 0;
    for (const double loading :
         reference == nullptr ? std::span<const double>() : reference->column_role(column).loadings)
      other += loading;
    for (const double loading : model.column_role(column).loadings) sum += loading * other;
  }
  if (sum < 0) model.move_trait(-1, 0);
}

/// The states by rising mean of the first column, then of the later ones. An emission that does not know
/// its means is judged by the data in each state.
inline std::vector<int> order_by_mean(const Problem& fitted) {
  const int states = fitted.model.states();
  const int columns = fitted.data.cols();
  const std::size_t nodes = fitted.forest.parents().size();
  std::vector<double> means(to_size(states * columns));
  std::vector<double> gamma;
  for (int state = 0; state < states; ++state) {
    for (int column = 0; column < columns; ++column) {
      if (!is_measurement(fitted.model.column_kind(column))) continue;
      double& mean = at(means, state * columns + column) = fitted.model.mean(state, column);
      if (!std::isnan(mean)) continue;
      if (gamma.empty()) {
        gamma = std::vector<double>(nodes * to_size(states));
        find_posteriors(fitted, gamma.data());
      }
      mean = weighted_mean(fitted.data, column, &gamma[nodes * to_size(state)]);
    }
  }
  return sorted_indices(states, [&](int a, int b) {
    const double* first = &at(means, a * columns);
    const double* second = &at(means, b * columns);
    return std::lexicographical_compare(first, first + columns, second, second + columns);
  });
}

}  // namespace hmtree::detail
