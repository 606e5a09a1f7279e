// A kernel that is chosen at run time. One copy of the passes so serves every extension, at a call per batch.
#pragma once

#include <algorithm>
#include <type_traits>

#include "hmtree/transition/kernel.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class T>
const KernelSteps& steps_for(const KernelTable* table) {
  return kWidth<T> == 1 ? table->lone : table->lanes;
}

/// What the passes hold.
template <class A, int N>
class RunTimeKernel {
 public:
  explicit RunTimeKernel(const KernelContext& context) : context_(context) {}

  template <class T, int K>
  void pull(const Batch<T, N, K>& batch, StateValues<T, N>& out) const {
    steps_for<T>(context_.outer).pull(context_, any(batch), out.values);
  }

  template <class T, int K>
  void push(const Batch<T, N, K>& batch, const StateValues<T, N>& weight, Strided<T> down) const {
    steps_for<T>(context_.outer).push(context_, any(batch), weight.values, down.first);
  }

  template <class T, int K>
  void choose(const Batch<T, N, K>& batch, const int* parents, int* out) const {
    steps_for<T>(context_.outer).choose(context_, any(batch), parents, out);
  }

 private:
  template <class T, int K>
  static AnyBatch any(const Batch<T, N, K>& batch) {
    return {batch.messages, batch.first_position, batch.width, batch.children, kWidth<T>};
  }

  const KernelContext& context_;
};

/// The steps of the tables' kernel, for families of up to n. `pull` and `push` act on each layer of a message
/// alone, and `choose` on the layer at which `messages` points.
template <class A, class T, int n, template <class, int> class Kernel>
struct TableSteps {
  static void pull(const KernelContext& context, const AnyBatch& any, void* out) {
    with_sizes(
        context, any, [&]<int N, int K>(Batch<T, N, K> batch) __attribute__((noinline)) {
          const Kernel<A, N> kernel(context);
          StateValues<T, N> own;
          for (int first = 0; first < batch.width;
               first += batch.states, batch.messages += batch.states * kTile) {
            kernel.pull(batch, own);
            for (int s = 0; s < batch.states; ++s) static_cast<T*>(out)[first + s] = own[s];
          }
        });
  }

  static void push(const KernelContext& context, const AnyBatch& any, const void* weight, double* down) {
    with_sizes(
        context, any, [&]<int N, int K>(Batch<T, N, K> batch) __attribute__((noinline)) {
          const Kernel<A, N> kernel(context);
          StateValues<T, N> own;
          for (int first = 0; first < batch.width;
               first += batch.states, batch.messages += batch.states * kTile) {
            for (int s = 0; s < batch.states; ++s) own[s] = static_cast<const T*>(weight)[first + s];
            kernel.push(batch, own, Strided<T>{down}.from(first));
          }
        });
  }

  static void choose(const KernelContext& context, const AnyBatch& any, const int* parents, int* out) {
    with_sizes(context, any, [&]<int N, int K>(Batch<T, N, K> batch) {
      Kernel<A, N>(context).choose(batch, parents, out);
    });
  }

 private:
  /// Batches of sisters, in the arithmetic that EM repeats, get compile-time sizes.
  static void with_sizes(const KernelContext& context, const AnyBatch& any, auto visit) {
    constexpr int kAny = Eigen::Dynamic;
    const int states = context.shape->states;
    const auto sized = [&]<int N, int K>() {
      visit(Batch<T, N, K>{any.messages, any.first_position, {states}, {any.children}, any.width});
    };
    if (any.children == 1) return sized.template operator()<kAny, 1>();
    if constexpr (n != 1 && !A::kIsLog && kWidth<T> != 1) {
      if (any.children == 2 && states == 1) return sized.template operator()<1, 2>();
      if (any.children == 2 && states == 2) return sized.template operator()<2, 2>();
      if (any.children == 2 && states == 3) return sized.template operator()<3, 2>();
      if (any.children == 2) return sized.template operator()<kAny, 2>();
    }
    if constexpr (n != 1) sized.template operator()<kAny, kAny>();
  }
};

/// From a type with the static functions `pull`, `push` and `choose`, for those that arithmetic A uses.
template <class A, class Steps>
constexpr KernelSteps kernel_steps() {
  if constexpr (std::is_same_v<A, MaxPlus>) {
    return {Steps::pull, nullptr, Steps::choose};
  } else {
    return {Steps::pull, Steps::push, nullptr};
  }
}

template <class A, int n, template <class, int> class Kernel>
inline constexpr KernelTable kTableKernel{kernel_steps<A, TableSteps<A, double, n, Kernel>>(),
                                          kernel_steps<A, TableSteps<A, typename A::Lanes, n, Kernel>>()};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
