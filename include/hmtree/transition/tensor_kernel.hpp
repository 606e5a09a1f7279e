// Messages through a full tensor.
//
// A family of any size is treated as two factors: `right` is the last child's message, and `left` is the
// Kronecker product of the others'. The tensor is then a(p, m, j), with m over left and j over right.
#pragma once

#include "hmtree/transition/counter.hpp"
#include "hmtree/transition/kernel.hpp"
#include "hmtree/transition/sister_pairs.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N>
class TensorKernel {
 public:
  explicit TensorKernel(const KernelContext& context)
      : context_(context), scratch_(context.memory->scratch.data()) {}

  /// pull(p) = sum_m left(m) sum_j a(p, m, j) right(j).
  template <class T, int K>
  [[gnu::always_inline]] void pull(const Batch<T, N, K>& batch, StateValues<T, N>& out) const {
    if constexpr (kMayPair<T, K>) {
      if (context_.shape->pair_table > 0) return SisterPairs(batch, context_).pull(out);
    }
    const Factors<T, K> f(batch, *this);
    const int states = batch.states;
    if constexpr (std::is_same_v<T, PackPair> && K == 2 && N > 0 && N <= 4) {
      // So few sums stay in registers throughout, if left(m) is taken into the inner sum.
      for (int p = 0; p < states; ++p) out[p] = splat<T>(A::kZero);
#pragma GCC unroll 1
      for (int m = 0; m < N; ++m) {
        for (int j = 0; j < states; ++j) {
          const T both = A::times(f.left[m], f.right[j]);
          for (int p = 0; p < states; ++p) out[p] = A::plus_times(out[p], f.row(p, m)[j], both);
        }
        if (N > 2) asm volatile("" ::: "memory");  // or GCC gives those registers to right(j)
      }
      return;
    }
    for (int m = 0; m < f.left_size; ++m) {
      const T left = f.left[m];
      multiply<A, T>({f.row(0, m), states, states, f.left_size * states, 1}, f.right, [&](int p, T inner) {
        out[p] = m == 0 ? A::times(left, inner) : A::plus_times(out[p], left, inner);
      });
    }
  }

  /// With t(m, j) = sum_p weight(p) a(p, m, j), right gets sum_m t left and left gets sum_j t right.
  template <class T, int K>
  [[gnu::always_inline]] void push(const Batch<T, N, K>& batch, const StateValues<T, N>& weight,
                                   Strided<T> down) const {
    if constexpr (kMayPair<T, K>) {
      if (context_.shape->pair_table > 0) return SisterPairs(batch, context_).push(weight, down);
    }
    const Factors<T, K> f(batch, *this);
    const int states = batch.states;
    const Strided<T> down_left = K == 1 || K == 2 ? down : Strided<T>{scratch_}.from(kronecker_size(batch));
    const Strided<T> down_right = down.from((batch.children - 1) * batch.width);
    for (int m = 0; m < f.left_size; ++m) {
      const T left = f.left[m];
      T to_left = splat<T>(A::kZero);
      multiply<A, T>({f.row(0, m), states, states, 1, f.left_size * states}, weight, [&](int j, T t) {
        to_left = A::plus_times(to_left, t, f.right[j]);
        down_right.set(j, m == 0 ? A::times(t, left) : A::plus_times(down_right[j], t, left));
      });
      if constexpr (K != 1) down_left.set(m, to_left);
    }
    if constexpr (K != 1 && K != 2) unfold(batch, f.left, down_left, f.left_size, down);
    if (context_.counts == nullptr) return;
    Counter<A>(context_, batch.children - 1)
        .template add<T>(states, weight, f.left_size, f.left, states, f.right);
  }

  /// Of equally good columns the lowest wins, which prefers low states for the first child, then the second.
  template <class T, int K>
  void choose(const Batch<T, N, K>& batch, const int* parents, int* out) const {
    const Factors<T, K> f(batch, *this);
    const int states = batch.states;
    const LaneRows<T, N> entries(f.tensor, f.left_size * states, parents);
    ArgMax<T> best;
    for (int m = 0; m < f.left_size; ++m) {
      for (int j = 0; j < states; ++j) {
        best.offer(entries[m * states + j] + (f.left[m] + f.right[j]), m * states + j);
      }
    }
    // The first slot holds the column, and gives up one digit to each later slot.
    best.write(out);
    for (int slot = batch.children - 1; slot > 0; --slot) {
      for (int i = 0; i < kWidth<T>; ++i) {
        out[slot * batch.kSlotStep + i] = out[i] % states;
        out[i] /= states;
      }
    }
  }

 private:
  template <class T, int K>
  static constexpr bool kMayPair =
      K == 2 && !A::kIsLog && kWidth<T> != 1 && (N < 0 || N >= FlatShape::kFewestForPairs);

  template <class T, int K>
  struct Factors {
    [[gnu::always_inline]] Factors(const Batch<T, N, K>& batch, const TensorKernel& kernel)
        : states(batch.states),
          left_size{K == 1   ? 1
                    : K == 2 ? int{batch.states}
                             : kernel.context_.shape->columns(batch.children - 2)},
          tensor(kernel.context_.law + kernel.context_.shape->start(batch.children - 1)),
          right(batch.child(batch.children - 1)) {
      if constexpr (K == 2) left = batch.child(0);
      if constexpr (K != 1 && K != 2) left = kernel.kronecker(batch);
    }

    const double* row(int p, int m) const { return tensor + (p * left_size + m) * states; }

    Count<N> states;
    Count<K == 1 ? 1 : K == 2 ? N : Eigen::Dynamic> left_size;
    const double* tensor;
    Strided<T> right;
    std::conditional_t<K == 1, Ones<A, T>, Strided<T>> left{};
  };

  /// N + N^2 + ... for all children but the last.
  template <class T, int K>
  int kronecker_size(const Batch<T, N, K>& batch) const {
    return context_.shape->start(batch.children - 1) / batch.states;
  }

  /// The products of the first 1, 2, ... children's messages, one after another. Returns the last.
  template <class T, int K>
  Strided<T> kronecker(const Batch<T, N, K>& batch) const {
    const int states = batch.states;
    Strided<T> product{scratch_};
    for (int j = 0; j < states; ++j) product.set(j, batch.child(0)[j]);
    for (int slot = 1, size = states; slot < batch.children - 1; ++slot, size *= states) {
      const Strided<T> next = product.from(size);
      for (int m = 0; m < size; ++m) {
        for (int j = 0; j < states; ++j) next.set(m * states + j, A::times(product[m], batch.child(slot)[j]));
      }
      product = next;
    }
    return product;
  }

  /// Undoes `kronecker` for the downward message, peeling off the last child each time.
  template <class T, int K>
  void unfold(const Batch<T, N, K>& batch, Strided<T> product, Strided<T> joint, int size,
              Strided<T> down) const {
    const int states = batch.states;
    for (int slot = batch.children - 2; slot > 0; --slot) {
      size /= states;
      product = product.from(-size);
      const Strided<T> own = down.from(slot * batch.width);
      for (int j = 0; j < states; ++j) own.set(j, splat<T>(A::kZero));
      for (int m = 0; m < size; ++m) {
        T rest = splat<T>(A::kZero);
        for (int j = 0; j < states; ++j) {
          own.set(j, A::plus_times(own[j], joint[m * states + j], product[m]));
          rest = A::plus_times(rest, joint[m * states + j], batch.child(slot)[j]);
        }
        joint.set(m, rest);
      }
    }
    for (int j = 0; j < states; ++j) down.set(j, joint[j]);
  }

  KernelContext context_;
  double* scratch_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
