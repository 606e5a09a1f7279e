// What differs among conditions: the roots' states, inheritance, or the measurements themselves?
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/analysis/effects.hpp"
#include "hmtree/analysis/intervals.hpp"
#include "hmtree/analysis/likelihood_ratio.hpp"
#include "hmtree/math/draws.hpp"

namespace hmtree {

/// Options of `compare_groups`.
struct CompareOptions {
  /// The simulated data sets of each test. The intervals have as many, or the fewest that they need.
  int replicates = 199;
  /// How often an effect's interval should hold the true value.
  double confidence = 0.95;
  /// For the fits of the data; a replicate climbs from the model that made it. It may tie and freeze nothing.
  /// The next three fields take the place of its `seed`, `threads` and `callback`.
  FitOptions fit = {.tolerance = 1e-4, .restarts = 16};
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each replicate.
  Progress progress = {};
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
  /// By node, the number of its plate or film, if those may differ.
  std::vector<int> resample = {};
};

/// The model in which all three parts differ, against that in which one does not.
struct PartTest {
  std::string part;                     ///< "roots", "inheritance" or "measurements"
  double gain = 0;                      ///< in log-likelihood
  int parameters = 0;                   ///< how many more the larger model has; with none, p is 1
  double p_value = 1;                   ///< small if groups that share the part seldom gain as much
  std::vector<double> replicates = {};  ///< the gain of each one whose fits succeeded
  double design_effect = 1;             ///< how many times the plates raise the variance of the part
};

/// The result of `compare_groups`.
template <class M>
struct Comparison {
  FitResult<M> fitted;               ///< in which all three parts differ
  std::vector<PartTest> tests = {};  ///< in the order above
  std::vector<Effect> effects = {};  ///< with their intervals
  IntervalResult intervals = {};     ///< of all the parameters of `fitted`
};

namespace detail {

/// The mean ratio of a part's variances, among resampled plates and under the model (Rao and Scott). The
/// probabilities count together, since some hardly vary at all.
inline double design_effect(const Tied& part, const std::vector<Interval>& resampled,
                            const std::vector<Effect>& effects,
                            const std::vector<std::vector<Parameter>>& simulated) {
  const auto variance = [&](int i, bool of_log) {
    RunningMoments moments;
    for (const std::vector<Parameter>& own : simulated) {
      if (!own.empty()) moments.add(of_log ? std::log(at(own, i).value) : at(own, i).value);
    }
    return moments.variance();
  };
  double found = 0;
  double expected = 0;
  for (const Effect& effect : effects) {
    const bool is_factor = effect.kind == Effect::Kind::death_rate;
    const Interval& own = at(resampled, effect.parameter);
    const double ratio =
        std::pow(own.standard_error / (is_factor ? own.value : 1), 2) / variance(effect.parameter, is_factor);
    if (!part.emission || !std::isfinite(ratio) || std::isinf(effect.high - effect.low)) continue;
    found += ratio;
    ++expected;
  }
  for (int i = 0; i < count_of(resampled) && !part.emission; ++i) {
    const Interval& own = at(resampled, i);
    if (!own.name.starts_with("groups[") || (own.name.find(".initial[") != std::string::npos) != part.initial)
      continue;
    found += std::pow(std::min(own.standard_error, 0.5), 2);
    expected += variance(i, false);
  }
  return expected > 0 ? std::max(found / expected, 1.0) : 1;
}

/// A factor on death is bounded on its own scale, where no bound below is one of 0.
inline void set_bounds(Effect& effect, const Interval& interval) {
  constexpr double kAsGoodAsZero = 1e-6;
  const bool is_factor = effect.kind == Effect::Kind::death_rate;
  effect.low = is_factor ? std::log(interval.low < kAsGoodAsZero ? 0 : interval.low) : interval.low;
  effect.high = is_factor ? std::log(interval.high) : interval.high;
}

template <class M>
class GroupComparison {
 public:
  GroupComparison(const M& shape, const Forest<>& forest, const Observations& data,
                  const CompareOptions& options)
      : shape_(shape), forest_(forest), data_(data), options_(options) {}

  Comparison<M> run() {
    IntervalOptions of_intervals{
        .replicates =
            std::max(options_.replicates, static_cast<int>(std::ceil(2 / (1 - options_.confidence)))),
        .confidence = options_.confidence,
        .fit = options_.fit,
        .seed = options_.seed,
        .threads = options_.threads,
        .cancelled = options_.cancelled,
        .resample = options_.resample};
    validate(of_intervals);
    const int degrees = options_.resample.empty() ? 0 : Resampler(forest_, options_.resample).degrees;
    Comparison<M> result{fit_all()};
    total_ = of_intervals.replicates;
    for (const FitResult<M>& smaller : smaller_)
      total_ += smaller.free_parameters < result.fitted.free_parameters ? options_.replicates : 0;
    of_intervals.progress = next_stage(of_intervals.replicates).progress;
    result.intervals = confidence_intervals(result.fitted.model, forest_, data_, of_intervals);
    result.effects = effects(result.fitted.model);
    for (Effect& effect : result.effects)
      set_bounds(effect, at(result.intervals.intervals, effect.parameter));
    for (int part = 0; part < count_of(kTiedParts); ++part)
      result.tests.push_back(test(part, result, degrees));
    return result;
  }

