// Newton's step in many variables, some of which the data may not determine.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// What a variable may do in one step. It stays at 0 if what the earlier variables leave of its curvature is
/// not above `least_curve`.
struct Freedom {
  double low = -kInfinity;
  double high = kInfinity;
  double least_curve = 0;
};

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

  /// From the terms of an expansion, which has the Hessian itself.
  static QuadraticForm of_terms(int size, const double* terms) {
    QuadraticForm form(size);
    for (int k = 0; k < count_of(form.numbers); ++k) at(form.numbers, k) = k <= size ? terms[k] : -terms[k];
    return form;
  }

  /// Eliminates the variables in order, in place, and returns the step. A convex variable is turned uphill.
  /// Where a bound stops one, the earlier ones make the best of that.
  std::vector<double> solve(std::span<const Freedom> freedoms) {
    constexpr double kAtBound = 1e-6;
    is_held.assign(to_size(size_), false);
    for (int k = 0; k < size_; ++k) {
      const Freedom& own = at(freedoms, k);
      curve(k, k) = std::abs(curve(k, k));
      at(is_held, k) = !(curve(k, k) > own.least_curve) || (slope(k) > 0 ? own.high : -own.low) < kAtBound;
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
      double later = 0;
      for (int i = k + 1; i < size_; ++i) later += at(step, i) == 0 ? 0 : curve(i, k) * at(step, i);
      at(step, k) = std::clamp((slope(k) - later) / curve(k, k), at(freedoms, k).low, at(freedoms, k).high);
      const double move = at(step, k) + later / curve(k, k);
      gain += move * (slope(k) - curve(k, k) * move / 2);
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
