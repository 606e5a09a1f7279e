// Safeguarded Newton's method, for the M-steps that have no closed form.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hmtree/math/jet.hpp"

namespace hmtree::detail {

/// The x in [low, high], with low > 0, that maximises a function with one peak. derivatives(x) gives its
/// slope and curve with respect to log x.
template <class F>
double peak_between(double low, double high, double x, F derivatives) {
  constexpr int kMostSteps = 200;
  const double top = high;
  bool top_tried = false;
  x = std::clamp(x, low, high);
  for (int step = 0; step < kMostSteps && high > low * (1 + 1e-12); ++step) {
    const Jet f = derivatives(x);
    (f.slope > 0 ? low : high) = x;
    top_tried = top_tried || x == top;
    const double move = f.curve < 0 ? -f.slope / f.curve : std::copysign(2.0, f.slope);
    x *= std::exp(move);
    if (std::abs(move) < 1e-7) return std::clamp(x, low, high);
    if (x >= top && high == top && !top_tried) {
      x = top;
    } else if (!(x > low && x < high)) {
      x = std::sqrt(low) * std::sqrt(high);
    }
  }
  return x;
}

/// How far an M-step goes. Any gain keeps EM climbing, and once a step of Newton's is short, those after it
/// would change little. So most iterations take one.
enum class Effort { to_the_peak, until_short_step };

/// Newton's step from some point. Values and gains are per unit of weight.
struct NewtonStep {
  std::vector<double> moves;  ///< by variable
  double value;               ///< at the point
  double gain;                ///< predicted
  double length;              ///< the largest move, in units such as a state's spread
  double first_fraction = 1;  ///< as much of it as is to be trusted
};

/// Climbs from `point`, whose step is `step`; never to a lower point. The objective has step_from(point),
/// moved(point, moves, fraction) and negligible_gain().
template <class Objective, class Point>
Point newton_climb(Objective& objective, Point point, NewtonStep step, Effort effort) {
  constexpr int kMostEvaluations = 300;
  // A longer last step would save a tenth of the time, and steer some starts to other peaks than the
  // textbook's.
  constexpr double kShort = 3e-3;
  double reach = 1;
  for (int evaluation = 0; evaluation < kMostEvaluations && reach > 1e-9 && !std::isnan(step.gain);
       ++evaluation) {
    // A step errs by about the square of its length, and its predicted gain by the cube.
    const bool suffices = effort == Effort::until_short_step && step.length < kShort &&
                          step.gain > 10 * std::pow(step.length, 3);
    if (suffices || step.length < 2e-5) return objective.moved(point, step.moves, 1);
    if (!(step.gain > objective.negligible_gain())) break;
    Point trial = objective.moved(point, step.moves, reach * step.first_fraction);
    NewtonStep next = objective.step_from(trial);
    if (next.value > step.value) {
      point = std::move(trial);
      step = std::move(next);
      reach = std::min(1.0, 4 * reach);
    } else {
      reach /= 4;
    }
  }
  return point;
}

/// From afar Newton's method is slow, and a rough estimate is a better start.
inline bool is_far(const NewtonStep& step) { return !(step.length < 0.5 && step.gain < 0.5); }

/// Puts `rough` and its step in the place of `point` and its, if it is higher.
template <class Objective, class Point>
void try_start(Objective& objective, Point rough, Point& point, NewtonStep& step) {
  NewtonStep own = objective.step_from(rough);
  if (!(own.value > step.value || std::isnan(step.value))) return;
  point = std::move(rough);
  step = std::move(own);
}

}  // namespace hmtree::detail
