// Viterbi's way down one block. No argmax was stored: each is recomputed for the one parent state chosen.
#pragma once

#include "hmtree/inference/walk.hpp"
#include "hmtree/simd/arithmetic.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <int N, int n, template <class, int> class Kernel>
class Traceback {
 public:
  /// Always returns true: MaxPlus cannot underflow.
  static bool run(const BlockPass& pass) {
    const Traceback traceback(pass);
    int* state = pass.memory.state.data();
    for (int position = 0; const PieceTop& top : pass.tops()) {
      const Strided<double> message{pass.memory.message.data() + tile_offset(position, pass.width)};
      ArgMax<double> best;
      for (int s = 0; s < pass.width; ++s) best.offer((top.cut < 0 ? pass.initial[s] : 0) + message[s], s);
      int& own = state[position++] = static_cast<int>(best.choice);
      if (top.cut < 0) continue;
      // Until the piece above has chosen, the best state by the subtree alone serves as a guess.
      if (at(pass.cuts.state, top.cut) >= 0) own = at(pass.cuts.state, top.cut);
      at(pass.cuts.traced, top.cut) = own;
    }
    for_each_batch<Direction::downward, Pack, N, n>(pass, traceback);
    for (const CutLeaf& leaf : pass.cut_leaves()) at(pass.cuts.state, leaf.cut) = state[leaf.position];
    return true;
  }

  template <class T, int K>
  [[gnu::always_inline]] void operator()(const Batch<T, N, K>& batch, const int* positions) const {
    int parent_states[kWidth<T>];
    Parents<T, N>(positions, batch.states).gather(state_, parent_states);
    kernel_.choose(batch, parent_states, state_ + batch.first_position);
  }

 private:
  explicit Traceback(const BlockPass& pass) : kernel_(pass.kernel), state_(pass.memory.state.data()) {}

  Kernel<MaxPlus, N> kernel_;
  int* state_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
