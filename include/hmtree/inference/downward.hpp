// The downward pass over one block: the paper's recursion for alpha-tilde, with each child in its own slot.
//
//   down_c(j) = sum_p down_C(p) b_p(O(C)) sum_{states, c in j} a(p; states) prod_{s != c} up_s(state of s)
//
// With the upward pass's rescalings applied to it too, the posterior is down * up, with no division.
#pragma once

#include "hmtree/inference/walk.hpp"
#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/transition/counter.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N, int n, template <class, int> class Kernel>
class Downward {
 public:
  /// Returns false if the floors of scaled arithmetic carry weight, so that the block's trees must be redone.
  static bool run(const BlockPass& pass) {
    typename A::Lanes exposure{};
    const Downward downward(pass, exposure);
    downward.start_tops(pass);
    for_each_batch<Direction::downward, typename A::Lanes, N, n>(pass, downward);
    downward.send_cut_messages(pass);
    for (int table = 0; pass.kernel.counts != nullptr && table < pass.kernel.shape->tables(); ++table) {
      Counter<A>(pass.kernel, table).flush();
    }
    return A::kIsLog || lane_sum(exposure) * Scaled::kFloor <= Scaled::kFloorWeight;
  }

  template <class T, int K>
  [[gnu::always_inline]] void operator()(const Batch<T, N, K>& batch, const int* parents) const {
    StateValues<T, N> weight;
    Parents<T, N>(parents, width_).gather(evidence_, weight);
    // The compiler can keep a few messages of its own in registers.
    constexpr bool kAreFew = N > 0 && N <= 4 && K > 0;
    alignas(64) double own[kAreFew ? K * N * kTile : 1];
    const Strided<T> down{kAreFew ? own : down_};
    kernel_.push(batch, weight, down);
    for (int slot = 0; slot < batch.children; ++slot) {
      receive<T>(batch.position(slot), batch.offset(slot), down.from(slot * width_));
    }
  }

 private:
  Downward(const BlockPass& pass, typename A::Lanes& exposure)
      : kernel_(pass.kernel),
        width_{pass.width},
        evidence_(pass.memory.evidence.data()),
        message_(pass.memory.message.data()),
        scale_(pass.memory.scale.data()),
        down_(pass.memory.down.data()),
        outside_(pass.outside),
        exposure_(reinterpret_cast<double*>(&exposure)) {}

  /// Turns a node's upward message into its posterior, and its evidence into the weight on its own family.
  template <class T>
  [[gnu::always_inline]] void receive(int position, std::ptrdiff_t offset, Strided<T> down) const {
    const Strided<T> evidence{evidence_ + offset};
    const Strided<T> message{message_ + offset};
    const T factor = load<T>(scale_ + position);
    T exposure{};  // times the floor, the posterior weight of this node's floors
    for (int s = 0; s < width_; ++s) {
      const T outside = down[s];
      const T rescaled = A::times(outside, factor);
      exposure += rescaled;
      evidence.set(s, A::times(rescaled, evidence[s]));
      message.set(s, A::to_probability(A::times(outside, message[s])));
      if (A::kIsLog && outside_ != nullptr) Strided<T>{outside_ + offset}.set(s, outside);
    }
    store(exposure_, load<T>(exposure_) + exposure);
  }

  /// Outside a root lies only the root law; outside any other top, what came down across its cut.
  void start_tops(const BlockPass& pass) const {
    const std::span<const PieceTop> tops = pass.tops();
    const bool are_roots = tops.front().cut < 0;  // a block has only one sort
    const Strided<Pack> down{down_};
    for (int first = 0; first < count_of(tops); first += kLanes) {
      const Strided<Pack> message{message_ + tile_offset(first, width_)};
      const int used = std::min(kLanes, count_of(tops) - first);
      const Pack is_used = from_lanes<Pack>([&](int i) { return i < used ? A::kOne : A::kZero; });
      Pack total = splat<Pack>(A::kZero);
      for (int s = 0; s < width_; ++s) {
        Pack outside = A::times(is_used, pass.initial[s]);
        for (int i = 0; i < used && !are_roots; ++i) {
          outside[i] = A::from_log(at(pass.cuts.downward, at(tops, first + i).cut * width_ + s));
        }
        down.set(s, outside);
        total = A::plus_times(total, outside, message[s]);
      }
      const Pack normaliser = A::reciprocal(total);
      for (int s = 0; s < width_; ++s) down.set(s, A::times(down[s], normaliser));
      receive<Pack>(first, tile_offset(first, width_), down);
      if (!are_roots || pass.root_counts == nullptr) continue;
      for (int s = 0; s < width_; ++s) pass.root_counts[s] += lane_sum(message[s]);
    }
    const Strided<Pack> spare{evidence_ + tile_offset(pass.block.range.size(), width_)};
    for (int s = 0; s < width_; ++s) spare.set(s, splat<Pack>(A::kZero));
  }

  void send_cut_messages(const BlockPass& pass) const {
    for (const CutLeaf& leaf : pass.cut_leaves()) {
      const Strided<double> weight{evidence_ + tile_offset(leaf.position, width_)};
      for (int s = 0; s < width_; ++s) at(pass.cuts.downward, leaf.cut * width_ + s) = A::to_log(weight[s]);
    }
  }

  Kernel<A, N> kernel_;
  Count<N> width_;
  double* evidence_;
  double* message_;
  const double* scale_;
  double* down_;
  double* outside_;
  double* exposure_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
