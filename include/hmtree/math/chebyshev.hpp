// A polynomial through Chebyshev nodes, in the place of a smooth function at many points.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "hmtree/math/chebyshev_loops.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Interpolation over some ascending points.
class ChebyshevPiece {
 public:
  static constexpr int kNodes = kChebyshevNodes;
  using Numbers = std::array<double, kNodes>;

  explicit ChebyshevPiece(std::span<const double> points)
      : points_(points), half_((points.back() - points.front()) / 2), middle_(points.front() + half_) {}

  void place_nodes(Numbers& x, Numbers& log_x) const {
    HMTREE_FASTEST(ChebyshevLoops)
        .place_nodes({points_, half_, middle_}, tables().nodes.data(), x.data(), log_x.data());
  }

  /// Takes the function at the nodes. True if the last coefficients are within the tolerance.
  bool fit(const Numbers& values, double tolerance) {
    coefficients_ = transform(values);
    double least = kInfinity;
    for (const double value : values) least = std::min(least, std::abs(value));
    const double error = std::abs(coefficients_[kNodes - 2]) + std::abs(coefficients_[kNodes - 1]);
    return error < tolerance * std::max(least, 1.0);
  }

  /// Sets `out`, whole tiles, to the polynomial at the points.
  void evaluate(double* out) const {
    HMTREE_FASTEST(ChebyshevLoops).evaluate({points_, half_, middle_}, coefficients_.data(), out);
  }

  /// The weights at the nodes that give any polynomial the same sum as these do at the points.
  Numbers node_weights(std::span<const double> weights) const {
    Numbers sums;
    HMTREE_FASTEST(ChebyshevLoops).moments({points_, half_, middle_}, weights, sums.data());
    return transform(sums);
  }

 private:
  struct Tables {
    Numbers nodes;
    std::array<double, std::size_t{kNodes} * kNodes> transform;
  };

  static const Tables& tables() {
    static const Tables all = [] {
      const auto end_share = [](int j) { return j == 0 || j == kNodes - 1 ? 0.5 : 1; };
      const auto cosine = [](int j) {
        return std::cos(std::numbers::pi * (j % (2 * kNodes - 2)) / (kNodes - 1));
      };
      Tables own{};
      for (int j = 0; j < kNodes; ++j) {
        at(own.nodes, j) = cosine(j);
        for (int k = 0; k < kNodes; ++k)
          at(own.transform, j * kNodes + k) = end_share(j) * end_share(k) * cosine(j * k) * 2 / (kNodes - 1);
      }
      return own;
    }();
    return all;
  }

  /// From values to coefficients. The matrix is symmetric, so it also takes moments to weights.
  static Numbers transform(const Numbers& in) {
    Numbers out;
    HMTREE_FASTEST(ChebyshevLoops).transform(tables().transform.data(), in.data(), out.data());
    return out;
  }

  std::span<const double> points_;
  double half_;
  double middle_;
  Numbers coefficients_{};
};

}  // namespace hmtree::detail
