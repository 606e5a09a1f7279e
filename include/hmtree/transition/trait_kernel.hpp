// Messages through a family with a trait: the children's level is drawn, and then their states at that level.
//
//   pull(level, p) = sum_k chain(level, k) tables' pull(k, p)
//
// So a family costs L^2 N + L N^3, where a flat tensor would cost (L N)^3.
#pragma once

#include "hmtree/simd/fastest.hpp"
#include "hmtree/transition/counter.hpp"
#include "hmtree/transition/run_time_kernel.hpp"

namespace hmtree::detail {

struct TraitKernels {
  KernelTable scaled, logarithmic, max_plus;
};

#ifdef HMTREE_COMPILED
template <>
const TraitKernels& fastest();
#endif

inline namespace HMTREE_ISA {

template <class A, class T>
class TraitSteps {
 public:
  static void pull(const KernelContext& context, const AnyBatch& batch, void* out) {
    T below[kMaxStates];
    steps_for<T>(context.tables).pull(context, batch, below);
    Chain(context).apply(below, static_cast<T*>(out), false);
  }

  /// The chain's counts need the tables' pull again, which is cheaper than to have kept it.
  static void push(const KernelContext& context, const AnyBatch& batch, const void* weight, double* down) {
    const Chain chain(context);
    T own[kMaxStates];
    chain.apply(static_cast<const T*>(weight), own, true);
    steps_for<T>(context.tables).push(context, batch, own, down);
    if (context.counts == nullptr) return;
    steps_for<T>(context.tables).pull(context, batch, own);
    const Counter<A> counter(context, context.shape->own_table);
    for (int s = 0; s < chain.states; ++s) {
      counter.template add<T>(chain.levels, ByLevel{static_cast<const T*>(weight) + s, chain.states}, 1,
                              Ones<A, T>{}, chain.levels, ByLevel{own + s, chain.states});
    }
  }

  /// The best level, then the best states at it. Nothing reads the children's messages afterwards, so each
  /// lane's level is moved to their first layer, for the tables to choose in.
  static void choose(const KernelContext& context, const AnyBatch& any, const int* parents, int* out) {
    const Chain chain(context);
    const int states = chain.states;
    const Batch<T, Eigen::Dynamic, Eigen::Dynamic> batch{
        any.messages, any.first_position, {any.width}, {any.children}};
    T below[kMaxStates];
    steps_for<T>(context.tables).pull(context, any, below);
    int parent_states[kWidth<T>];
    int firsts[kWidth<T>];  // the first value of each lane's level
    for (int i = 0; i < kWidth<T>; ++i) {
      parent_states[i] = parents[i] % states;
      const double* row = chain.entries + parents[i] / states * chain.levels;
      ArgMax<double> best;
      for (int k = 0; k < chain.levels; ++k)
        best.offer(row[k] + lane(below[k * states + parent_states[i]], i), k);
      firsts[i] = static_cast<int>(best.choice) * states;
      for (int slot = 0; slot < batch.children; ++slot) {
        double* message = batch.child(slot).first + i;
        for (int s = 0; s < states; ++s) message[s * kTile] = message[(firsts[i] + s) * kTile];
      }
    }
    steps_for<T>(context.tables).choose(context, any, parent_states, out);
    for (int slot = 0; slot < batch.children; ++slot) {
      for (int i = 0; i < kWidth<T>; ++i) out[slot * batch.kSlotStep + i] += firsts[i];
    }
  }

 private:
  /// The values of one state.
  struct ByLevel {
    T operator[](int level) const { return first[level * states]; }

    const T* first;
    int states;
  };

  struct Chain {
    explicit Chain(const KernelContext& context)
        : entries(context.law + context.shape->start(context.shape->own_table)),
          levels(context.shape->columns(context.shape->own_table)),
          states(context.shape->states) {}

    /// out = chain * in, or its transpose * in, in each state.
    [[gnu::noinline]] void apply(const T* in, T* out, bool transposed) const {
      constexpr int kRows = A::kIsLog ? 1 : 5;  // a third of the usual levels
      const int step = states;
      const Submatrix matrix{entries, levels, levels, transposed ? 1 : levels, transposed ? levels : 1};
      for (int s = 0; s < step; ++s)
        multiply<A, T, kRows>(matrix, ByLevel{in + s, step}, [&](int k, T sum) { out[k * step + s] = sum; });
    }

    const double* entries;
    int levels;
    int states;
  };
};

template <class A>
inline constexpr KernelTable kTraitKernel{kernel_steps<A, TraitSteps<A, double>>(),
                                          kernel_steps<A, TraitSteps<A, typename A::Lanes>>()};

inline constexpr TraitKernels kOwnTraitKernels{kTraitKernel<Scaled>, kTraitKernel<Logarithmic>,
                                               kTraitKernel<MaxPlus>};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
