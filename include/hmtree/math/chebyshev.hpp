// A costly smooth function at many points, from its values at a few.
//
// The points are halved until a polynomial through 16 Chebyshev nodes matches the function on each piece,
// or a piece has so few points that they are evaluated themselves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "hmtree/math/chebyshev_loops.hpp"
#include "hmtree/math/jet.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Interpolation over some ascending points.
class ChebyshevPiece {
 public:
  static constexpr int kNodes = kChebyshevNodes;
  using Numbers = std::array<double, kNodes>;

  explicit ChebyshevPiece(std::span<const double> points)
      : points_(points), half_((points.back() - points.front()) / 2), middle_(points.front() + half_) {}

  double node(int j) const {
    return std::clamp(middle_ + half_ * at(tables().nodes, j), points_.front(), points_.back());
  }

  /// Takes the function at the nodes. True if the last coefficients are within the tolerance.
  bool fit(const Numbers& values, double tolerance) {
    coefficients_ = transform(values);
    double least = kInfinity;
    for (const double value : values) least = std::min(least, std::abs(value));
    const double error = std::abs(coefficients_[kNodes - 2]) + std::abs(coefficients_[kNodes - 1]);
    return error < tolerance * std::max(least, 1.0);
  }

  /// Sets out[i * stride] to the polynomial at point i.
  void evaluate(double* out, std::ptrdiff_t stride) const {
    HMTREE_FASTEST(ChebyshevLoops).evaluate({points_, half_, middle_}, coefficients_.data(), out, stride);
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
    std::array<Numbers, kNodes> transform;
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
          at(at(own.transform, j), k) = end_share(j) * end_share(k) * cosine(j * k) * 2 / (kNodes - 1);
      }
      return own;
    }();
    return all;
  }

  /// From values to coefficients. The matrix is symmetric, so it also takes moments to weights.
  static Numbers transform(const Numbers& in) {
    Numbers out{};
    for (int j = 0; const Numbers& row : tables().transform) {
      for (int k = 0; k < kNodes; ++k) at(out, k) += at(in, j) * at(row, k);
      ++j;
    }
    return out;
  }

  std::span<const double> points_;
  double half_;
  double middle_;
  Numbers coefficients_{};
};

/// Covers points [first, first + count) by calls of on_piece(piece, first, count, f at its nodes) and
/// on_point(index). f gives a double, or anything with a value_of.
template <class F, class OnPiece, class OnPoint>
void cover_smoothly(std::span<const double> points, int first, int count, const F& f, double tolerance,
                    const OnPiece& on_piece, const OnPoint& on_point) {
  constexpr int kNodes = ChebyshevPiece::kNodes;
  if (count <= 2 * kNodes || points.size() <= 6 * kNodes) {
    for (int i = first; i < first + count; ++i) on_point(i);
    return;
  }
  ChebyshevPiece piece(points.subspan(to_size(first), to_size(count)));
  std::array<decltype(f(0.0)), kNodes> samples;
  ChebyshevPiece::Numbers values;
  for (int j = 0; j < kNodes; ++j) at(values, j) = value_of(at(samples, j) = f(piece.node(j)));
  if (piece.fit(values, tolerance)) return on_piece(piece, first, count, samples);
  cover_smoothly(points, first, count / 2, f, tolerance, on_piece, on_point);
  cover_smoothly(points, first + count / 2, count - count / 2, f, tolerance, on_piece, on_point);
}

}  // namespace hmtree::detail
