// A log-likelihood near the present parameters, at one point or at many.
//
// Its terms are its value, its gradient, and the lower triangle of its Hessian, row by row.
#pragma once

#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

constexpr int term_count(int variables) { return (variables + 1) * (variables + 2) / 2; }

/// Where the second derivative in variables i >= j lies among them.
constexpr int curve_term(int variables, int i, int j) { return 1 + variables + i * (i + 1) / 2 + j; }

/// The terms in two variables, u and v. T is a double or a Pack.
template <class T>
struct QuadraticOf {
  T value{};
  T u{};
  T v{};
  T uu{};
  T uv{};
  T vv{};

  friend QuadraticOf operator+(const QuadraticOf& a, const QuadraticOf& b) {
    return {a.value + b.value, a.u + b.u, a.v + b.v, a.uu + b.uu, a.uv + b.uv, a.vv + b.vv};
  }
  friend QuadraticOf operator+(const QuadraticOf& a, T b) {
    return {a.value + b, a.u, a.v, a.uu, a.uv, a.vv};
  }
  friend QuadraticOf operator*(const QuadraticOf& a, T b) {
    return {a.value * b, a.u * b, a.v * b, a.uu * b, a.uv * b, a.vv * b};
  }

  /// The exponential of this function, divided by its value.
  QuadraticOf relative_exp() const { return {1 - T{}, u, v, uu + u * u, uv + u * v, vv + v * v}; }

  /// The logarithm of this function, given that of its value.
  QuadraticOf log_from(T log_value) const {
    const QuadraticOf r = *this * (1 / value);
    return {log_value, r.u, r.v, r.uu - r.u * r.u, r.uv - r.u * r.v, r.vv - r.v * r.v};
  }
};

using Quadratic = QuadraticOf<double>;
inline constexpr int kQuadraticTerms = term_count(2);

/// Recorded values, each under a law with its own shift.
struct Points {
  const double* x;
  const double* y;      ///< the law's working variable: x, or log x
  const double* shift;  ///< null if there are none
  int count;

  Points part(int first, int size) const {
    return {x + first, y + first, shift == nullptr ? nullptr : shift + first, size};
  }
};

/// Whole tiles, with the first `count` terms of each point in place of states. One term makes a plain array.
struct Terms {
  double* tiles;
  int count;

  double& of(int point, int term = 0) const { return tiles[tile_offset(point, count) + term * kTile]; }
  /// From a point that begins a tile.
  Terms from(int point) const { return {&of(point), count}; }

  Quadratic quadratic(int point) const {
    return {of(point), of(point, 1), of(point, 2), of(point, 3), of(point, 4), of(point, 5)};
  }
  void set(int point, const Quadratic& f) const {
    const double terms[] = {f.value, f.u, f.v, f.uu, f.uv, f.vv};
    for (int term = 0; term < kQuadraticTerms; ++term) of(point, term) = terms[term];
  }
};

/// Writes a function's terms at each of the points.
using Expansion = FunctionRef<void(Points, Terms)>;

inline int whole_tiles(int points) { return (points + kTile - 1) / kTile * kTile; }

}  // namespace hmtree::detail
