// Two children through a symmetric tensor, with about half of the products.
//
// Since a(p, m, j) = a(p, j, m), the sisters act as one child whose states are the pairs k = {m, j}, with the
// message both(k) = left(m) right(j) + left(j) right(m), or left(m) right(m) where j = m.
#pragma once

#include "hmtree/transition/counter.hpp"
#include "hmtree/transition/kernel.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class T, int N>
class SisterPairs {
 public:
  [[gnu::always_inline]] SisterPairs(const Batch<T, N, 2>& batch, const KernelContext& context)
      : context_(context),
        states_(batch.states),
        width_(batch.width),
        table_(context.law + context.shape->start(context.shape->pair_table)),
        left_(batch.child(0)),
        right_(batch.child(1)),
        both_{context.memory->scratch.data()} {
    for (int m = 0, k = 0; m < states_; ++m) {
      const T left = left_[m];
      const T right = right_[m];
      for (int j = 0; j < m; ++j) both_.set(k++, left * right_[j] + left_[j] * right);
      both_.set(k++, left * right);
    }
  }

  [[gnu::always_inline]] void pull(StateValues<T, N>& out) const {
    multiply<Scaled, T>({table_, states_, pairs(), pairs(), 1}, both_, [&](int p, T sum) { out[p] = sum; });
  }

  /// With t(k) = sum_p weight(p) a(p, k), each sister gets sum_k t(k) d both(k) / d up.
  [[gnu::always_inline]] void push(const StateValues<T, N>& weight, Strided<T> down) const {
    if (context_.counts != nullptr) {
      Counter<Scaled>(context_, context_.shape->pair_table)
          .add<T>(states_, weight, 1, Ones<Scaled, T>{}, pairs(), both_);
    }
    const Strided<T> t = both_;
    multiply<Scaled, T>({table_, pairs(), states_, 1, pairs()}, weight, [&](int k, T sum) { t.set(k, sum); });
    for (int m = 0; m < states_; ++m) {
      T to_left{};
      T to_right{};
      for (int j = 0; j < states_; ++j) {
        const T own = t[j < m ? pair_count(m) + j : pair_count(j) + m];
        to_left = plus_product(to_left, own, right_[j]);
        to_right = plus_product(to_right, own, left_[j]);
      }
      down.set(m, to_left);
      down.set(width_ + m, to_right);
    }
  }

 private:
  int pairs() const { return pair_count(states_); }

  const KernelContext& context_;
  Count<N> states_;
  int width_;
  const double* table_;
  Strided<T> left_, right_, both_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
