// Whether sisters are coupled: a likelihood-ratio test by parametric bootstrap.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "hmtree/analysis/likelihood_ratio.hpp"
#include "hmtree/analysis/refits.hpp"
#include "hmtree/analysis/replicate_simulator.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/transition/inheritance.hpp"

namespace hmtree {

/// Options of `coupling_test`.
struct CouplingOptions {
  /// The coupled kind. By default symmetric, or mixture where that tensor is past the limit.
  std::optional<TransitionKind> siblings = {};
  /// The number of simulated data sets. The least p-value is 1 / (replicates + 1).
  int replicates = 199;
  /// For every fit, of the data and of the replicates alike. It may freeze only the emission.
  /// The next three fields take the place of its `seed`, `threads` and `callback`.
  FitOptions fit = {.tolerance = 1e-4, .restarts = 8};
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each replicate.
  Progress progress = {};
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
  /// If given, both models have branches with these ties.
  std::optional<RateTies> rates = {};
  /// If the emission has loadings, both models have a trait of so many levels.
  int trait_levels = Trait().levels;
};

/// The result of `coupling_test`.
template <class E>
struct CouplingResult {
  FitResult<Model<AnyTransition, E>> independent;  ///< the fit with independent sisters
  FitResult<Model<AnyTransition, E>> coupled;      ///< never of lower likelihood
  double statistic = 0;                            ///< twice the gain in log-likelihood
  double p_value = 1;                              ///< small if independent sisters seldom gain as much
  std::vector<double> replicates = {};             ///< the statistic of each one whose fits succeeded
};

namespace detail {

/// The transition of this kind whose children are independent, each with the mean law of one of `source`.
inline AnyTransition uncoupled(const FamilyLaw& source, TransitionKind kind, int children) {
  const int states = source.states();
  FamilyLaw product = AnyTransition::uniform(TransitionKind::independent, states, children).law();
  product.tables[1] = mean_child_matrix(source, 2);
  AnyTransition transition = AnyTransition::uniform(kind, states, children);
  FamilyLaw law = transition.law();
  for (int i = 0; i < count_of(law.tables); ++i) {
    if (law.form == FamilyLaw::Form::tensors) at(law.tables, i) = product.tensor(law.fewest_slots + i);
    if (law.form == FamilyLaw::Form::mixture && i > 0) at(law.tables, i) = product.tables[1];
  }
  transition.update(law);
  return transition;
}

template <class E>
Model<AnyTransition, E> uncoupled(const Model<AnyTransition, E>& model, TransitionKind kind, int children) {
  std::vector<AnyTransition> transitions;
  transitions.reserve(model.transitions().size());
  for (int group = 0; group < model.groups(); ++group) {
    transitions.push_back(uncoupled(model.transition(group).law(), kind, children));
    transitions.back().extension = model.transition(group).extension;
  }
  return {model.initials(), std::move(transitions), model.emission()};
}

/// Both fits. Each also climbs from the other's optimum, so that a lucky start does not pass for coupling.
template <class E>
CouplingResult<E> fit_both(const E& emission, TransitionKind kind, const Forest<>& forest,
                           const Observations& data, const FitOptions& options, const CouplingOptions& test) {
  using Fit = FitResult<Model<AnyTransition, E>>;
  CouplingResult<E> both{
      fit(blank_for(forest, TransitionKind::independent, emission, test.rates, test.trait_levels), forest,
          data, options),
      fit(blank_for(forest, kind, emission, test.rates, test.trait_levels), forest, data, options)};
  const auto start_for = [&](const Fit& target, const Fit& source) {
    return uncoupled(source.model, target.model.transition().kind(), forest.max_children());
  };
  const auto challenge = [&](Fit& target, const Fit& source) {
    keep_better(target, baum_welch(softened(start_for(target, source), {}, false), forest, data, options));
  };
  challenge(both.independent, both.coupled);
  challenge(both.coupled, both.independent);
  if (both.coupled.log_likelihood < both.independent.log_likelihood || has_collapsed(both.coupled.warnings)) {
    Fit same = both.independent;
    same.model = start_for(both.coupled, both.independent);
    warn_if_passed_over(same, both.coupled);
    same.free_parameters = both.coupled.free_parameters;
    both.coupled = std::move(same);
  }
  both.statistic = 2 * (both.coupled.log_likelihood - both.independent.log_likelihood);
  return both;
}

inline TransitionKind checked_alternative(int states, const Forest<>& forest,
                                          const CouplingOptions& options) {
  check_replicates(options.replicates);
  if (states < 2) fail("coupling test: ", states, " state; sisters can be coupled only with 2 or more");
  if (forest.max_children() < 2) fail("coupling test: no cell has a sister; at least one must");
  if (options.siblings == TransitionKind::independent || options.siblings == TransitionKind::faithful) {
    fail("coupling test: siblings is ", to_string(*options.siblings),
         "; it must be a kind that couples them");
  }
  if (options.fit.freeze.initial || options.fit.freeze.transition) {
    fail("coupling test: the root law or transition is frozen; only the emission may be");
  }
  return options.siblings.value_or(coupled_kind(states, forest.max_children()));
}

}  // namespace detail

/// Tests whether sisters' states are independent given their mother's. `emission` gives the families and the
/// state count, as in `fit`. The gain from coupling is ranked among those of data simulated from the
/// independent fit, because its chi-square law fails where probabilities are near 0.
template <Emission E>
CouplingResult<E> coupling_test(const E& emission, const Forest<>& forest, const Observations& data,
                                const CouplingOptions& options = {}) {
  using namespace detail;
  const TransitionKind kind = checked_alternative(emission.states(), forest, options);
  FitOptions first = for_one_of_many(options.fit, options.seed, options.cancelled);
  first.threads = options.threads;
  first.diagnose = options.fit.diagnose;
  CouplingResult<E> result = fit_both(emission, kind, forest, data, first, options);
  check_comparable("coupling test", emission.states(), result.independent.warnings);
  const auto statistic_of = [&](int /*replicate*/, const Film& copy, Random& random) {
    const auto both = fit_both(emission, kind, copy.forest, copy.observations,
                               for_one_of_many(options.fit, random(), options.cancelled), options);
    return has_collapsed(both.independent.warnings) ? kMissing : both.statistic;
  };
  result.replicates = simulated_statistics("coupling test", {result.independent.model, forest}, data,
                                           options.replicates, Running::of(options), statistic_of);
  result.p_value = bootstrap_p_value(result.statistic, result.replicates);
  return result;
}

}  // namespace hmtree
