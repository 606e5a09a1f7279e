// Repeats EM updates until there is a reason to stop.
#pragma once

#include <algorithm>
#include <utility>

#include "hmtree/learning/em_step.hpp"
#include "hmtree/learning/extrapolation.hpp"

namespace hmtree::detail {

/// One start on its way up. It can be paused and taken further.
template <class M>
struct Climb : FitResult<M> {
  explicit Climb(M start) : FitResult<M>{std::move(start)} {}

  double objective = -kInfinity;  ///< the log-likelihood plus the log-prior
  double longest_leap = 4;        ///< grows while leaps succeed
};

/// The working memory of one thread, which takes any number of climbs in turn.
template <class M>
class Climber {
 public:
  /// Told (iteration, log-likelihood); returns whether to go on.
  using Report = FunctionRef<bool(int, double)>;

  Climber(const M& shape, const Forest<>& forest, const Observations& data, const FitOptions& options,
          int threads, const Peers& peers = alone())
      : step(shape, forest, data, options, threads, peers),
        options_(options),
        is_alone_(&peers == &alone()),
        extrapolation_(step, options.freeze),
        next_(shape),
        leap_(shape) {}

  Climber(const Climber&) = delete;
  Climber& operator=(const Climber&) = delete;

  /// Updates until the climb has made `limit` updates or has ended.
  void advance(Climb<M>& climb, int limit, Report report) {
    constexpr int kUsualIterations = 4096;
    climb.history.reserve(to_size(std::min(limit, kUsualIterations) + 1));
    wants_to_stop_ = false;
    const Score start = evaluate(climb, climb.model);
    step.check_possible(climb.model);
    if (climb.history.empty()) record(climb, start);

    const bool accelerate = options_.accelerate && options_.tolerance > 0;
    const auto goes_on = [&] { return climb.stop == Stop::iteration_limit && climb.iterations < limit; };
    for (bool noted = false; goes_on(); noted = !noted) {
      next_ = climb.model;
      step.maximise(next_);
      if (accelerate && !noted) extrapolation_.note(0, climb.model);
      if (!(accelerate && noted && try_leap(climb))) {
        take_em_update(climb, !accelerate && climb.iterations + 1 == limit);
      }
      if (climb.stop == Stop::likelihood_fell) break;
      // Peers learn of a wish to stop in the next E-step's sum, and so all stop at the same update.
      wants_to_stop_ = wants_to_stop_ || !report(climb.iterations, climb.log_likelihood);
      const bool stops = is_alone_ ? wants_to_stop_ : step.stop_was_voted();
      if (stops && climb.stop == Stop::iteration_limit) climb.stop = Stop::interrupted;
    }
    climb.warnings = step.warnings(climb.model);
  }

  EmStep<M> step;

 private:
  struct Score {
    double log_likelihood = -kInfinity;
    double objective = -kInfinity;
  };

  Score evaluate(Climb<M>& climb, const M& model, bool statistics = true) {
    ++climb.passes;
    const double log_likelihood = step.expect(model, statistics, wants_to_stop_);
    return {log_likelihood, log_likelihood + step.log_prior(model)};
  }

  static void record(Climb<M>& climb, Score score) {
    climb.history.push_back(score.log_likelihood);
    climb.log_likelihood = score.log_likelihood;
    climb.objective = score.objective;
    climb.iterations = count_of(climb.history) - 1;
  }

  void take_em_update(Climb<M>& climb, bool is_last) {
    const Score score = evaluate(climb, next_, !is_last);
    const double gain = score.objective - climb.objective;
    if (score.objective == -kInfinity || (options_.tolerance > 0 && gain < -step.rounding())) {
      climb.stop = Stop::likelihood_fell;
      evaluate(climb, climb.model);
      return;
    }
    std::swap(climb.model, next_);
    record(climb, score);
    if (options_.tolerance > 0 && gain < options_.tolerance) climb.stop = Stop::converged;
  }

  /// A leap and then an EM update count as one update, if together they go up.
  bool try_leap(Climb<M>& climb) {
    constexpr double kShortestLeap = 1.5;
    constexpr double kGrowth = 4;
    extrapolation_.note(1, climb.model);
    extrapolation_.note(2, next_);
    const double length = std::min(extrapolation_.ideal_length(), climb.longest_leap);
    if (!(length >= kShortestLeap)) return false;
    leap_ = next_;
    extrapolation_.leap(length, leap_);
    const Score score = settle_leap(climb);
    if (!(score.objective > climb.objective)) {
      climb.longest_leap = std::max(2.0, length / kGrowth);
      return false;
    }
    if (length == climb.longest_leap) climb.longest_leap *= kGrowth;
    std::swap(climb.model, leap_);
    record(climb, score);
    return true;
  }

  /// A leap may land where the data are impossible or a density is undefined. That only makes it a bad leap.
  Score settle_leap(Climb<M>& climb) {
    try {
      if (evaluate(climb, leap_).objective == -kInfinity) return {};
      step.maximise(leap_);
      return evaluate(climb, leap_);
    } catch (const Error&) {
      return {};
    }
  }

  const FitOptions& options_;
  bool is_alone_;
  bool wants_to_stop_ = false;
  Extrapolation<M> extrapolation_;
  M next_, leap_;
};

}  // namespace hmtree::detail
