// A number with its first two derivatives, so that a formula written once also serves Newton's method.
#pragma once

#include "hmtree/simd/elementary.hpp"

namespace hmtree::detail {

/// T is a double or a Pack. A constant may be a T or a double.
template <class T>
struct JetOf {
  T value{};
  T slope{};
  T curve{};

  /// A positive variable, to be differentiated with respect to its logarithm.
  static JetOf by_log(T x) { return {x, x, x}; }
  /// The same in every lane.
  static JetOf of(const JetOf<double>& a) {
    return {splat<T>(a.value), splat<T>(a.slope), splat<T>(a.curve)};
  }

  friend JetOf operator-(JetOf a) { return {-a.value, -a.slope, -a.curve}; }
  friend JetOf operator+(JetOf a, JetOf b) {
    return {a.value + b.value, a.slope + b.slope, a.curve + b.curve};
  }
  friend JetOf operator+(JetOf a, auto constant) { return {a.value + constant, a.slope, a.curve}; }
  friend JetOf operator-(JetOf a, auto b) { return a + -b; }
  friend JetOf operator*(JetOf a, auto constant) {
    return {a.value * constant, a.slope * constant, a.curve * constant};
  }
  friend JetOf operator*(JetOf a, JetOf b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope,
            a.curve * b.value + 2 * a.slope * b.slope + a.value * b.curve};
  }
};

using Jet = JetOf<double>;

/// holds ? a : b, lane by lane.
template <class T>
inline JetOf<T> choose(auto holds, JetOf<T> a, JetOf<T> b) {
  return {holds ? a.value : b.value, holds ? a.slope : b.slope, holds ? a.curve : b.curve};
}

/// The chain rule: f(x), given f and its derivatives at the value of x.
template <class T>
inline JetOf<T> compose(JetOf<T> f, JetOf<T> x) {
  return {f.value, f.slope * x.slope, f.curve * x.slope * x.slope + f.slope * x.curve};
}

template <class T>
inline JetOf<T> inverse(JetOf<T> x) {
  const T r = 1 / x.value;
  const T slope = x.slope * r;
  return {r, -slope * r, (2 * slope * slope - x.curve * r) * r};
}

template <class T>
inline JetOf<T> exp_of(JetOf<T> x) {
  const T e = exp_of(x.value);
  return compose({e, e, e}, x);
}

template <class T>
inline JetOf<T> log_of(JetOf<T> x) {
  return compose({log_of(x.value), splat<T>(1), splat<T>(-1)}, x * (1 / x.value));
}

template <class T>
inline JetOf<T> log1p_of(JetOf<T> x) {
  const T r = 1 / (1 + x.value);
  return compose({log1p_of(x.value), r, -r * r}, x);
}

}  // namespace hmtree::detail
