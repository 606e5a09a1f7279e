// Confidence intervals for every parameter, by bootstrap.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "hmtree/analysis/matching.hpp"
#include "hmtree/analysis/percentiles.hpp"
#include "hmtree/analysis/refits.hpp"
#include "hmtree/analysis/replicate_simulator.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/analysis/subsets.hpp"
#include "hmtree/inference/likelihood.hpp"

namespace hmtree {

/// Options of `confidence_intervals`.
struct IntervalOptions {
  /// The number of simulated or resampled data sets.
  int replicates = 399;
  /// How often an interval should hold the true value.
  double confidence = 0.95;
  /// Whether the zeros of the root law and transition are known, and not merely estimated.
  bool keep_zeros = false;
  /// For each refit. Give the frozen parts and pseudocount of the original fit.
  /// The next three fields take the place of its `seed`, `threads` and `callback`.
  FitOptions fit = {.tolerance = 1e-4};
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each replicate.
  Progress progress = {};
};

/// The result of `confidence_intervals`.
struct IntervalResult {
  std::vector<Interval> intervals = {};  ///< in the order of `Model::parameters`
  int replicates = 0;                    ///< those that count: not one whose fit failed or collapsed
};

/// Throws what `confidence_intervals` would throw for these options, whatever the data.
inline void validate(const IntervalOptions& options) {
  detail::check_resolution("confidence", options.confidence, (1 - options.confidence) / 2,
                           options.replicates);
  detail::check_options(options.fit);
}

namespace detail {

/// Slow mothers leave little time to see their daughters. Simulation on fixed trees loses that, and
/// overstates what is known of them, so censored data that are not regrown are resampled if each group has
/// trees enough.
inline bool resamples_trees(const ModelView& model, const Observations& data) {
  constexpr std::size_t kFewestTrees = 20;
  for (const std::vector<int>& trees : trees_by_group(model.forest)) {
    if (!trees.empty() && trees.size() < kFewestTrees) return false;
  }
  return model.has_censored_values(data);
}

/// refit(replicate) gives the parameters in the original's labels, or none if the fit collapsed.
inline IntervalResult bootstrap_intervals(const std::vector<Parameter>& parameters, const ModelView& model,
                                          const Observations& data,
                                          const std::function<std::vector<Parameter>(const Subset&)>& refit,
                                          const IntervalOptions& options) {
  const double tail = (1 - options.confidence) / 2;
  const ReplicateSimulator simulator(model, data);
  const bool resamples = !simulator.regrows() && resamples_trees(model, data);
  const auto draw = [&](Random& random) -> Subset {
    if (resamples) return resample_trees(model.forest, data, random);
    Film copy = simulator.draw(random);
    return {copy.forest, std::move(copy.observations)};
  };
  std::vector<std::vector<double>> estimates(to_size(options.replicates));
  run_replicates(options.replicates, options.seed, options.threads, options.progress,
                 [&](int replicate, Random& random) {
                   const Subset copy = draw(random);
                   try {
                     for (const Parameter& parameter : refit(copy)) {
                       at(estimates, replicate).push_back(parameter.value);
                     }
                   } catch (const Error&) {
                     at(estimates, replicate).clear();
                   }
                 });
  std::erase_if(estimates, [](const std::vector<double>& values) { return values.empty(); });
  IntervalResult result{.replicates = count_of(estimates)};
  check_survivors("confidence intervals", result.replicates, options.replicates);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    std::vector<double> own(estimates.size());
    for (std::size_t r = 0; r < own.size(); ++r) own[r] = estimates[r][i];
    result.intervals.push_back(percentile_interval(parameters[i], std::move(own), tail));
  }
  return result;
}

}  // namespace detail

/// Bootstrap intervals for a model that was fitted to these data. Each replicate is simulated from it: a
/// film is regrown, and other data keep their trees and are missing and censored alike; but those are
/// resampled by whole trees if they are censored and have 20 or more in each group. Each is refitted from the
/// model, and its states are matched to the model's unless known states, frozen parts or kept zeros fix their
/// numbers.
template <class T, class E>
IntervalResult confidence_intervals(const Model<T, E>& fitted, const Forest<>& forest,
                                    const Observations& data, const IntervalOptions& options = {}) {
  using namespace detail;
  validate(options);
  check_possible(fitted, forest, data, options.threads);
  const FitOptions each = for_one_of_many(options.fit, 0);
  const Model<T, E> start = softened(fitted, each.freeze, options.keep_zeros);
  const auto refit = [&](const Subset& copy) {
    auto result = baum_welch(start, copy.forest, copy.data, each);
    if constexpr (requires(T transition, std::vector<int> order) { transition.relabel(order); }) {
      if (!states_are_named(start, each.freeze)) {
        result.model =
            result.model.relabelled(align_states(posterior(fitted, copy.forest, copy.data, {1}),
                                                 posterior(result.model, copy.forest, copy.data, {1})));
      }
    }
    return has_collapsed(result.warnings) ? std::vector<Parameter>() : result.model.parameters();
  };
  return bootstrap_intervals(fitted.parameters(), {fitted, forest}, data, refit, options);
}

}  // namespace hmtree