 private:
  /// With one part tied, or with none for -1.
  FitOptions fitting(int part, int threads) const {
    FitOptions options = for_one_of_many(options_.fit, options_.seed, options_.cancelled);
    options.threads = threads;
    if (part >= 0) options.tied.*at(kTiedParts, part).second = true;
    return options;
  }

  FitResult<M> climb(const M& start, int part) const {
    return baum_welch(softened(start, {}, false), forest_, data_, fitting(part, options_.threads));
  }

  /// Each model also climbs from the others' peaks, so that a lucky start does not pass for a difference.
  FitResult<M> fit_all() {
    constexpr int kMostRounds = 3;
    FitResult<M> full = fit(shape_, forest_, data_, fitting(-1, options_.threads));
    for (int part = 0; part < count_of(kTiedParts); ++part)
      smaller_.push_back(fit(shape_, forest_, data_, fitting(part, options_.threads)));
    for (int round = 0; round < kMostRounds; ++round) {
      const double before = full.log_likelihood;
      for (int part = 0; FitResult<M> & smaller : smaller_) {
        keep_better(smaller, climb(full.model, part++));
        keep_better(full, climb(smaller.model, -1));
      }
      if (full.log_likelihood < before + 0.1) break;
    }
    for (const FitResult<M>& smaller : smaller_) {
      check_comparable("compare", shape_.states(), smaller.warnings);
      keep_better(full, smaller);
    }

    FitOptions last = fitting(-1, options_.threads);
    last.diagnose = options_.fit.diagnose;
    FitResult<M> diagnosed = baum_welch(full.model, forest_, data_, last);
    diagnosed.free_parameters = full.free_parameters;
    return diagnosed;
  }

  /// Counts the replicates of all stages as one job.
  Running next_stage(int replicates) {
    Running running = Running::of(options_);
    running.seed = Random(options_.seed, static_cast<std::uint64_t>(done_))();
    if (options_.progress)
      running.progress = [this, before = done_](int done, int /*total*/) {
        options_.progress(before + done, total_);
      };
    done_ += replicates;
    return running;
  }

  PartTest test(int part, const Comparison<M>& found, int degrees) {
    const FitResult<M>& smaller = at(smaller_, part);
    PartTest result{std::string(at(kTiedParts, part).first),
                    std::max(found.fitted.log_likelihood - smaller.log_likelihood, 0.0),
                    found.fitted.free_parameters - smaller.free_parameters};
    if (result.parameters <= 0) return {result.part};
    const M start = softened(smaller.model, {}, false);
    std::vector<std::vector<Parameter>> estimates(to_size(options_.replicates));
    const auto gain_of = [&](int replicate, const Film& copy, Random& /*random*/) {
      const auto tied = baum_welch(start, copy.forest, copy.observations, fitting(part, 1));
      const auto free =
          baum_welch(softened(tied.model, {}, false), copy.forest, copy.observations, fitting(-1, 1));
      if (has_collapsed(tied.warnings) || has_collapsed(free.warnings)) return kMissing;
      if (!options_.resample.empty()) at(estimates, replicate) = free.model.parameters();
      return std::max(free.log_likelihood - tied.log_likelihood, 0.0);
    };
    const Running running = next_stage(options_.replicates);
    result.replicates = simulated_statistics("compare", {smaller.model, forest_}, data_, options_.replicates,
                                             running, gain_of);
    std::vector<double> gains = result.replicates;
    if (!options_.resample.empty()) {
      // The design effect is itself an estimate from few plates, as the denominator of an F is.
      result.design_effect =
          design_effect(fitting(part, 1).tied, found.intervals.intervals, found.effects, estimates);
      Random random(running.seed);
      for (double& gain : gains)
        gain *= result.design_effect / (degrees > 0 ? draw_gamma(random, degrees / 2.0, 2.0 / degrees) : 1);
    }
    result.p_value = bootstrap_p_value(result.gain, gains);
    return result;
  }

  const M& shape_;
  const Forest<>& forest_;
  const Observations& data_;
  const CompareOptions& options_;
  std::vector<FitResult<M>> smaller_;  ///< by part
  int done_ = 0;
  int total_ = 0;
};

}  // namespace detail

/// Tests whether each part of a model differs among the forest's groups while the others may, by parametric
/// bootstrap, and gives each group's effects. `shape` is as for `fit`, with a law for each group.
/// Measurements differ by its terms `Term::of_group`, and by its `VitalRates::death_factors`.
template <class T, class E>
Comparison<Model<T, E>> compare_groups(const Model<T, E>& shape, const Forest<>& forest,
                                       const Observations& data, const CompareOptions& options = {}) {
  using namespace detail;
  check_replicates(options.replicates);
  if (!(options.confidence > 0 && options.confidence < 0.99999))
    fail("confidence is ", options.confidence, "; it must be between 0 and 0.99999");
  if (forest.groups() < 2 || shape.groups() != forest.groups()) {
    fail("compare: the forest has ", counted(forest.groups(), "group"), " and the model ", shape.groups(),
         "; both must have the same two or more");
  }
  const auto& [freeze, tied] = std::pair(options.fit.freeze, options.fit.tied);
  if (freeze.initial || freeze.transition || freeze.emission || tied.initial || tied.transition ||
      tied.emission)
    fail("compare: a part of the model is frozen or tied; none may be");
  return GroupComparison<Model<T, E>>(shape, forest, data, options).run();
}

}  // namespace hmtree
