// Newton's step in many variables, some of which the data may not determine.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// A function near 0: its value, its gradient, and the lower triangle of minus its Hessian. They lie in one
/// list, so that they can be summed over processes.
class QuadraticForm {
 public:
  explicit QuadraticForm(int size) : numbers(to_size(1 + size + size * (size + 1) / 2)), size_(size) {}

  int size() const { return size_; }
  double& value() { return numbers[0]; }
  double& slope(int i) { return at(numbers, 1 + i); }
  double& curve(int i, int j) {
    return at(numbers, 1 + size_ + std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j));
  }

  /// Eliminates the variables in order, in place. One whose curvature the earlier ones explain, to within
  /// least[i], is held at 0; a convex one is turned uphill. Returns the step.
  std::vector<double> solve(const std::vector<double>& least) {
    is_held.assign(to_size(size_), false);
    for (int k = 0; k < size_; ++k) {
      curve(k, k) = std::abs(curve(k, k));
      at(is_held, k) = !(curve(k, k) > at(least, k));
      for (int i = k + 1; i < size_ && !at(is_held, k); ++i) {
        const double share = curve(i, k) / curve(k, k);
        slope(i) -= share * slope(k);
        for (int j = k + 1; j <= i && share != 0; ++j) curve(i, j) -= share * curve(j, k);
      }
    }
    std::vector<double> step(to_size(size_));
    gain = 0;
    for (int k = size_ - 1; k >= 0; --k) {
      if (at(is_held, k)) continue;
      gain += slope(k) * slope(k) / curve(k, k) / 2;
      at(step, k) = slope(k);
      for (int i = k + 1; i < size_; ++i) at(step, k) -= at(step, i) == 0 ? 0 : curve(i, k) * at(step, i);
      at(step, k) /= curve(k, k);
    }
    return step;
  }

  std::vector<double> numbers;
  std::vector<bool> is_held;  ///< after `solve`, as is the predicted `gain`
  double gain = 0;

 private:
  int size_;
};

}  // namespace hmtree::detail
