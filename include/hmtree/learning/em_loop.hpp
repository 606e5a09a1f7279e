// Repeats EM updates until there is a reason to stop.
#pragma once

#include <algorithm>
#include <utility>

#include "hmtree/learning/em_step.hpp"
#include "hmtree/learning/extrapolation.hpp"
#include "hmtree/learning/rate_climb.hpp"

namespace hmtree::detail {

/// One start on its way up. It can be paused and taken further.
struct EmRun : FitResult<ErasedModel> {
  explicit EmRun(ErasedModel start) : FitResult<ErasedModel>{std::move(start)} {}

  double objective = -kInfinity;  ///< the log-likelihood plus the log-prior
  double longest_leap = 4;        ///< grows while leaps succeed
};

/// The working memory of one thread, which takes any number of runs in turn.
class EmLoop {
 public:
  /// Told (iteration, log-likelihood); returns whether to go on.
  using Report = FunctionRef<bool(int, double)>;

  EmLoop(const Problem& problem, const FitOptions& options, int threads, const Peers& peers = alone())
      : step(problem, options, threads, peers),
        only_rates(fits_only_rates(problem, options.freeze)),
        options_(options),
        peers_(peers),
        extrapolation_(step, options.freeze),
        next_(problem.model),
        leap_(problem.model) {}

  EmLoop(const EmLoop&) = delete;
  EmLoop& operator=(const EmLoop&) = delete;

  /// Updates until the run has made `limit` updates or has ended.
  void advance(EmRun& run, int limit, Report report) {
    constexpr int kUsualIterations = 4096;
    run.history.reserve(to_size(std::min(limit, kUsualIterations) + 1));
    wants_to_stop_ = false;
    rate_climb_.forget();
    if (run.history.empty()) step.tie(run.model);
    const Score start = evaluate(run, run.model);
    step.check_possible(run.model);
    if (run.history.empty()) record(run, start);

    const bool accelerate = options_.accelerate && options_.tolerance > 0;
    const auto goes_on = [&] { return run.stop == Stop::iteration_limit && run.iterations < limit; };
    for (bool noted = false; goes_on(); noted = !noted) {
      next_ = run.model;
      step.maximise(next_);
      if (accelerate && !noted && !only_rates) extrapolation_.note(0, run.model);
      if (!(accelerate && (only_rates ? try_rate_climb(run) : noted && try_leap(run)))) {
        take_em_update(run, !accelerate && run.iterations + 1 == limit);
      }
      if (run.stop == Stop::likelihood_fell) break;
      // Peers learn of a wish to stop in the next E-step's sum, and so all stop at the same update.
      wants_to_stop_ = wants_to_stop_ || !report(run.iterations, run.log_likelihood);
      const bool stops = &peers_ == &alone() ? wants_to_stop_ : step.stop_was_voted();
      if (stops && run.stop == Stop::iteration_limit) run.stop = Stop::interrupted;
    }
    run.warnings = step.warnings(run.model);
  }

  EmStep step;
  const bool only_rates;

 private:
  struct Score {
    double log_likelihood = -kInfinity;
    double objective = -kInfinity;
  };

  Score evaluate(EmRun& run, const ErasedModel& model, bool statistics = true) {
    ++run.passes;
    const double log_likelihood = step.expect(model, statistics, wants_to_stop_);
    return {log_likelihood, log_likelihood + step.log_prior(model)};
  }

  static void record(EmRun& run, Score score) {
    run.history.push_back(score.log_likelihood);
    run.log_likelihood = score.log_likelihood;
    run.objective = score.objective;
    run.iterations = count_of(run.history) - 1;
  }

  void take_em_update(EmRun& run, bool is_last) {
    const Score score = evaluate(run, next_, !is_last);
    const double gain = score.objective - run.objective;
    if (score.objective == -kInfinity || (options_.tolerance > 0 && gain < -step.rounding())) {
      run.stop = Stop::likelihood_fell;
      evaluate(run, run.model);
      return;
    }
    std::swap(run.model, next_);
    record(run, score);
    if (options_.tolerance > 0 && gain < options_.tolerance) run.stop = Stop::converged;
  }

  /// A leap and then an EM update count as one update, if together they go up.
  bool try_leap(EmRun& run) {
    constexpr double kShortestLeap = 1.5;
    constexpr double kGrowth = 4;
    extrapolation_.note(1, run.model);
    extrapolation_.note(2, next_);
    const double length = std::min(extrapolation_.ideal_length(), run.longest_leap);
    if (!(length >= kShortestLeap)) return false;
    leap_ = next_;
    extrapolation_.leap(length, leap_);
    impose_root_law(options_.root_law, leap_);
    const Score score = settle_leap(run);
    if (!(score.objective > run.objective)) {
      run.longest_leap = std::max(2.0, length / kGrowth);
      return false;
    }
    if (length == run.longest_leap) run.longest_leap *= kGrowth;
    std::swap(run.model, leap_);
    record(run, score);
    return true;
  }

  /// The rates take a quasi-Newton step, and the root law its EM update. Only EM may declare convergence.
  bool try_rate_climb(EmRun& run) {
    const BranchStructure& branches = *branches_in(run.model.extension());
    const std::vector<double> counts = step.counts_with_roots(run.model, 0);
    if (!rate_climb_.arrive(branches, std::span(counts).subspan(step.probabilities.size()))) return false;
    for (const double share : {1.0, 0.3, 0.05}) {
      leap_ = next_;
      leap_.set_extension(rate_climb_.moved(branches, share));
      impose_root_law(options_.root_law, leap_);
      const Score score = evaluate(run, leap_);
      if (std::abs(score.objective - run.objective) < options_.tolerance) return false;
      if (!(score.objective > run.objective)) continue;
      std::swap(run.model, leap_);
      record(run, score);
      return true;
    }
    rate_climb_.forget();
    return false;
  }

  /// A leap may land where the data are impossible or a density is undefined. That only makes it a bad leap.
  Score settle_leap(EmRun& run) {
    Score score;
    const bool is_sound = peers_.succeed_in([&] {
      if (evaluate(run, leap_).objective == -kInfinity) return;
      step.maximise(leap_);
      score = evaluate(run, leap_);
    });
    return is_sound ? score : Score();
  }

  const FitOptions& options_;
  const Peers& peers_;
  bool wants_to_stop_ = false;
  Extrapolation extrapolation_;
  RateClimb rate_climb_;
  ErasedModel next_, leap_;
};

}  // namespace hmtree::detail
