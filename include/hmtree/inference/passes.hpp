// Picks the instantiation of the passes for a transition type.
#pragma once

#include <Eigen/Core>

#include "hmtree/inference/downward.hpp"
#include "hmtree/inference/sweep_plan.hpp"
#include "hmtree/inference/traceback.hpp"
#include "hmtree/inference/upward.hpp"
#include "hmtree/transition/concepts.hpp"
#include "hmtree/transition/extension.hpp"
#include "hmtree/transition/mixture_kernel.hpp"
#include "hmtree/transition/run_time_kernel.hpp"
#include "hmtree/transition/tensor_kernel.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

template <class A, int N, int n, template <class, int> class Kernel>
Passes passes_with() {
  if constexpr (std::is_same_v<A, MaxPlus>) {
    return {Upward<A, N, n, Kernel>::run, Traceback<N, n, Kernel>::run, true};
  } else {
    return {Upward<A, N, n, Kernel>::run, Downward<A, N, n, Kernel>::run};
  }
}

#ifdef HMTREE_COMPILED
inline constexpr bool kIsBuiltOnce = true;
#else
inline constexpr bool kIsBuiltOnce = false;
#endif

/// A plain kernel is compiled into the passes, except in the log domain, where a call costs nothing beside
/// its sums. A run-time N of a common size gets the compile-time code: in scaled arithmetic, which EM
/// repeats, and for Viterbi through a tensor where that costs no user's compile time.
template <class A, class T, template <class, int> class Kernel>
Passes passes_sized([[maybe_unused]] int states, [[maybe_unused]] bool is_extended) {
  constexpr int kAny = Eigen::Dynamic;
  constexpr int n = arity_of<T>();
  constexpr bool kIsExact = std::is_same_v<A, Logarithmic>;
  constexpr bool kIsTensorViterbi = std::is_same_v<Kernel<A, kAny>, TensorKernel<MaxPlus, kAny>>;
  if constexpr (kIsExact || may_be_extended<T>()) {
    Passes passes = passes_with<A, kAny, kUnsized, RunTimeKernel>();
    passes.tables = passes.outer = &kTableKernel<A, n, Kernel>;
    if (kIsExact || is_extended) return passes;
  }
  if constexpr (T::kStates == kAny && (!A::kIsLog || (kIsBuiltOnce && kIsTensorViterbi))) {
    if (states == 2) return passes_with<A, 2, n, Kernel>();
    if (states == 3) return passes_with<A, 3, n, Kernel>();
    if (states == 4) return passes_with<A, 4, n, Kernel>();
  }
  if constexpr (!kIsExact) return passes_with<A, T::kStates, n, Kernel>();
  return {};
}

template <class A, class T>
Passes passes_for(FamilyLaw::Form form, int states, bool is_extended) {
  if constexpr (may_have_form<T>(FamilyLaw::Form::tensors)) {
    if (form == FamilyLaw::Form::tensors) return passes_sized<A, T, TensorKernel>(states, is_extended);
  }
  if constexpr (may_have_form<T>(FamilyLaw::Form::mixture)) {
    return passes_sized<A, T, MixtureKernel>(states, is_extended);
  }
  return {};
}

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
