// Whether sisters are coupled: a likelihood-ratio test by parametric bootstrap.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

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
  }
  return {model.initials(), std::move(transitions), model.emission()};
}

/// Both fits. Each also climbs from the other's optimum, so that a lucky start does not pass for coupling.
template <class E>
CouplingResult<E> fit_both(const E& emission, TransitionKind kind, const Forest<>& forest,
                           const Observations& data, const FitOptions& options) {
  using Fit = FitResult<Model<AnyTransition, E>>;
  CouplingResult<E> both{fit(blank_for(forest, TransitionKind::independent, emission), forest, data, options),
                         fit(blank_for(forest, kind, emission), forest, data, options)};
  const auto start_for = [&](const Fit& target, const Fit& source) {
    return uncoupled(source.model, target.model.transition().kind(), forest.max_children());
  };
  const auto replace = [](Fit& target, Fit rival) {
    rival.free_parameters = target.free_parameters;
    target = std::move(rival);
  };
  const auto challenge = [&](Fit& target, const Fit& source) {
    Fit rival = baum_welch(softened(start_for(target, source), {}, false), forest, data, options);
    const auto merit = [](const Fit& one) {
      return std::pair(!has_collapsed(one.warnings), one.log_likelihood);
    };
    if (merit(rival) > merit(target)) {
      warn_if_passed_over(rival, target);
      replace(target, std::move(rival));
    } else {
      warn_if_passed_over(target, rival);
    }
  };
  challenge(both.independent, both.coupled);
  challenge(both.coupled, both.independent);
  if (both.coupled.log_likelihood < both.independent.log_likelihood || has_collapsed(both.coupled.warnings)) {
    Fit same = both.independent;
    same.model = start_for(both.coupled, both.independent);
    warn_if_passed_over(same, both.coupled);
    replace(both.coupled, std::move(same));
  }
  both.statistic = 2 * (both.coupled.log_likelihood - both.independent.log_likelihood);
  return both;
}

inline TransitionKind checked_alternative(int states, const Forest<>& forest,
                                          const CouplingOptions& options) {
  check_replicates(options.replicates);
  if (states < 2) fail("coupling test: ", states, " state; sisters can be coupled only with 2 or more");
  if (forest.max_children() < 2) fail("coupling test: no cell has a sister; at least one must");
  if (options.siblings == TransitionKind::independent) {
    fail("coupling test: siblings is independent; it must be a kind that couples them");
  }
  if (options.fit.freeze.initial || options.fit.freeze.transition) {
    fail("coupling test: the root law or transition is frozen; only the emission may be");
  }
  return options.siblings.value_or(coupled_kind(states, forest.max_children()));
}

/// Drops the failed replicates, which are NaN, and ranks the statistic among the rest.
inline double bootstrap_p_value(double statistic, std::vector<double>& replicates) {
  // Gains that differ by less are equal but for where the climbs stopped.
  constexpr double kTie = 1e-3;
  std::erase_if(replicates, [](double value) { return std::isnan(value); });
  double as_large = 1;
  for (const double value : replicates) as_large += value >= statistic - kTie ? 1 : 0;
  return as_large / (count_of(replicates) + 1);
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
  FitOptions first = for_one_of_many(options.fit, options.seed);
  first.threads = options.threads;
  CouplingResult<E> result = fit_both(emission, kind, forest, data, first);
  if (has_collapsed(result.independent.warnings)) {
    fail("coupling test: with ", emission.states(),
         " states, one collapses onto a few values, so the likelihoods cannot be compared; try fewer states");
  }
  const ReplicateSimulator simulator({result.independent.model, forest}, data);
  result.replicates.resize(to_size(options.replicates));
  run_replicates(options.replicates, options.seed, options.threads, options.progress,
                 [&](int replicate, Random& random) {
                   const Film copy = simulator.draw(random);
                   double& statistic = at(result.replicates, replicate);
                   try {
                     const auto both = fit_both(emission, kind, copy.forest, copy.observations,
                                                for_one_of_many(options.fit, random()));
                     statistic = has_collapsed(both.independent.warnings) ? kMissing : both.statistic;
                   } catch (const Error&) {
                     statistic = kMissing;
                   }
                 });
  result.p_value = bootstrap_p_value(result.statistic, result.replicates);
  check_survivors("coupling test", count_of(result.replicates), options.replicates);
  return result;
}

}  // namespace hmtree
