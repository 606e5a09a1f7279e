// Newton's method for a function of a few variables whose derivatives are not known.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/math/quadratic_form.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

using Landscape = FunctionRef<double(const std::vector<double>&)>;

inline QuadraticForm expand_by_differences(Landscape height, const std::vector<double>& point, double here) {
  constexpr double kStep = 1e-3;
  QuadraticForm form(count_of(point));
  const auto rise = [&](int i, int j, double step) {
    std::vector<double> moved = point;
    at(moved, i) += step;
    if (j != i) at(moved, j) += step;
    return height(moved) - here;
  };
  for (int i = 0; i < form.size(); ++i) {
    for (int j = i; j >= 0; --j) {  // the diagonal first
      const double up = rise(i, j, kStep);
      const double down = rise(i, j, -kStep);
      const double curve = -(up + down) / (kStep * kStep);
      if (j == i) form.slope(i) = (up - down) / (2 * kStep);
      form.curve(i, j) = j == i ? curve : (curve - form.curve(i, i) - form.curve(j, j)) / 2;
    }
  }
  return form;
}

/// Climbs a log-likelihood in variables whose unit is a large move, to within about 1e-4.
inline std::vector<double> maximum_by_differences(Landscape height, std::vector<double> point) {
  constexpr int kMostSteps = 60;
  constexpr double kLongestMove = 4;
  constexpr double kNoGain = 1e-4;
  double here = height(point);
  for (int steps = 0; steps < kMostSteps && std::isfinite(here); ++steps) {
    QuadraticForm form = expand_by_differences(height, point, here);
    // A little more curvature keeps a flat direction still, and lets a straight one be climbed.
    for (int i = 0; i < form.size(); ++i)
      form.curve(i, i) += 1e-6 * (std::abs(form.curve(i, i)) + 1 + std::abs(here));
    const std::vector<double> step = form.solve(std::vector<Freedom>(point.size()));
    double length = kLongestMove;
    for (const double move : step) length = std::max(length, std::abs(move));
    const double before = here;
    for (double share = kLongestMove / length; share * form.gain > kNoGain / 10 && here == before;
         share /= 4) {
      std::vector<double> trial = point;
      for (std::size_t i = 0; i < trial.size(); ++i) trial[i] += share * step[i];
      const double there = height(trial);
      if (!(there > here)) continue;
      point = trial;
      here = there;
    }
    if (here - before < kNoGain) break;
  }
  return point;
}

}  // namespace hmtree::detail
