// A costly smooth function at many points, from its expansions at a few.
//
// The points are halved until a polynomial matches the function on each piece, or a piece has so few points
// that they are evaluated themselves. The derivatives are kept only where the function was evaluated.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/math/chebyshev.hpp"
#include "hmtree/math/expansion_sums.hpp"

namespace hmtree::detail {

class SmoothTable {
 public:
  /// Refers to the points, which must ascend, and to whole tiles for the function's `values` at them.
  SmoothTable(Points points, bool log_scale, int terms, double* values)
      : points_(points), log_scale_(log_scale), terms_(terms), values_(values) {}

  void evaluate(Expansion f) {
    [[maybe_unused]] const FlushDenormals flush;
    pieces_.clear();
    used_ = 0;
    if (points_.count > 0) cover(f, 0, points_.count);
  }

  /// The weighted sum of the values.
  double sum(std::span<const double> weights) const {
    return HMTREE_FASTEST(ExpansionSums).weighted(weights, {values_});
  }

  /// Adds the weighted sum of each term to `sums`.
  void add_sums(std::span<const double> weights, double* sums) {
    node_weights_.assign(to_size(used_), 0.0);
    for (double* out = node_weights_.data(); const Piece& piece : pieces_) {
      const auto own = weights.subspan(to_size(piece.first), to_size(piece.count));
      if (piece.count > kMostDirect) {
        out = std::copy_n(polynomial_for(piece).node_weights(own).begin(), kChebyshevNodes, out);
      } else {
        std::copy(own.begin(), own.end(), out);
        out += whole_tiles(piece.count);
      }
    }
    for (int term = 0; term < terms_ && used_ > 0; ++term)
      sums[term] +=
          HMTREE_FASTEST(ExpansionSums).weighted(node_weights_, {&at(node_terms_, term * kTile), terms_});
  }

 private:
  static constexpr int kMostDirect = 64;

  struct Piece {
    int first;
    int count;
  };

  ChebyshevPiece polynomial_for(Piece piece) const {
    return ChebyshevPiece({points_.x + piece.first, to_size(piece.count)});
  }

  /// The first that are unused.
  Terms terms_for(int nodes) {
    const std::size_t needed = to_size(used_ + whole_tiles(nodes)) * to_size(terms_);
    if (node_terms_.size() < needed) node_terms_.resize(2 * needed);
    return Terms{node_terms_.data(), terms_}.from(used_);
  }

  /// One polynomial seldom matches the whole range, so none is tried for it.
  void cover(Expansion f, int first, int count) {
    if (count <= kMostDirect) {
      const Terms terms = terms_for(count);
      f(points_.part(first, count), terms);
      for (int i = 0; i < count; i += kTile) std::copy_n(&terms.of(i), kTile, values_ + first + i);
    } else if (count == points_.count || !interpolate(f, {first, count})) {
      const int half = whole_tiles(count / 2);
      cover(f, first, half);
      return cover(f, first + half, count - half);
    }
    pieces_.push_back({first, count});
    used_ += count > kMostDirect ? kChebyshevNodes : whole_tiles(count);
  }

  bool interpolate(Expansion f, Piece piece) {
    ChebyshevPiece polynomial = polynomial_for(piece);
    ChebyshevPiece::Numbers x;
    ChebyshevPiece::Numbers y;
    polynomial.place_nodes(x, y);
    const Terms terms = terms_for(kChebyshevNodes);
    f({x.data(), (log_scale_ ? y : x).data(), nullptr, kChebyshevNodes}, terms);
    for (int j = 0; j < kChebyshevNodes; ++j) at(y, j) = terms.of(j);
    if (!polynomial.fit(y, 1e-12)) return false;
    polynomial.evaluate(values_ + piece.first);
    return true;
  }

  Points points_;
  bool log_scale_;
  int terms_;
  double* values_;
  std::vector<Piece> pieces_;
  int used_ = 0;  ///< nodes, in whole tiles
  Buffer node_terms_;
  Buffer node_weights_;
};

}  // namespace hmtree::detail
