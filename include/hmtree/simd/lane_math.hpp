// Branch-free exp and log over the ranges that the tree passes need.
#pragma once

#include <numbers>

#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

inline constexpr std::uint64_t kExponentBias = 1023;
inline constexpr std::uint64_t kMantissaBits = 52;

/// Replaces each x <= 700 by e^max(x, -700), as exact as x's own rounding allows. NaN stays NaN.
/// The K values take each step together, so that the processor need not wait on one long chain.
template <class T, int K>
[[gnu::always_inline]] inline void clamped_exp_each(T (&x)[K]) {
  // e^x = 2^k 2^r with |r| <= 1/2. Adding 1.5 * 2^52 rounds to an integer held in the low bits.
  constexpr double kRound = 0x1.8p52 + kExponentBias;
  // A Chebyshev fit of (2^r - 1) / r, highest power first.
  constexpr double kFit[] = {7.070977866508138e-09,  1.0205905413765595e-07, 1.3215451633221434e-06,
                             1.5252672924850737e-05, 0.00015403530424776529, 0.0013333558200794592,
                             0.009618129107618665,   0.05550410866465167,    0.24022650695910075,
                             0.6931471805599462};
  T r[K];
  T fit[K];
#pragma GCC unroll 4
  for (int k = 0; k < K; ++k) {
    const T power = larger(splat<T>(-700), x[k]);
    const T rounded = power * std::numbers::log2e + kRound;
    r[k] = power * std::numbers::log2e - (rounded - kRound);
    x[k] = from_bits(to_bits(rounded) << kMantissaBits);
    fit[k] = splat<T>(kFit[0]);
  }
#pragma GCC unroll 9
  for (int i = 1; i < 10; ++i) {
#pragma GCC unroll 4
    for (int k = 0; k < K; ++k) fit[k] = fit[k] * r[k] + kFit[i];
  }
#pragma GCC unroll 4
  for (int k = 0; k < K; ++k) x[k] *= fit[k] * r[k] + 1;
}

template <class T>
[[gnu::always_inline]] inline T clamped_exp(T x) {
  T one[] = {x};
  clamped_exp_each(one);
  return one[0];
}

/// e^x, and exactly 0 below e^-700.
template <class T>
inline T exp_or_zero(T x) {
  return x < -700 ? T{} : clamped_exp(x);
}

/// log(1 + y) for y in [-1/2, 1].
template <class T>
inline T log_one_plus(T y) {
  // 2 atanh(z) = 2 (z + z^3 / 3 + ...) with z = y / (2 + y), so |z| <= 1/3.
  const T z = y / (2 + y);
  T series{};
  for (int power = 31; power >= 1; power -= 2) series = series * (z * z) + 2.0 / power;
  return series * z;
}

/// For positive normal x: the integer e with 2^(e - 1) < x <= 2^e, and 2^-e.
template <class T>
struct BinaryScale {
  explicit BinaryScale(T x) {
    const auto biased = ((to_bits(x) - 1) >> kMantissaBits) + 1;
    exponent = from_bits(biased | to_bits(0x1p52)) - (0x1p52 + kExponentBias);
    inverse = from_bits((2 * kExponentBias - biased) << kMantissaBits);
  }
  T exponent;
  T inverse;
};

/// log(x) for positive normal x.
inline Pack positive_log(Pack x) {
  const BinaryScale<Pack> scale(x);
  return scale.exponent * std::numbers::ln2 + log_one_plus(x * scale.inverse - 1);
}

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
