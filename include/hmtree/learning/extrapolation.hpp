// SQUAREM (Varadhan and Roland 2008): from three points on EM's path, a leap to where it is heading.
//
// With r = x1 - x0 and v = x2 - 2 x1 + x0, the leap is to x0 + 2 a r + a^2 v for a = |r| / |v|. That is the
// limit of a path that converges geometrically, and a = 1 gives x2.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/learning/em_step.hpp"

namespace hmtree::detail {

class Extrapolation {
 public:
  Extrapolation(EmStep& step, const Frozen& freeze) : step_(step), freeze_(freeze) {}

  /// Notes point 0, 1 or 2 of the path.
  void note(int index, const ErasedModel& model) {
    std::vector<double>& point = at(points_, index);
    point.clear();
    for (const double p : step_.probabilities.read(model)) point.push_back(std::sqrt(p));
    if (step_.fits_extension(model))
      model.extension()->with_coordinates([&](double& x) { point.push_back(x); });
    if (!freeze_.emission) step_.binding_of(model).visit_coordinates([&](double& x) { point.push_back(x); });
  }

  /// |r| / |v|; not finite if the path has stopped or runs straight. It goes in steps of 9%, so that rounding
  /// errors in v, which are large near the end, do not steer the fit.
  double ideal_length() const {
    double r_squared = 0;
    double v_squared = 0;
    for (std::size_t i = 0; i < points_[0].size(); ++i) {
      r_squared += r(i) * r(i);
      v_squared += v(i) * v(i);
    }
    return std::exp2(std::round(4 * std::log2(r_squared / v_squared)) / 8);
  }

  /// Moves the model to the leap's end. Zeros stay zero, as r and v are 0 there.
  void leap(double length, ErasedModel& model) {
    std::vector<double>& end = points_[2];
    for (std::size_t i = 0; i < end.size(); ++i) {
      end[i] = points_[0][i] + 2 * length * r(i) + length * length * v(i);
    }
    const double* next = end.data();
    for (double& p : step_.probabilities.read(model)) p = std::pow(*next++, 2);
    step_.probabilities.write(model);
    if (step_.fits_extension(model))
      model.set_extension(model.extension()->with_coordinates([&](double& x) { x = *next++; }));
    if (freeze_.emission) return;
    step_.binding_of(model).visit_coordinates([&](double& x) { x = *next++; });
    model.assign_emission(step_.session.bound);
  }

 private:
  double r(std::size_t i) const { return points_[1][i] - points_[0][i]; }
  double v(std::size_t i) const { return points_[2][i] - points_[1][i] - r(i); }

  EmStep& step_;
  Frozen freeze_;
  std::array<std::vector<double>, 3> points_;
};

}  // namespace hmtree::detail
