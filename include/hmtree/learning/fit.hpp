// Fitting without a starting point.
#pragma once

#include <Eigen/Core>
#include <utility>
#include <vector>

#include "hmtree/learning/baum_welch.hpp"
#include "hmtree/transition/any_transition.hpp"

namespace hmtree {
namespace detail {

/// If `order` is given, it gets the states by rising mean. The warnings then number them so, and the model is
/// for the caller to relabel.
HMTREE_ENTRY FitResult<ErasedModel> best_of_starts(const Problem& shape, const FitOptions& options,
                                                   std::vector<int>* order);

}  // namespace detail

/// A model with a uniform root law and this transition in every group: a shape for `fit`.
template <Transition T, Emission E>
Model<T, E> blank_model(const T& transition, E emission, int groups = 1) {
  if (groups < 1) detail::fail("blank_model: ", groups, " groups; there must be at least 1");
  const Eigen::VectorXd uniform =
      detail::to_eigen(std::vector(detail::to_size(emission.states()), 1.0 / emission.states()));
  return {std::vector(detail::to_size(groups), uniform), std::vector(detail::to_size(groups), transition),
          std::move(emission)};
}

/// The best model like `shape` that Baum-Welch reaches from the paper's k-means start and from seeded, varied
/// others. Of `shape`, only the sizes, the zeros and the frozen parts count. A start that fails is dropped,
/// and one with a collapsed state wins only if all have one; a warning says if one that scored higher lost.
///
/// States come back by rising mean of the first column, unless known states, zeros or frozen parts give their
/// numbers a meaning. A trait comes back with the sign that makes the first loaded column's loadings add up
/// to 0 or more.
template <class T, class E>
FitResult<Model<T, E>> fit(const Model<T, E>& shape, const Forest<>& forest, const Observations& data,
                           const FitOptions& options = {}) {
  using namespace detail;
  constexpr bool kCanRelabel = requires(T transition, std::vector<int> order) { transition.relabel(order); };
  const Problem problem = fitting_problem(shape, forest, data, options);
  const bool sorts = kCanRelabel && !states_are_named(shape, options.freeze);
  std::vector<int> order;
  const FitOptions own = with_root_law(options);
  auto result = typed_result(best_of_starts(problem, own, sorts ? &order : nullptr), shape, problem, own);
  if constexpr (kCanRelabel) {
    if (sorts) ModelAccess::relabel(result.model, order);
  }
  return result;
}

/// The same for a model type, with the forest's groups. A dynamic N is `options.states`, a dynamic arity is
/// the forest's, and a mixture gets one division type per state.
template <class M>
FitResult<M> fit(const Forest<>& forest, const Observations& data, const FitOptions& options = {}) {
  using T = typename M::TransitionType;
  using E = typename M::EmissionType;
  static_assert(
      requires { T::kKind; } && requires { E::blank(1, data); },
      "this model's type does not fix its shape or its growth rate: call fit(blank_model(transition, "
      "emission), ...)");
  if (options.states == 0 && M::kStates == Eigen::Dynamic) {
    detail::fail("fit: N is dynamic, so set options.states");
  }
  const int states =
      detail::checked_states(options.states != 0 ? options.states : M::kStates, M::kStates, "fit");
  if (options.freeze.emission) {
    detail::fail("fit: to freeze the emission, pass a model that holds its values");
  }
  const T transition(
      AnyTransition::uniform(T::kKind, states, T::kArity > 0 ? T::kArity : forest.max_children()));
  return fit(blank_model<T, E>(transition, E(E::blank(states, data)), forest.groups()), forest, data,
             options);
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/learning/fit_impl.hpp"
#endif
