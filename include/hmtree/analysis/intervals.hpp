// Confidence intervals for every parameter: a bootstrap, widened by profiles of the likelihood, around each
// peak.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "hmtree/analysis/means.hpp"
#include "hmtree/analysis/percentiles.hpp"
#include "hmtree/analysis/refits.hpp"
#include "hmtree/analysis/replicate_simulator.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/learning/bounds.hpp"

namespace hmtree {

/// Options of `confidence_intervals`.
struct IntervalOptions {
  /// The number of simulated or resampled data sets.
  int replicates = 399;
  /// How often an interval should hold the true value.
  double confidence = 0.95;
  /// Whether the zeros of the model are known, and not merely estimated.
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
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
  /// By node, the number of its plate or film, if those are to be resampled whole.
  std::vector<int> resample = {};
};

/// The result of `confidence_intervals`.
struct IntervalResult {
  std::vector<Interval> intervals = {};  ///< in the order of `Model::parameters`
  int replicates = 0;                    ///< those that count: not one whose fit failed or collapsed
  std::vector<Warning> warnings = {};    ///< of laws without cells, a rival peak, or a model short of its own
  std::vector<Interval> means =
      {};  ///< of each gamma and lognormal law, where its terms are at their origins
};

/// Throws what `confidence_intervals` would throw for these options, whatever the data.
inline void validate(const IntervalOptions& options) {
  detail::check_resolution("confidence", options.confidence, (1 - options.confidence) / 2,
                           options.replicates);
  detail::check_options(options.fit);
}

namespace detail {

/// What the intervals need of a model's type.
struct IntervalSteps {
  std::vector<Parameter> (*parameters_of)(const ErasedModel&);
  ErasedModel (*opened)(const ErasedModel&, const IntervalOptions&);
  ModelView (*view_of)(const ErasedModel&, const Forest<>&);
  Problem (*problem_of)(const ErasedModel&, const Forest<>&, const Observations&, const FitOptions&);
  void (*relabel)(ErasedModel&,
                  std::span<const int>) = nullptr;  ///< null if the states' numbers have a meaning

  template <class M>
  static IntervalSteps of(const M& fitted, const IntervalOptions& options) {
    IntervalSteps steps{
        [](const ErasedModel& model) { return model.get<M>().parameters(); },
        [](const ErasedModel& model, const IntervalOptions& own) {
          return ErasedModel(softened(model.get<M>(), own.fit.freeze, own.keep_zeros));
        },
        [](const ErasedModel& model, const Forest<>& forest) { return ModelView(model.get<M>(), forest); },
        [](const ErasedModel& model, const Forest<>& forest, const Observations& data,
           const FitOptions& own) { return fitting_problem(model.get<M>(), forest, data, own); }};
    if constexpr (requires(typename M::TransitionType transition, std::vector<int> order) {
                    transition.relabel(order);
                  }) {
      if (states_are_named(softened(fitted, options.fit.freeze, options.keep_zeros), options.fit.freeze))
        return steps;
      steps.relabel = [](ErasedModel& model, std::span<const int> order) {
        ModelAccess::relabel(model.get<M>(), order);
      };
    }
    return steps;
  }
};

class IntervalSearch {
 public:
  IntervalSearch(const IntervalSteps& steps, const Forest<>& forest, const Observations& data,
                 const IntervalOptions& options)
      : steps_(steps), forest_(forest), data_(data), options_(options), tail_((1 - options.confidence) / 2) {
    if (!options.resample.empty()) plates_.emplace(forest, options.resample);
  }

  IntervalResult run(const ErasedModel& fitted, int free_parameters) const {
    FitOptions searching = for_one_of_many(options_.fit, options_.seed, options_.cancelled);
    searching.threads = options_.threads;
    Survey survey = survey_peaks(steps_.problem_of(fitted, forest_, data_, searching),
                                 steps_.opened(fitted, options_), free_parameters, searching);
    searching.pseudocount = 0;

    IntervalResult result;
    std::vector<Bounds> bounds;
    for (MatchedFit& peak : survey.peaks) {
      const bool is_own = &peak == survey.peaks.data();
      if (steps_.relabel != nullptr) steps_.relabel(peak.model, peak.order);
      if (!is_own && steps_.relabel == nullptr && !std::is_sorted(peak.order.begin(), peak.order.end()))
        continue;
      // Replicates of a model that leans toward a prior would lean that way twice.
      const IntervalResult own =
          bootstrap(is_own && options_.fit.pseudocount == 0 ? fitted : peak.model, is_own);
      const std::vector<Bounds> around = profiled(peak.model, own.intervals, searching);
      if (is_own) result = own;
      if (is_own) bounds = around;
      for (std::size_t i = 0; i < bounds.size(); ++i) bounds[i].hold(around[i]);
      for (std::size_t i = 0; i < own.means.size(); ++i) {
        result.means[i].low = std::min(result.means[i].low, own.means[i].low);
        result.means[i].high = std::max(result.means[i].high, own.means[i].high);
      }
    }
    const std::vector<Parameter> parameters = steps_.parameters_of(fitted);
    const bool is_idle = find_warning(survey.warnings, Warning::Kind::idle_trait) != nullptr;
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      if (is_idle && parameters[i].name == "trait.persistence") bounds[i] = {-kInfinity, kInfinity};
      widen(result.intervals[i], parameters[i].value, bounds[i]);
    }
    for (int i = 0; const MeanOf& mean : means_among(parameters)) {
      Interval& own = at(result.means, i++);
      Bounds reach{own.low, own.high};
      if (at(result.intervals, mean.first).undetermined() || at(result.intervals, mean.second).undetermined())
        reach = {-kInfinity, kInfinity};
      widen(own, mean.in(parameters).value, reach);
    }
    result.warnings = std::move(survey.warnings);
    return result;
  }

