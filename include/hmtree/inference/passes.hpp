// Picks the instantiation of the passes for a transition type.
#pragma once

#include <Eigen/Core>

#include "hmtree/inference/downward.hpp"
#include "hmtree/inference/sweep_plan.hpp"
#include "hmtree/inference/traceback.hpp"
#include "hmtree/inference/upward.hpp"
#include "hmtree/transition/concepts.hpp"
#include "hmtree/transition/mixture_kernel.hpp"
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

/// A run-time N of a common size gets the compile-time code: in scaled arithmetic, which EM repeats, and for
/// Viterbi through a tensor where that costs no user's compile time.
template <class A, int N, int n, template <class, int> class Kernel>
Passes passes_sized([[maybe_unused]] int states) {
  constexpr bool kIsTensorViterbi = std::is_same_v<Kernel<A, N>, TensorKernel<MaxPlus, N>>;
  if constexpr (N == Eigen::Dynamic && (!A::kIsLog || (kIsBuiltOnce && kIsTensorViterbi))) {
    if (states == 2) return passes_with<A, 2, n, Kernel>();
    if (states == 3) return passes_with<A, 3, n, Kernel>();
    if (states == 4) return passes_with<A, 4, n, Kernel>();
  }
  return passes_with<A, N, n, Kernel>();
}

template <class A, class T>
Passes passes_for(FamilyLaw::Form form, int states) {
  constexpr int N = std::is_same_v<A, Logarithmic> ? Eigen::Dynamic : T::kStates;
  if constexpr (may_have_form<T>(FamilyLaw::Form::tensors)) {
    if (form == FamilyLaw::Form::tensors) {
      return passes_sized<A, N, arity_of<T>(), TensorKernel>(states);
    }
  }
  if constexpr (may_have_form<T>(FamilyLaw::Form::mixture)) {
    return passes_sized<A, N, arity_of<T>(), MixtureKernel>(states);
  }
  return {};
}

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
