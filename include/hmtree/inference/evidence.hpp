// Readies a block for the upward pass: evidence = b / max b, scale = log max b, and every node is a leaf.
#pragma once

#include <limits>

#include "hmtree/inference/block.hpp"
#include "hmtree/simd/arithmetic.hpp"

namespace hmtree::detail {

template <class A, int N>
class Evidence {
 public:
  /// Returns false if a log-density is NaN or +inf.
  static bool from_log_densities(const BlockPass& pass) {
    constexpr int kTogether = A::kIsLog ? 1 : 4;
    const Evidence block(pass);
    const int end = pass.block.range.size();
    Pack invalid{};
    int position = 0;
    for (; position + kTogether * kLanes <= end; position += kTogether * kLanes) {
      invalid += block.convert<kTogether>(position);
    }
    for (; kTogether > 1 && position < end; position += kLanes) invalid += block.convert<1>(position);
    store(block.scale_ + end, Pack{});
    return lane_sum(invalid) == 0;
  }

 private:
  /// Of two states one is the peak, so they need only one exponential.
  static constexpr bool kIsPair = N == 2 && !A::kIsLog;

  explicit Evidence(const BlockPass& pass)
      : states_{pass.states},
        evidence_(pass.memory.evidence.data()),
        message_(pass.memory.message.data()),
        scale_(pass.memory.scale.data()) {}

  /// K tiles at once. Returns NaN where a log-density is invalid, and else 0.
  template <int K>
  [[gnu::always_inline]] Pack convert(int position) const {
    const Strided<Pack> evidence{evidence_ + tile_offset(position, states_)};
    const Strided<Pack> message{message_ + tile_offset(position, states_)};
    Pack invalid{};
    Pack peak[K];
    Pack gaps[K];  // below the peak, summed over the states
#pragma GCC unroll 4
    for (int k = 0; k < K; ++k) {
      const Strided<Pack> tile = evidence.from(k * states_);
      peak[k] = splat<Pack>(std::numeric_limits<double>::lowest());
      for (int s = 0; s < states_; ++s) peak[k] = larger(tile[s], peak[k]);
      gaps[k] = tile[0] - peak[k];
      for (int s = 1; s < states_; ++s) gaps[k] += tile[s] - peak[k];
      invalid += larger(Pack{}, gaps[k]);
      store(scale_ + position + k * kLanes, peak[k]);
    }
    if constexpr (kIsPair) A::from_log_densities(gaps);
    for (int s = 0; s < states_; ++s) {
      Pack own[K];
#pragma GCC unroll 4
      for (int k = 0; k < K; ++k) own[k] = evidence[k * states_ + s] - peak[k];
      if constexpr (!kIsPair) A::from_log_densities(own);
#pragma GCC unroll 4
      for (int k = 0; k < K; ++k) {
        evidence.set(k * states_ + s, kIsPair ? (own[k] == 0 ? splat<Pack>(1) : gaps[k]) : own[k]);
        message.set(k * states_ + s, splat<Pack>(A::kOne));
      }
    }
    return invalid;
  }

  Count<N> states_;
  double* evidence_;
  double* message_;
  double* scale_;
};

}  // namespace hmtree::detail
