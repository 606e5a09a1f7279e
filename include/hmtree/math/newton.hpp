// Safeguarded Newton's method in one and two dimensions, for the M-steps that have no closed form.
#pragma once

#include <algorithm>
#include <cmath>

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

/// A function of (u, v) near (0, 0): its value, gradient and Hessian.
struct Quadratic {
  double value = 0;
  double u = 0;
  double v = 0;
  double uu = 0;
  double uv = 0;
  double vv = 0;

  friend Quadratic operator+(const Quadratic& a, const Quadratic& b) {
    return {a.value + b.value, a.u + b.u, a.v + b.v, a.uu + b.uu, a.uv + b.uv, a.vv + b.vv};
  }
  friend Quadratic operator+(const Quadratic& a, double b) {
    return {a.value + b, a.u, a.v, a.uu, a.uv, a.vv};
  }
  friend Quadratic operator*(const Quadratic& a, double b) {
    return {a.value * b, a.u * b, a.v * b, a.uu * b, a.uv * b, a.vv * b};
  }
};

inline double value_of(const Quadratic& f) { return f.value; }

/// exp(f), divided by its value.
inline double relative_exp(double /*f*/) { return 1; }
inline Quadratic relative_exp(const Quadratic& f) {
  return {1, f.u, f.v, f.uu + f.u * f.u, f.uv + f.u * f.v, f.vv + f.v * f.v};
}

inline Quadratic exp_of(const Quadratic& f) { return relative_exp(f) * std::exp(f.value); }

inline Quadratic log_of(const Quadratic& f) {
  const Quadratic r = f * (1 / f.value);
  return {std::log(f.value), r.u, r.v, r.uu - r.u * r.u, r.uv - r.u * r.v, r.vv - r.v * r.v};
}

/// Newton's step, turned uphill where the function is not concave, with v at most `room`.
/// The function must be concave in u.
struct NewtonStep {
  NewtonStep(const Quadratic& f, double room) {
    // Eliminating u leaves a parabola in v.
    const double coupling = f.uv / f.uu;
    const double slope = f.v - coupling * f.u;
    const double curve = f.vv - coupling * f.uv;
    v = std::clamp(slope / std::max(std::abs(curve), 1e-12 * std::abs(f.uu)), -2.0, std::min(2.0, room));
    u = -f.u / f.uu - coupling * v;
    gain = (f.u * u + f.v * v) / 2;
    // The error that remains is the square of the step.
    is_last = (curve < 0 || v == room) && std::abs(u) + std::abs(v) < 2e-5;
  }

  double u;
  double v;
  double gain;  ///< predicted
  bool is_last;
};

/// Climbs from `point`, where the objective expands as `here`, to a maximum; never to a lower point.
/// The point has moved(u, v), and the objective expand(point), room(point) and negligible_gain().
template <class Objective, class Point>
Point newton_maximum(const Objective& objective, Point point, Quadratic here) {
  constexpr int kMostEvaluations = 300;
  double reach = 1;
  for (int evaluation = 0; evaluation < kMostEvaluations && reach > 1e-9; ++evaluation) {
    const NewtonStep step(here, objective.room(point));
    if (step.is_last) return point.moved(step.u, step.v);
    if (!(step.gain > objective.negligible_gain())) break;
    const double fraction = reach * std::min(1.0, 20 / std::abs(step.u));
    const Point trial = point.moved(fraction * step.u, fraction * step.v);
    const Quadratic there = objective.expand(trial);
    if (there.value > here.value) {
      point = trial;
      here = there;
      reach = std::min(1.0, 4 * reach);
    } else {
      reach /= 4;
    }
  }
  return point;
}

}  // namespace hmtree::detail
