// The integral of a log-concave function from any point to infinity, to about 1e-13 of its value.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/math/expansion_sums.hpp"

namespace hmtree::detail {

/// The scales on which a function is smooth.
struct Smoothness {
  double centre;
  double spread;  ///< near the centre; further away, that of the distance from it
  double widest;  ///< everywhere, but for a long straight tail to the left
};

/// Lays Gauss-Legendre panels outward from the peak, and keeps the integral from each edge. The integrand's
/// derivatives in its parameters carry over to the integral.
class TailIntegral {
 public:
  /// Its points are best given in rising order.
  TailIntegral(const Integrand& f, const Smoothness& smoothness) : f_(f), smoothness_(smoothness) {}

  double rate() const { return f_.rate; }

  /// Sets the first `count` Quadratics of a tile to the logarithm of the integral from each y on.
  void operator()(const double* y, int count, double* tile) {
    for (int first = 0; first < count;) {
      if (!covers(y[first])) lay_panels(y[first]);
      alignas(64) double memory[kTile * kQuadraticTerms] = {};
      const Terms sums{memory, kQuadraticTerms};
      Panels panels;
      std::size_t next = 0;
      for (int& i = panels.count; first + i < count && (i == 0 || covers(y[first + i])); ++i) {
        panels.from[i] = std::max(y[first + i], edges_[0]);
        if (i == 0 || panels.from[i] < panels.from[i - 1] || panels.from[i] > edges_[next])
          next = to_size(std::lower_bound(edges_.begin(), edges_.end() - 1, panels.from[i]) - edges_.begin());
        panels.to[i] = edges_[next];
        sums.set(i, beyond_[next]);
      }
      loops_.add_panels(f_, peak_, panels, memory);
      loops_.take_logs(peak_, memory);
      for (int i = 0; i < panels.count; ++i) {
        // Where f falls by more than a double can hold within one rounding of y, that fall is all that
        // matters.
        if (!(sums.of(i) > -kInfinity)) sums.set(i, expand(panels.from[i]));
      }
      for (int term = 0; term < kQuadraticTerms; ++term) {
        for (int i = 0; i < panels.count; ++i) tile[term * kTile + first + i] = memory[term * kTile + i];
      }
      first += panels.count;
    }
  }

 private:
  static constexpr double kNegligibleDrop = 33;

  bool covers(double y) const { return y >= least_ && y <= trusted_end_; }

  /// The logarithm of the integrand.
  Quadratic expand(double y) const {
    alignas(64) double memory[kTile * kQuadraticTerms];
    const Terms terms{memory, kQuadraticTerms};
    const double x = f_.log_scale ? std::exp(y) : y;
    f_.log_h({&x, &y, nullptr, 1}, terms);
    return terms.quadratic(0) + ((f_.log_scale ? y : 0) - f_.rate * x);
  }

  double height(double y) const { return expand(y).value; }

  void lay_panels(double least) {
    const double top = find_peak(least);
    least_ = least;
    trusted_end_ = top;
    peak_ = height(top);
    edges_.clear();
    if (peak_ > -kInfinity) march(top, -1, least, kNegligibleDrop);
    std::reverse(edges_.begin(), edges_.end());
    edges_.push_back(top);
    if (peak_ > -kInfinity) march(top, 1, kInfinity, 2 * kNegligibleDrop);
    beyond_.assign(edges_.size(), {});
    for (int end = count_of(edges_) - 1; end > 0; end -= kTile) {
      alignas(64) double memory[kTile * kQuadraticTerms] = {};
      Panels panels{.count = std::min(kTile, end)};
      for (int i = 0; i < panels.count; ++i) {
        panels.from[i] = at(edges_, end - i - 1);
        panels.to[i] = at(edges_, end - i);
      }
      loops_.add_panels(f_, peak_, panels, memory);
      for (int i = 0; i < panels.count; ++i)
        at(beyond_, end - i - 1) = at(beyond_, end - i) + Terms{memory, kQuadraticTerms}.quadratic(i);
    }
  }

  /// Climbs with steps that double while they gain, until f is flat to within 1 over a step.
  double find_peak(double least) const {
    double y = std::max(smoothness_.centre, least);
    double here = height(y);
    double step = std::min(smoothness_.spread, smoothness_.widest);
    for (int tries = 0; tries < 400 && y + step > y; ++tries) {
      const double right = height(y + step);
      const double left = y > least && !(right > here) ? height(std::max(y - step, least)) : -kInfinity;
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
    double step = kInfinity;
    for (double drop = 0; drop < depth && y != limit;) {
      const double widest = smoothness_.widest * (direction < 0 ? 1 + std::max(drop, 0.0) / 8 : 1);
      const double rounding = 1e-14 * std::abs(y) + 1e-300;
      step = std::min({2 * step, std::max(3 * smoothness_.spread, std::abs(y - smoothness_.centre) / 2),
                       widest, std::abs(limit - y)});
      double next = 0;
      while (!((next = peak_ - height(y + direction * step)) - drop < kSteepest) && step > rounding)
        step /= 2;
      y = std::abs(limit - y) <= std::max(step, rounding) ? limit : y + direction * std::max(step, rounding);
      drop = next;
      edges_.push_back(y);
      if (direction > 0 && drop < kNegligibleDrop) trusted_end_ = y;
    }
  }

  const ExpansionSums& loops_ = HMTREE_FASTEST(ExpansionSums);
  Integrand f_;
  Smoothness smoothness_;
  double peak_ = 0;
  double least_ = kInfinity;  ///< the panels serve no point below it
  double trusted_end_ = 0;    ///< past it, what lies beyond the last edge is no longer negligible
  std::vector<double> edges_;
  std::vector<Quadratic> beyond_;  ///< by edge, over e^peak
};

}  // namespace hmtree::detail
