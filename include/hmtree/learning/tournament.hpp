// Runs many starts in rounds, and lets only the leaders go on.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <vector>

#include "hmtree/learning/em_loop.hpp"
#include "hmtree/learning/rivals.hpp"
#include "hmtree/learning/starts.hpp"
#include "hmtree/learning/undetermined.hpp"
#include "hmtree/parallel/threads.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

/// Small data have more local maxima, and afford more starts.
inline int default_restarts(int nodes, int states, bool only_rates = false) {
  if (only_rates && states > 1) return std::clamp(40'000 / std::max(nodes, 1), 2, 16);
  return states == 1 ? 1 : std::clamp(4'000'000 / std::max(nodes, 1), 8, 64);
}

class Tournament {
 public:
  Tournament(const Problem& problem, const FitOptions& options)
      : problem_(problem),
        forest_(problem.forest),
        options_(options),
        entries_(to_size(options.restarts > 0 ? options.restarts
                                              : default_restarts(forest_.size(), problem_.model.states(),
                                                                 fits_only_rates(problem, options.freeze)))) {
    // A large forest keeps every thread busy within one start, and then needs one copy of the data.
    constexpr int kLargeForest = 1 << 18;
    const bool across_starts = forest_.size() < kLargeForest && entries_.size() > 1;
    const int threads = across_starts ? std::min(usable_threads(options.threads), count_of(entries_)) : 1;
    for (int thread = 0; thread < threads; ++thread) {
      loops_.push_back(std::make_unique<EmLoop>(problem, options, across_starts ? 1 : options.threads));
    }
    first_labels_.emplace(problem_.model, forest_, problem.data);
    if (!first_labels_->has_observations()) {
      fail("fit: none of the ", forest_.size(), " nodes has an observation to fit");
    }
  }

  FitResult<ErasedModel> run() {
    const Entry& winner = at(entries_, play_rounds());
    if (winner.error) std::rethrow_exception(winner.error);
    if (interrupted_ || !wants_diagnosis(options_, winner.em->stop)) return result_of(*winner.em);
    const std::vector<Peak> peaks = peaks_beside(*winner.em, Census(problem_));
    // A start that was dropped may prove the best after all.
    const std::vector<int> order = sorted_indices(count_of(peaks), [&](int a, int b) {
      return at(peaks, a).run.objective > at(peaks, b).run.objective;
    });
    const Peak& best = at(peaks, order[0]);
    FitResult<ErasedModel> result = result_of(best.run);
    warn_of_undetermined(problem_, best.run.model, best.story, loops_[0]->step.session, options_.freeze,
                         result.warnings);
    if (order.size() > 1)
      warn_of_rival(best.run.objective - at(peaks, order[1]).run.objective, result.warnings);
    return result;
  }

  /// `own`, which was reached from elsewhere, and then its rivals.
  std::vector<Peak> challenge(const EmRun& own, const Census& census) {
    play_rounds();
    return peaks_beside(own, census);
  }

 private:
  static constexpr int kFirstRound = 8;
  static constexpr int kFinalists = 4;

  struct Entry {
    std::optional<EmRun> em;
    std::exception_ptr error;
  };

  /// Returns the winner.
  int play_rounds() {
    std::vector<int> ranking = rank();
    int field = count_of(ranking);
    for (int limit = kFirstRound; options_.drop_restarts && field > kFinalists; limit *= 2) {
      play({ranking.data(), to_size(field)}, limit);
      ranking = rank();
      field = std::max(field / 2, kFinalists);
    }
    // If every finalist collapses or fails, the next in line get their turn.
    int best = ranking[0];
    for (int first = 0; first < count_of(ranking) && (first == 0 || !is_sound(at(entries_, best)));
         first += field) {
      const std::span<const int> finalists(&at(ranking, first),
                                           to_size(std::min(field, count_of(ranking) - first)));
      play(finalists, options_.max_iterations);
      for (const int finalist : finalists) best = is_ahead(finalist, best) ? finalist : best;
    }
    return best;
  }

  std::vector<Peak> peaks_beside(const EmRun& own, const Census& census) {
    const auto goes_on = [&](int iteration, double score) {
      return report({iteration, score, count_of(entries_) - 1, count_of(entries_)});
    };
    RivalSearch search(own, census, *loops_[0], options_, goes_on);
    if (problem_.model.states() > 1 && !has_collapsed(own.warnings)) {
      std::vector<const EmRun*> runs;
      for (const int restart : rank()) {
        if (is_sound(at(entries_, restart))) runs.push_back(&*at(entries_, restart).em);
      }
      search.follow(runs);
      search.follow_exchanges(problem_.model);
    }
    if (callback_error_) std::rethrow_exception(callback_error_);
    search_passes_ = search.passes;
    return std::move(search).peaks();
  }

  static bool is_usable(const Entry& entry) { return entry.em && !entry.error; }

  static double objective(const Entry& entry) { return is_usable(entry) ? entry.em->objective : -kInfinity; }

  static bool is_sound(const Entry& entry) { return is_usable(entry) && !has_collapsed(entry.em->warnings); }

  /// A collapsed state can have any likelihood, so it ranks below every sound fit.
  bool is_ahead(int a, int b) const {
    const Entry& first = at(entries_, a);
    const Entry& second = at(entries_, b);
    if (is_sound(first) != is_sound(second)) return is_sound(first);
    return objective(first) != objective(second) ? objective(first) > objective(second) : a < b;
  }

  std::vector<int> rank() const {
    return sorted_indices(count_of(entries_), [&](int a, int b) { return is_ahead(a, b); });
  }

  void play(std::span<const int> players, int limit) {
    limit = std::min(limit, options_.max_iterations);
    parallel_for(count_of(players), count_of(loops_), [&](int index, int thread) {
      const int restart = at(players, index);
      Entry& entry = at(entries_, restart);
      EmLoop& loop = *at(loops_, thread);
      const bool done =
          entry.em && (entry.em->stop != Stop::iteration_limit || entry.em->iterations >= limit);
      if (interrupted_ || entry.error || done) return;
      try {
        if (!entry.em) {
          entry.em.emplace(
              loop.only_rates
                  ? make_rate_start(problem_.model, restart, loop.step, forest_, options_)
                  : make_start(problem_.model, restart, *first_labels_, loop.step, forest_, options_));
        }
        loop.advance(*entry.em, limit, [&](int iteration, double score) {
          return report({iteration, score, restart, count_of(entries_)});
        });
      } catch (const std::bad_alloc&) {
        throw;  // no fault of this start
      } catch (const std::exception&) {
        entry.error = std::current_exception();
      }
    });
    if (callback_error_) std::rethrow_exception(callback_error_);
  }

  bool report(const FitProgress& progress) {
    if (!options_.callback) return true;
    const std::lock_guard lock(callback_mutex_);
    try {
      if (!interrupted_ && !options_.callback(progress)) interrupted_ = true;
    } catch (...) {
      callback_error_ = std::current_exception();
      interrupted_ = true;
    }
    return !interrupted_;
  }

  FitResult<ErasedModel> result_of(const EmRun& winner) const {
    FitResult<ErasedModel> result = winner;
    result.passes = search_passes_;
    for (const Entry& entry : entries_) result.passes += entry.em ? entry.em->passes : 0;
    for (const Entry& entry : entries_) {
      if (is_usable(entry)) warn_if_passed_over(result, *entry.em);
    }
    if (interrupted_) result.stop = Stop::interrupted;
    return result;
  }

  const Problem& problem_;
  const Forest<>& forest_;
  const FitOptions& options_;
  std::vector<Entry> entries_;
  std::vector<std::unique_ptr<EmLoop>> loops_;  ///< by thread
  std::optional<FirstLabels> first_labels_;     ///< made once the data have been checked
  int search_passes_ = 0;
  std::mutex callback_mutex_;
  std::exception_ptr callback_error_;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace hmtree::detail
