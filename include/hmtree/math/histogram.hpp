// Weighted sums over distinct values.
#pragma once

#include <span>

#include "hmtree/math/expansion_sums.hpp"

namespace hmtree::detail {

struct Histogram {
  std::span<const double> values;  ///< ascending
  std::span<const double> weights;

  /// Calls visit(value, weight) for the values that have any weight.
  void each(auto visit) const {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (weights[k] > 0) visit(values[k], weights[k]);
    }
  }

  /// The weighted sum of term(value).
  double sum(auto term) const {
    double result = 0;
    each([&](double value, double weight) { result += weight * term(value); });
    return result;
  }

  double total() const { return HMTREE_FASTEST(ExpansionSums).weighted(weights, {}); }

  double mean() const {
    return sum([](double value) { return value; }) / total();
  }
};

}  // namespace hmtree::detail
