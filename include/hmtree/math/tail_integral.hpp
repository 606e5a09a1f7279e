// The integral of exp(f) from any point to infinity, for a concave f, to about 1e-13 of its value.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "hmtree/math/newton.hpp"
#include "hmtree/simd/lane_math.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Where a function bends.
struct Terrain {
  double centre;
  double spread;  ///< it is smooth on this scale near the centre, and on that of their distance further away
  double widest;  ///< and everywhere on this one, but for a long straight tail to the left
};

/// Lays Gauss-Legendre panels outward from the peak, and keeps the integral from each edge. f gives a double,
/// or a Quadratic in some parameters, which then carries over to the integral.
template <class F>
class TailIntegral {
 public:
  using Value = decltype(std::declval<F>()(0.0));

  /// No point will be below `least`.
  TailIntegral(const F& f, const Terrain& terrain, double least) : f_(f), terrain_(terrain) {
    const double top = find_peak(least);
    peak_ = value_of(f(top));
    if (!(peak_ > -kInfinity)) return;
    march(top, -1, least, kNegligibleDrop);
    std::reverse(edges_.begin(), edges_.end());
    edges_.push_back(top);
    march(top, 1, kInfinity, 2 * kNegligibleDrop);
    beyond_.resize(edges_.size());
    for (std::size_t i = edges_.size() - 1; i > 0; --i)
      beyond_[i - 1] = beyond_[i] + panel(edges_[i - 1], edges_[i]);
  }

  /// The logarithm of the integral from y on.
  Value operator()(double y) const {
    if (edges_.empty()) return Value{-kInfinity};
    if (y > trusted_end_) return TailIntegral(f_, terrain_, y)(y);
    const auto next = std::upper_bound(edges_.begin(), edges_.end(), y) - edges_.begin();
    const Value sum = y <= edges_[0] ? beyond_[0] : at(beyond_, next) + panel(y, at(edges_, next));
    // Where f falls by more than a double can hold within one rounding of y, that fall is all that matters.
    return value_of(sum) > 0 ? log_of(sum) + peak_ : f_(std::max(y, edges_[0]));
  }

 private:
  static constexpr double kNegligibleDrop = 33;

  /// Climbs with steps that double while they gain, until f is flat to within 1 over a step.
  double find_peak(double least) const {
    double y = std::max(terrain_.centre, least);
    double here = value_of(f_(y));
    double step = std::min(terrain_.spread, terrain_.widest);
    for (int tries = 0; tries < 400 && y + step > y; ++tries) {
      const double right = value_of(f_(y + step));
      const double left = y > least && !(right > here) ? value_of(f_(std::max(y - step, least))) : -kInfinity;
      if (right > here || left > here) {
        y = right > here ? y + step : std::max(y - step, least);
        here = std::max(right, left);
        step *= 2;
      } else if (right > here - 1 && (y == least || left > here - 1)) {
        break;
      } else {
        step /= 4;
      }
    }
    return y;
  }

  /// Adds edges in one direction, up to `limit` or until f is `depth` below its peak.
  void march(double y, int direction, double limit, double depth) {
    constexpr double kSteepest = 10;
    if (direction > 0) trusted_end_ = y;
    double step = kInfinity;
    for (double drop = 0; drop < depth && y != limit;) {
      const double widest = terrain_.widest * (direction < 0 ? 1 + std::max(drop, 0.0) / 8 : 1);
      const double rounding = 1e-14 * std::abs(y) + 1e-300;
      step = std::min({2 * step, std::max(3 * terrain_.spread, std::abs(y - terrain_.centre) / 2), widest,
                       std::abs(limit - y)});
      double next = 0;
      while (!((next = peak_ - value_of(f_(y + direction * step))) - drop < kSteepest) && step > rounding)
        step /= 2;
      y = std::abs(limit - y) <= std::max(step, rounding) ? limit : y + direction * std::max(step, rounding);
      drop = next;
      edges_.push_back(y);
      if (direction > 0 && drop < kNegligibleDrop) trusted_end_ = y;
    }
  }

  /// The 12-point rule for exp(f - peak).
  Value panel(double from, double to) const {
    constexpr std::array<std::array<double, 2>, 6> kRule{{{0.1252334085114689, 0.2491470458134028},
                                                          {0.3678314989981802, 0.2334925365383548},
                                                          {0.5873179542866175, 0.2031674267230659},
                                                          {0.7699026741943047, 0.1600783285433462},
                                                          {0.9041172563704749, 0.1069393259953184},
                                                          {0.9815606342467192, 0.0471753363865118}}};
    const double half = (to - from) / 2;
    std::array<Value, 2 * kRule.size()> terms;
    std::array<double, 2 * kRule.size()> heights;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      terms[i] = f_(from + half * (1 + (i % 2 == 0 ? 1 : -1) * kRule[i / 2][0]));
      heights[i] = value_of(terms[i]) - peak_;
    }
    for (double& height : heights) height = exp_or_zero(height);
    Value sum{};
    for (std::size_t i = 0; i < terms.size(); ++i)
      sum = sum + relative_exp(terms[i]) * (heights[i] * kRule[i / 2][1] * half);
    return sum;
  }

  F f_;
  Terrain terrain_;
  double peak_ = 0;
  double trusted_end_ = 0;  ///< past it, what lies beyond the last edge is no longer negligible
  std::vector<double> edges_;
  std::vector<Value> beyond_;  ///< by edge
};

}  // namespace hmtree::detail
