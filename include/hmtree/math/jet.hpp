// A number with its first two derivatives, so that a formula written once also serves Newton's method.
#pragma once

#include <cmath>

namespace hmtree::detail {

struct Jet {
  double value = 0;
  double slope = 0;
  double curve = 0;

  /// A positive variable, to be differentiated with respect to its logarithm.
  static Jet by_log(double x) { return {x, x, x}; }

  friend Jet operator-(Jet a) { return {-a.value, -a.slope, -a.curve}; }
  friend Jet operator+(Jet a, Jet b) { return {a.value + b.value, a.slope + b.slope, a.curve + b.curve}; }
  friend Jet operator+(Jet a, double b) { return {a.value + b, a.slope, a.curve}; }
  friend Jet operator-(Jet a, Jet b) { return a + -b; }
  friend Jet operator-(Jet a, double b) { return a + -b; }
  friend Jet operator*(Jet a, double b) { return {a.value * b, a.slope * b, a.curve * b}; }
  friend Jet operator*(Jet a, Jet b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope,
            a.curve * b.value + 2 * a.slope * b.slope + a.value * b.curve};
  }
};

inline double value_of(double x) { return x; }
inline double value_of(Jet x) { return x.value; }

/// For tests of convergence: a term can vanish while its derivatives do not.
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Jet x) { return std::abs(x.value) + std::abs(x.slope) + std::abs(x.curve); }

/// The chain rule: f(x), given f and its derivatives at the value of x.
inline double compose(Jet f, double /*x*/) { return f.value; }
inline Jet compose(Jet f, Jet x) {
  return {f.value, f.slope * x.slope, f.curve * x.slope * x.slope + f.slope * x.curve};
}

inline double inverse(double x) { return 1 / x; }
inline Jet inverse(Jet x) {
  const double r = 1 / x.value;
  const double slope = x.slope * r;
  return {r, -slope * r, (2 * slope * slope - x.curve * r) * r};
}

template <class T>
T exp_of(T x) {
  const double e = std::exp(value_of(x));
  return compose({e, e, e}, x);
}

template <class T>
T log_of(T x) {
  return compose({std::log(value_of(x)), 1, -1}, x * (1 / value_of(x)));
}

template <class T>
T log1p_of(T x) {
  const double r = 1 / (1 + value_of(x));
  return compose({std::log1p(value_of(x)), r, -r * r}, x);
}

template <class T>
T sqrt_of(T x) {
  const double root = std::sqrt(value_of(x));
  return compose({root, root / 2, -root / 4}, x * (1 / value_of(x)));
}

}  // namespace hmtree::detail
