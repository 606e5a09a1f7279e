// Weighted sums over distinct values.
#pragma once

#include <span>

#include "hmtree/math/chebyshev.hpp"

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

  double total() const {
    return sum([](double /*value*/) { return 1.0; });
  }

  double mean() const {
    return sum([](double value) { return value; }) / total();
  }

  /// Calls visit(weight, f(x)) at points that stand in for the values in sums of the smooth function f. They
  /// may be far fewer, and their weights negative. A lone value of less than the `least` weight is left out.
  void each_smooth(const auto& f, double least, auto visit) const {
    constexpr double kTolerance = 1e-10;  // the errors change sign, and mostly cancel in the sum
    const auto on_piece = [&](const ChebyshevPiece& piece, int first, int count, const auto& samples) {
      const auto own = piece.node_weights(weights.subspan(to_size(first), to_size(count)));
      for (std::size_t j = 0; j < own.size(); ++j) visit(own[j], samples[j]);
    };
    cover_smoothly(values, 0, count_of(values), f, kTolerance, on_piece, [&](int k) {
      if (at(weights, k) > least) visit(at(weights, k), f(at(values, k)));
    });
  }
};

}  // namespace hmtree::detail
