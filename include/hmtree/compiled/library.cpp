// The core's non-template code, and the choice among the kernels.
#include <cstdlib>
#include <string>
#include <vector>

#include "hmtree/compiled/kernels.hpp"
#include "hmtree/emission/value_table_impl.hpp"
#include "hmtree/film/deaths_impl.hpp"
#include "hmtree/film/simulate_film_impl.hpp"
#include "hmtree/film/unseen_birth_impl.hpp"
#include "hmtree/inference/k_best_impl.hpp"
#include "hmtree/inference/routines_impl.hpp"
#include "hmtree/inference/simulate_impl.hpp"
#include "hmtree/learning/baum_welch_impl.hpp"
#include "hmtree/learning/bounds_impl.hpp"
#include "hmtree/learning/fit_impl.hpp"
#include "hmtree/math/column_scale_impl.hpp"
#include "hmtree/model/column_plan_impl.hpp"
#include "hmtree/parallel/threads_impl.hpp"
#include "hmtree/regression/regression_binding_impl.hpp"
#include "hmtree/simd/instruction_set.hpp"
#include "hmtree/support/order_impl.hpp"
#include "hmtree/transition/any_transition_impl.hpp"
#include "hmtree/transition/branches_impl.hpp"
#include "hmtree/transition/family_law_impl.hpp"
#include "hmtree/transition/structure_impl.hpp"
#include "hmtree/transition/trait_impl.hpp"
#include "hmtree/tree/forest_impl.hpp"
#include "hmtree/tree/topology_impl.hpp"

namespace hmtree::detail {
namespace {

/// Those of this build that the processor can run, from the slowest to the fastest.
std::vector<const Kernels*> usable_kernels() {
  std::vector<const Kernels*> usable;
#ifdef HMTREE_HAS_BASELINE
  usable.push_back(&kBaselineKernels);
#endif
#ifdef HMTREE_HAS_AVX2
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) usable.push_back(&kAvx2Kernels);
#endif
#ifdef HMTREE_HAS_AVX512
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("fma")) {
    usable.push_back(&kAvx512Kernels);
  }
#endif
  if (usable.empty())
    fail("this processor can run none of the kernels; add sse2 to HMTREE_INSTRUCTION_SETS, and build again");
  return usable;
}

const Kernels& choose_kernels() {
  const char* const forced = std::getenv("HMTREE_INSTRUCTION_SET");
  if (forced == nullptr || *forced == '\0') return *usable_kernels().back();
  std::string names;
  for (const Kernels* kernels : usable_kernels()) {
    if (std::string_view(kernels->name) == forced) return *kernels;
    names += concat(names.empty() ? "" : ", ", kernels->name);
  }
  fail("HMTREE_INSTRUCTION_SET is \"", forced, "\"; on this processor it must be one of ", names);
}

const Kernels& chosen_kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

}  // namespace

Passes fastest_passes(Arithmetic arithmetic, FamilyLaw::Form form, int states, bool is_extended) {
  return chosen_kernels().passes(arithmetic, form, states, is_extended);
}

ColumnLoops fastest_column_loops(std::string_view family) { return chosen_kernels().column_loops(family); }

ExpansionLoops fastest_expansion_loops(std::string_view family) {
  return chosen_kernels().expansion_loops(family);
}

template <>
const ExpansionSums& fastest() {
  return chosen_kernels().expansion_sums;
}

template <>
const ChebyshevLoops& fastest() {
  return chosen_kernels().chebyshev;
}

template <>
const TraitKernels& fastest() {
  return chosen_kernels().trait;
}

template <>
const GradedLoops& fastest() {
  return chosen_kernels().graded;
}

template <>
const DesignLoops& fastest() {
  return chosen_kernels().design;
}

}  // namespace hmtree::detail

std::string_view hmtree::instruction_set() { return detail::chosen_kernels().name; }
