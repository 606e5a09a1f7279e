// A model, a forest, its observations and the passes that suit them, with the model's type left behind.
#pragma once

#include "hmtree/inference/sweep_plan.hpp"
#include "hmtree/model/erased_model.hpp"
#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/transition/any_transition.hpp"

#ifndef HMTREE_COMPILED
#include "hmtree/inference/passes.hpp"
#endif

namespace hmtree::detail {

struct Problem {
  ErasedModel model;
  const Forest<>& forest;
  const Observations& data;
  SweepPlan plan;
};

#ifdef HMTREE_COMPILED
Passes fastest_passes(Arithmetic arithmetic, FamilyLaw::Form form, int states, bool is_extended);
#endif

template <class A, class T>
Passes passes_of(const T& transition) {
  const FamilyLaw& law = transition.law();
  if (!may_have_form<T>(law.form)) fail("transition: the form of its law is not the kForm of its type");
  const Extension* extension = extension_of(transition);
#ifdef HMTREE_COMPILED
  Passes passes = fastest_passes(A::kKind, law.form, law.states(), extension != nullptr);
#else
  Passes passes = passes_for<A, T>(law.form, law.states(), extension != nullptr);
#endif
  if (extension != nullptr) passes.outer = &extension->kernel(A::kKind);
  return passes;
}

/// For sweeps in one log-domain arithmetic. Throws unless the model, the forest and the data agree in shape.
template <class A, class T, class E>
Problem log_domain_problem(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                           int threads) {
  check_forest(model, forest);
  check_observations(forest, data, model.emission().columns());
  return {ErasedModel(model), forest, data, {{}, passes_of<A>(model.transition()), threads}};
}

/// The same for sum-product sweeps: scaled, and exact where that is needed.
template <class T, class E>
Problem summing_problem(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                        int threads) {
  Problem problem = log_domain_problem<Logarithmic>(model, forest, data, threads);
  problem.plan.scaled = passes_of<Scaled>(model.transition());
  if constexpr (std::derived_from<T, AnyTransition>) {
    problem.plan.symmetric = true;
    for (const T& own : model.transitions())
      problem.plan.symmetric &= own.kind() == TransitionKind::symmetric;
  }
  return problem;
}

}  // namespace hmtree::detail
