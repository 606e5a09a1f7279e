// Readies a block for the upward pass: evidence = b / max b, scale = log max b, and every node is a leaf.
#pragma once

#include <limits>

#include "hmtree/inference/walk.hpp"
#include "hmtree/simd/arithmetic.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N>
class Evidence {
 public:
  /// Returns false if a log-density is NaN or +inf.
  static bool from_log_densities(const BlockPass& pass) {
    const Evidence block(pass);
    const int end = pass.block.range.size();
    Pack total{};
    int position = 0;
    for (; position + kTogether * kLanes <= end; position += kTogether * kLanes)
      total += block.convert<kTogether>(position);
    for (; kTogether * kLanes > kTile && position < end; position += kLanes)
      total += block.convert<1>(position);
    store(block.scale_ + end, Pack{});
    return !__builtin_isnan(lane_sum(total));
  }

 private:
  static constexpr int kTogether = A::kIsLog ? 1 : kLanes == 4 ? 2 : 4;
  /// Of two states one is the peak, so they need only one exponential.
  static constexpr bool kIsPair = N == 2 && !A::kIsLog;

  explicit Evidence(const BlockPass& pass)
      : width_{pass.width},
        evidence_(pass.memory.evidence.data()),
        message_(pass.memory.message.data()),
        scale_(pass.memory.scale.data()) {}

  /// K vectors at once. Returns NaN just where a log-density is invalid.
  template <int K>
  [[gnu::always_inline]] Pack convert(int position) const {
    const auto vector_of = [&, first = tile_offset(position, width_)](double* tiles, int k) {
      return Strided<Pack>{tiles + first + tile_offset(k * kLanes, width_)};
    };
    Pack peak[K];
#pragma GCC unroll 4
    for (int k = 0; k < K; ++k) {
      peak[k] = splat<Pack>(std::numeric_limits<double>::lowest());
      for (int s = 0; s < width_; ++s) peak[k] = larger(vector_of(evidence_, k)[s], peak[k]);
      store(scale_ + position + k * kLanes, peak[k]);
    }
    Pack total{};
    for (int s = kIsPair ? 1 : 0; s < width_; ++s) {
      Pack gap[K];
      Pack own[K];
#pragma GCC unroll 4
      for (int k = 0; k < K; ++k) {
        gap[k] = vector_of(evidence_, k)[s] - peak[k];
        own[k] = kIsPair ? gap[k] + (vector_of(evidence_, k)[0] - peak[k]) : gap[k];
      }
      A::from_log_densities(own);
#pragma GCC unroll 4
      for (int k = 0; k < K; ++k) {
        total += own[k];
        vector_of(message_, k).set(s, splat<Pack>(A::kOne));
        vector_of(evidence_, k).set(s, kIsPair ? (gap[k] == 0 ? splat<Pack>(1) : own[k]) : own[k]);
        if (!kIsPair) continue;
        vector_of(message_, k).set(0, splat<Pack>(A::kOne));
        vector_of(evidence_, k).set(0, vector_of(evidence_, k)[0] == peak[k] ? splat<Pack>(1) : own[k]);
      }
    }
    return total;
  }

  Count<N> width_;
  double* evidence_;
  double* message_;
  double* scale_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
