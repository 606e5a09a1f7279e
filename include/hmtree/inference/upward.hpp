// The upward pass over one block: the paper's recursion for beta-tilde, and in MaxPlus for delta.
//
//   up_C(p) = b_p(O(C)) sum_{states} a(p; states) prod_{children c} up_c(state of c)
//
// Each up_C is rescaled so that its largest entry is near 1, and the logarithm of what was divided out
// travels up beside it. Unlike the paper's scaling, this never divides by a prior marginal, which can be 0.
#pragma once

#include "hmtree/inference/evidence.hpp"
#include "hmtree/inference/walk.hpp"
#include "hmtree/simd/arithmetic.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N, int n, template <class, int> class Kernel>
class Upward {
 public:
  /// Returns false if a log-density is NaN or +inf.
  static bool run(const BlockPass& pass) {
    const Upward upward(pass);
    if (!Evidence<A, N>::from_log_densities(pass)) return false;
    upward.take_cut_messages(pass);
    for_each_batch<Direction::upward, typename A::Lanes, N, n>(pass, upward);
    upward.finish_tops(pass);
    return true;
  }

  /// Completes the children's messages, and hands their parents the sum over the family.
  template <class T, int K>
  [[gnu::always_inline]] void operator()(const Batch<T, N, K>& batch, const int* parents) const {
    T log_scale{};
    for (int slot = 0; slot < batch.children; ++slot)
      log_scale += complete<T>(batch.position(slot), batch.offset(slot));
    StateValues<T, N> pull;
    kernel_.pull(batch, pull);
    Parents<T, N>(parents, width_).scatter(pull, message_, log_scale, scale_);
  }

 private:
  explicit Upward(const BlockPass& pass)
      : kernel_(pass.kernel),
        width_{pass.width},
        evidence_(pass.memory.evidence.data()),
        message_(pass.memory.message.data()),
        scale_(pass.memory.scale.data()) {}

  void take_cut_messages(const BlockPass& pass) const {
    for (const CutLeaf& leaf : pass.cut_leaves()) {
      const Strided<double> message{message_ + tile_offset(leaf.position, width_)};
      for (int s = 0; s < width_; ++s) {
        message.set(s, A::from_log(at(pass.cuts.upward, leaf.cut * width_ + s)));
      }
      scale_[leaf.position] += at(pass.cuts.log_scale, leaf.cut);
    }
  }

  /// Multiplies in the node's own emission, and rescales. Returns the log scale of its subtree.
  template <class T>
  [[gnu::always_inline]] T complete(int position, std::ptrdiff_t offset) const {
    const Strided<T> evidence{evidence_ + offset};
    const Strided<T> message{message_ + offset};
    StateValues<T, N> product;
    T largest = product[0] = A::message(evidence[0], message[0]);
    for (int s = 1; s < width_; ++s) {
      product[s] = A::message(evidence[s], message[s]);
      largest = larger(largest, product[s]);
    }
    const Rescaling<T> rescaling = A::rescaling(largest);
    for (int s = 0; s < width_; ++s) message.set(s, A::times(product[s], rescaling.factor));
    const T log_scale = load<T>(scale_ + position) + rescaling.log_removed;
    store(scale_ + position, rescaling.factor);
    return log_scale;
  }

  /// A root gives its tree's score, sum_s initial(s) up(s). Any other top passes its message across its cut.
  void finish_tops(const BlockPass& pass) const {
    const std::span<const PieceTop> tops = pass.tops();
    for (int first = 0; first < count_of(tops); first += kLanes) {
      const Pack log_scale = complete<Pack>(first, tile_offset(first, width_));
      const Strided<Pack> message{message_ + tile_offset(first, width_)};
      const Pack score = log_scale + A::to_log(dot<A, Pack>(pass.initial, message, width_));
      for (int i = 0; i < std::min(kLanes, count_of(tops) - first); ++i) {
        const PieceTop& top = at(tops, first + i);
        if (top.cut < 0) {
          pass.tree_scores[top.tree] = score[i];
          continue;
        }
        for (int s = 0; s < width_; ++s) {
          at(pass.cuts.upward, top.cut * width_ + s) = A::to_log(message[s][i]);
        }
        at(pass.cuts.log_scale, top.cut) = log_scale[i];
      }
    }
  }

  Kernel<A, N> kernel_;
  Count<N> width_;
  double* evidence_;
  double* message_;
  double* scale_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
