// Special functions, in forms that keep their digits for huge shapes and far tails. Unlike std::lgamma, none
// of them writes a global.
#pragma once

#include <cmath>

#include "hmtree/math/jet.hpp"

namespace hmtree::detail {

inline constexpr double kLogSqrtTwoPi = 0.91893853320467274178;

/// r - 1 - log r from d = r - 1, which is about d^2 / 2 near 1. T is a double or a Pack.
template <class T>
inline T excess_at(T d, T log_ratio) {
  T series{};
#pragma GCC unroll 8
  for (int power = 9; power >= 2; --power) series = 1.0 / power - d * series;
  return d * d < 0x1p-12 ? d * d * series : d - log_ratio;
}

template <class T>
inline T excess(T ratio) {
  return ratio < kInfinity ? excess_at(ratio - 1, log_of(ratio)) : ratio;
}

/// a log a - a - log Gamma(a): the peak log-density of log X, for X gamma with shape a.
template <class T>
JetOf<T> gamma_peak(JetOf<T> a) {
  // Gamma(a + 1) = a Gamma(a) lifts a to b, where Stirling's series is exact.
  constexpr double kLift = 10;
  const auto is_small = a.value < kLift;
  const JetOf<T> b = a + (is_small ? splat<T>(kLift) : T{});
  const JetOf<T> r = inverse(b);
  JetOf<T> series;
  for (const double c : {1 / 156., -691 / 360360., 1 / 1188., -1 / 1680., 1 / 1260., -1 / 360., 1 / 12.}) {
    series = series * (r * r) + c;
  }
  const JetOf<T> peak = log_of(b) * 0.5 - kLogSqrtTwoPi - series * r;
  if (!any_lane(is_small)) return peak;
  JetOf<T> product = a * r;
  for (int i = 1; i < kLift; ++i) product = product * ((a + static_cast<double>(i)) * r);
  return choose(is_small, peak + (log_of(product) + kLift) + a * log_of(a * r), peak);
}

inline double gamma_peak(double a) { return a < 0 ? kMissing : gamma_peak(Jet{a}).value; }

/// log P(count) under a Poisson law.
template <class T>
T log_poisson(T count, T rate) {
  return count == 0 ? -rate
                    : gamma_peak(JetOf<T>{count}).value - log_of(count) - count * excess(rate / count);
}

/// The standard normal beyond z. T is a double or a Pack.
template <class T>
struct NormalTail {
  explicit NormalTail(T z) {
    // A Chebyshev fit of (|z| + 4) times the overshoot at |z|, in t = (|z| - 4) / (|z| + 4); highest power
    // first.
    constexpr double kFit[] = {
        1.6032788795386732e-08,  -2.0720960346813525e-08, -1.4360935380845031e-07, 2.5575598560518874e-07,
        5.856091601311411e-07,   -1.6907513438144842e-06, -1.1708386948108753e-06, 8.114491573713766e-06,
        -1.4060247434863265e-06, -3.170894333965478e-05,  2.5559015582861455e-05,  0.00010488780723204895,
        -0.0001503099414745899,  -0.0002892919343453747,  0.0006654877420034621,   0.0005948560376954562,
        -0.0024857901680142395,  -0.00037358598026898405, 0.00796141079607631,     -0.004488589888986743,
        -0.020800454273858873,   0.0316565274896319,      0.0337036676512472,      -0.13822449147914684,
        0.06751792792283014,     0.40195670380623516,     -1.1822045015192797,     1.8048571559157687};
    const T size = abs_of(z);
    const T per = 1 / (size + 4);
    const T t = 1 - 8 * per;
    T fit{};
#pragma GCC unroll 14
    for (int i = 0; i < 28; i += 2) fit = fit * (t * t) + (kFit[i] * t + kFit[i + 1]);
    const T outer_hazard = size + fit * per;
    const T log_density = -0.5 * z * z - kLogSqrtTwoPi;
    const T density = exp_of(log_density);
    const T below = density / outer_hazard;
    const T logarithm = log1p_of(z < 0 ? -below : outer_hazard - 1);
    log_survival = z < 0 ? logarithm : log_density - logarithm;
    hazard = z < 0 ? density / (1 - below) : outer_hazard;
    overshoot = z < 0 ? hazard - z : fit * per;
  }

  T log_survival;  ///< log P(Z > z)
  T hazard;        ///< density / survival; its derivative is hazard * overshoot
  T overshoot;     ///< E[Z - z | Z > z]
};

}  // namespace hmtree::detail