 private:
  /// A rival has a quarter of the replicates, and they report no progress.
  IntervalResult bootstrap(const ErasedModel& centre, bool is_own) const {
    const int fewest = std::min(options_.replicates, static_cast<int>(std::ceil(1 / tail_)));
    const int replicates = is_own ? options_.replicates : std::max(options_.replicates / 4, fewest);
    Running running = Running::of(options_);
    if (!is_own) running.progress = {};
    FitOptions each = for_one_of_many(options_.fit, 0, options_.cancelled);
    each.pseudocount = 0;
    const ErasedModel start = steps_.opened(centre, options_);
    const ReplicateSimulator simulator(steps_.view_of(centre, forest_), data_, ReplicateUse::intervals,
                                       plates_ ? &*plates_ : nullptr);
    const std::vector<MeanOf> means = means_among(steps_.parameters_of(centre));
    const auto with_means = [&](const ErasedModel& model) {
      std::vector<Parameter> all = steps_.parameters_of(model);
      for (const MeanOf& mean : means) all.push_back(mean.in(all));
      return all;
    };
    std::vector<std::vector<double>> estimates(to_size(replicates));
    run_replicates(replicates, running, [&](int replicate, Random& random) {
      const Film film = simulator.draw(random);
      try {
        MatchedFit found =
            refit(steps_.problem_of(start, film.forest, film.observations, each), centre, each);
        if (found.has_collapsed) return;
        if (steps_.relabel != nullptr) steps_.relabel(found.model, found.order);
        for (const Parameter& own : with_means(found.model)) at(estimates, replicate).push_back(own.value);
      } catch (const Error&) {
        at(estimates, replicate).clear();
      }
    });
    std::erase_if(estimates, [](const std::vector<double>& values) { return values.empty(); });
    IntervalResult result{.replicates = count_of(estimates)};
    if (is_own) check_survivors("confidence intervals", result.replicates, replicates);
    for (const Parameter& parameter : with_means(centre)) {
      std::vector<double> own(std::max<std::size_t>(estimates.size(), 1), parameter.value);
      for (std::size_t r = 0; r < estimates.size(); ++r) own[r] = estimates[r][result.intervals.size()];
      const Interval interval = percentile_interval(parameter, std::move(own), tail_);
      result.intervals.push_back(plates_ ? plates_->widened(interval, tail_) : interval);
    }
    result.means.assign(result.intervals.end() - std::ssize(means), result.intervals.end());
    result.intervals.resize(result.intervals.size() - means.size());
    return result;
  }

  std::vector<Bounds> profiled(const ErasedModel& peak, const std::vector<Interval>& intervals,
                               const FitOptions& fit) const {
    std::vector<Bounds> bounds(intervals.size());
    for (std::size_t i = 0; i < bounds.size(); ++i) bounds[i] = {intervals[i].low, intervals[i].high};
    const double usual_drop = std::pow(normal_score(tail_), 2) / 2;
    widen_by_profiles(steps_.problem_of(peak, forest_, data_, fit), steps_.opened(peak, options_),
                      {steps_.parameters_of, usual_drop, -std::log(tail_), options_.keep_zeros, fit}, bounds);
    return bounds;
  }

  /// Where the replicates showed little of the interval, their spread would make it look surer than it is.
  void widen(Interval& interval, double value, Bounds bounds) const {
    bounds.hold({value, value});
    const double width = bounds.high - bounds.low;
    if (width > 1.5 * (interval.high - interval.low)) {
      interval.standard_error = std::max(interval.standard_error, width / (-2 * normal_score(tail_)));
    }
    interval.value = value;
    interval.low = bounds.low;
    interval.high = bounds.high;
  }

  IntervalSteps steps_;
  const Forest<>& forest_;
  const Observations& data_;
  const IntervalOptions& options_;
  double tail_;
  std::optional<Resampler> plates_;
};

}  // namespace detail

/// Intervals for a model that was fitted to these data; it throws if it plainly was not.
///
/// Each replicate is simulated from the model: a film is regrown, and other data keep their trees and are
/// missing and censored alike; but those are resampled by whole trees if they are censored and have 20 or
/// more in each group. With `resample`, whole plates are drawn, and the intervals allow for their number.
/// Each is refitted from the model, and its states are matched to the model's unless known states, frozen
/// parts or kept zeros fix their numbers. The intervals are then widened to the profile of the likelihood
/// where a bootstrap falls short, and to every rival peak. They take no account of a pseudocount.
template <class T, class E>
IntervalResult confidence_intervals(const Model<T, E>& fitted, const Forest<>& forest,
                                    const Observations& data, IntervalOptions options = {}) {
  using namespace detail;
  options.fit = with_root_law(options.fit);
  validate(options);
  return IntervalSearch(IntervalSteps::of(fitted, options), forest, data, options)
      .run(ErasedModel(fitted),
           free_parameters(softened(fitted, options.fit.freeze, false), options.fit.freeze));
}

}  // namespace hmtree
