// Baum-Welch from a given start.
#pragma once

#include <utility>

#include "hmtree/inference/posterior.hpp"
#include "hmtree/learning/fitting_problem.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree {

namespace detail {

/// Which model is searched for states that are alike. Zeros may tell two states apart by their inheritance
/// alone, as in the paper's cycle. With those, it matters only if the emissions were free to part and did
/// not.
enum class IdenticalStatesCheck { of_start, of_result, skipped };

HMTREE_ENTRY FitResult<ErasedModel> climb(const Problem& start, const FitOptions& options,
                                          IdenticalStatesCheck check, const Peers& peers);

template <class M>
FitResult<M> baum_welch_with(const Peers& peers, const M& start, const Forest<>& forest,
                             const Observations& data, const FitOptions& asked) {
  const FitOptions options = with_root_law(asked);
  const Problem problem = fitting_problem(start, forest, data, options);
  const bool could_part = !options.freeze.emission && start.emission().free_parameters() > 0;
  const IdenticalStatesCheck check = !states_are_named(start, {}) ? IdenticalStatesCheck::of_start
                                     : could_part                 ? IdenticalStatesCheck::of_result
                                                                  : IdenticalStatesCheck::skipped;
  return typed_result(climb(problem, options, check, peers), start, problem, options, peers);
}

}  // namespace detail

/// Climbs from `start` to a local maximum of the likelihood. States keep their order, and probabilities that
/// are 0 stay 0. Throws ImpossibleData if the start's likelihood is 0.
template <class T, class E>
FitResult<Model<T, E>> baum_welch(const Model<T, E>& start, const Forest<>& forest, const Observations& data,
                                  const FitOptions& options = {}) {
  return detail::baum_welch_with(detail::alone(), start, forest, data, options);
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/learning/baum_welch_impl.hpp"
#endif
