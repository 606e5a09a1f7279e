// Messages through children that are independent given the parent and a division type d: O(N^2) per child
// and type. The independent kind is the case of one type.
#pragma once

#include "hmtree/transition/counter.hpp"
#include "hmtree/transition/kernel.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N>
class MixtureKernel {
 public:
  explicit MixtureKernel(const KernelContext& context)
      : context_(context), states_{context.shape->states}, types_(context.shape->columns(0)) {}

  /// pull(p) = sum_d weights(p, d) prod_c sent(d, c, p).
  template <class T, int K>
  [[gnu::always_inline]] void pull(const Batch<T, N, K>& batch, StateValues<T, N>& out) const {
    const int states = states_;
    for (int p = 0; p < states; ++p) out[p] = splat<T>(A::kZero);
    for (int type = 0; type < types_; ++type) {
      StateValues<T, N> product;
      for (int p = 0; p < states; ++p) product[p] = splat<T>(type_weight(p, type));
      for (int slot = 0; slot < batch.children; ++slot) {
        send(batch.child(slot), type, [&](int p, T sent) { product[p] = A::times(product[p], sent); });
      }
      for (int p = 0; p < states; ++p) out[p] = A::plus(out[p], product[p]);
    }
  }

  /// Each child needs the product of what its siblings sent: those before it times those after it.
  template <class T, int K>
  [[gnu::always_inline]] void push(const Batch<T, N, K>& batch, const StateValues<T, N>& weight,
                                   Strided<T> down) const {
    const int states = states_;
    const Strided<T> messages{context_.memory->scratch.data()};
    const Strided<T> before = messages.from(batch.children * states);
    for (int slot = 0; slot < batch.children; ++slot) {
      for (int j = 0; j < states; ++j) down.set(slot * batch.width + j, splat<T>(A::kZero));
    }
    for (int type = 0; type < types_; ++type) {
      for (int slot = 0; slot < batch.children; ++slot) {
        send(batch.child(slot), type, [&](int p, T sent) { messages.set(slot * states + p, sent); });
      }
      StateValues<T, N> after;
      for (int p = 0; p < states; ++p) {
        T product = A::times(weight[p], type_weight(p, type));
        for (int slot = 0; slot < batch.children; ++slot) {
          before.set(slot * states + p, product);
          product = A::times(product, messages[slot * states + p]);
        }
        if (context_.counts != nullptr) {
          context_.counts[p * types_ + type] += lane_sum(A::to_probability(product));
        }
        after[p] = splat<T>(A::kOne);
      }
      for (int slot = batch.children - 1; slot >= 0; --slot) {
        StateValues<T, N> others;
        for (int p = 0; p < states; ++p) {
          others[p] = A::times(before[slot * states + p], after[p]);
          after[p] = A::times(after[p], messages[slot * states + p]);
        }
        push_child(type, others, batch.child(slot), down.from(slot * batch.width));
      }
    }
  }

  /// The best type, then each child's best state given it. The lowest of equals wins.
  template <class T, int K>
  void choose(const Batch<T, N, K>& batch, const int* parents, int* out) const {
    ArgMax<T> best_type;
    int rows[kWidth<T>];  // of the matrices, stacked
    for (int type = 0; type < types_ && types_ > 1; ++type) {
      for (int i = 0; i < kWidth<T>; ++i) rows[i] = type * states_ + parents[i];
      T score = LaneRows<T, N>(context_.law, types_, parents)[type];
      for (int slot = 0; slot < batch.children; ++slot) score += best_state(batch.child(slot), rows).best;
      best_type.offer(score, type);
    }
    best_type.write(rows);
    for (int i = 0; i < kWidth<T>; ++i) rows[i] = rows[i] * states_ + parents[i];
    for (int slot = 0; slot < batch.children; ++slot) {
      best_state(batch.child(slot), rows).write(out + slot * batch.kSlotStep);
    }
  }

 private:
  double type_weight(int p, int type) const { return context_.law[p * types_ + type]; }
  const double* row(int type, int p) const { return context_.law + states_ * (types_ + type * states_ + p); }

  /// Calls take(p, sent) with sent(d, c, p) = sum_j matrices(d, p, j) up_c(j).
  template <class T>
  [[gnu::always_inline]] void send(Strided<T> up, int type, auto take) const {
    multiply<A, T>({row(type, 0), states_, states_, states_, 1}, up, take);
  }

  template <class T>
  [[gnu::always_inline]] void push_child(int type, const StateValues<T, N>& others, Strided<T> up,
                                         Strided<T> down) const {
    const int states = states_;
    multiply<A, T>({row(type, 0), states, states, 1, states}, others,
                   [&](int j, T sum) { down.set(j, A::plus(down[j], sum)); });
    if (context_.counts == nullptr) return;
    Counter<A>(context_, 1 + type).template add<T>(states, others, 1, Ones<A, T>{}, states, up);
  }

  template <class T>
  ArgMax<T> best_state(Strided<T> child, const int* rows) const {
    const LaneRows<T, Eigen::Dynamic> entries(row(0, 0), states_, rows);
    ArgMax<T> best;
    for (int j = 0; j < states_; ++j) best.offer(entries[j] + child[j], j);
    return best;
  }

  KernelContext context_;
  Count<N> states_;
  int types_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
