// Three ways to add and multiply probabilities. The passes are written once over these.
//
// Scaled is fast, and exact enough unless its floor carries weight: see docs/mathematics.md. Logarithmic is
// exact for any positive likelihood, and redoes the trees where Scaled is not. MaxPlus gives Viterbi.
#pragma once

#include <cmath>
#include <numbers>

#include "hmtree/simd/lane_math.hpp"
#include "hmtree/simd/pack_pair.hpp"

namespace hmtree::detail {

enum class Arithmetic { scaled, logarithmic, max_plus };

inline namespace HMTREE_ISA {

/// How to bring a node's largest value near 1: multiply by `factor`, and add `log_removed` to its log scale.
template <class T>
struct Rescaling {
  T factor;
  T log_removed;
};

struct Scaled {
  /// What holds the families that go through a pass together.
  using Lanes = std::conditional_t<kLanes == 4, PackPair, Pack>;

  static constexpr Arithmetic kKind = Arithmetic::scaled;
  static constexpr bool kIsLog = false;
  static constexpr double kZero = 0;
  static constexpr double kOne = 1;

  /// Added to every upward message. It outweighs whatever underflowed, so the result is an upper bound on
  /// the likelihood, and the posterior weight of the floors bounds its relative error.
  static constexpr double kFloor = 0x1p-960;
  /// The most weight that a block's floors may carry.
  static constexpr double kFloorWeight = 0x1p-510;

  static auto plus(auto a, auto b) { return a + b; }
  static auto times(auto a, auto b) { return a * b; }
  static auto plus_times(auto sum, auto a, auto b) { return plus_product(sum, a, b); }
  static Pack reciprocal(Pack a) { return a == 0 ? a : 1 / a; }

  static double from_log(double x) { return std::exp(x); }
  static double to_log(double a) { return std::log(a); }
  static Pack to_log(Pack a) { return positive_log(a); }
  [[gnu::always_inline]] static void from_log_densities(auto& packs) { clamped_exp_each(packs); }
  static auto message(auto evidence, auto pull) { return evidence * pull + kFloor; }

  /// A negligible posterior may be all floor. An impossible state so gets exactly 0.
  template <class T>
  static T to_probability(T a) {
    return a < kNegligibleWeight ? T{} : a;
  }
  static PackPair to_probability(PackPair a) { return {to_probability(a.low), to_probability(a.high)}; }

  /// A power of two: no division, no rounding and no logarithm.
  template <class T>
  static Rescaling<T> rescaling(T largest) {
    const BinaryScale<T> scale(largest);
    return {scale.inverse, scale.exponent * std::numbers::ln2};
  }
  static Rescaling<PackPair> rescaling(PackPair largest) {
    const Rescaling<Pack> low = rescaling(largest.low);
    const Rescaling<Pack> high = rescaling(largest.high);
    return {{low.factor, high.factor}, {low.log_removed, high.log_removed}};
  }
};

struct LogDomain {
  using Lanes = Pack;

  static constexpr bool kIsLog = true;
  static constexpr double kZero = -kInfinity;
  static constexpr double kOne = 0;

  static auto times(auto a, auto b) { return a + b; }
  static auto reciprocal(auto a) { return a == kZero ? a : -a; }

  static double from_log(double x) { return x; }
  static auto to_log(auto a) { return a; }
  static void from_log_densities(auto& /*packs*/) {}
  static auto message(auto evidence, auto pull) { return evidence + pull; }
  static auto to_probability(auto a) { return exp_or_zero(a); }

  template <class T>
  static Rescaling<T> rescaling(T largest) {
    return {largest == kZero ? T{} : -largest, largest};
  }
};

struct Logarithmic : LogDomain {
  static constexpr Arithmetic kKind = Arithmetic::logarithmic;

  template <class T>
  [[gnu::noinline]] static T plus(T a, T b) {
    const T high = larger(a, b);
    const T low = a > b ? b : a;
    return low == kZero ? high : high + log_one_plus(exp_or_zero(low - high));
  }
  static auto plus_times(auto sum, auto a, auto b) { return plus(sum, a + b); }
};

struct MaxPlus : LogDomain {
  static constexpr Arithmetic kKind = Arithmetic::max_plus;

  static auto plus(auto a, auto b) { return larger(a, b); }
  static auto plus_times(auto sum, auto a, auto b) { return larger(sum, a + b); }
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
