// From a model of the caller's type to a problem to fit, and back.
#pragma once

#include <utility>
#include <vector>

#include "hmtree/inference/problem.hpp"
#include "hmtree/learning/free_probabilities.hpp"
#include "hmtree/learning/options.hpp"

namespace hmtree::detail {

template <class T, class E>
Problem fitting_problem(const Model<T, E>& start, const Forest<>& forest, const Observations& data,
                        const FitOptions& options) {
  static_assert(is_fittable<E>(),
                "to be fitted, a distribution needs `std::array<double, K> statistics(double x) const` and "
                "`void update(const std::array<double, K>& sums)`; an emission of several columns needs "
                "`statistics(state, row)`, `update(state, sums)` and `free_parameters()`");
  static_assert(FittableTransition<T>,
                "to be fitted, a transition needs `void update(const FamilyLaw& counts)`");
  check_options(options, start.states());
  return summing_problem(start, forest, data, options.threads);
}

/// The entries of the root laws that no fit can choose, since their groups begin only within trees.
inline int idle_root_parameters(const Problem& start, const Peers& peers) {
  const ErasedModel& model = start.model;
  if (model.groups() == 1) return 0;
  std::vector<double> cells(2 * to_size(model.groups()));  // of each group: its roots, then the others
  for (int node = 0; node < start.forest.size(); ++node) {
    ++at(cells, 2 * start.forest.group(node) + (start.forest.parent(node) < 0 ? 0 : 1));
  }
  peers.sum(cells);
  int count = 0;
  for (int group = 0; group < model.groups(); ++group) {
    if (at(cells, 2 * group) > 0 || at(cells, 2 * group + 1) == 0) continue;
    count += count_positive(model.initial(group), model.states()) - 1;
  }
  return count;
}

template <class M>
FitResult<M> typed_result(FitResult<ErasedModel> erased, const M& start, const Problem& problem,
                          const FitOptions& options, const Peers& peers = alone()) {
  const bool has_own_roots = !options.freeze.initial && !options.tied.initial;
  return {std::move(erased.model.get<M>()),
          erased.log_likelihood,
          erased.iterations,
          std::move(erased.history),
          erased.stop,
          free_parameters(start, options.freeze, options.tied) -
              (has_own_roots ? idle_root_parameters(problem, peers) : 0),
          erased.passes,
          std::move(erased.warnings)};
}

/// Whether the caller has given the state numbers a meaning: by known states, frozen parts or zeros.
template <class M>
bool states_are_named(const M& shape, const Frozen& freeze) {
  bool named = freeze.initial || freeze.transition || freeze.emission ||
               shape.emission().free_parameters() == 0 || fixes_state_order(shape.emission());
  for (int group = 0; group < shape.groups(); ++group) {
    named = named || count_positive(shape.initial(group).data(), shape.states()) < shape.states();
    if constexpr (std::derived_from<typename M::TransitionType, AnyTransition>) {
      if (shape.transition(group).kind() == TransitionKind::faithful) continue;
    }
    for (const Eigen::MatrixXd& table : shape.transition(group).law().tables) {
      named = named || count_positive(table.data(), table.size()) < table.size();
    }
  }
  const Extension* extension = extension_of(shape.transition());
  return named || (extension != nullptr && extension->names_states());
}

}  // namespace hmtree::detail
