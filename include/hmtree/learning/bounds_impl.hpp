// The search for peaks, and the sharing of profiles among threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "hmtree/learning/bounds.hpp"
#include "hmtree/learning/death_bounds.hpp"
#include "hmtree/learning/emission_dials.hpp"
#include "hmtree/learning/probability_dials.hpp"
#include "hmtree/learning/profile.hpp"
#include "hmtree/learning/rate_dials.hpp"
#include "hmtree/learning/state_order.hpp"
#include "hmtree/learning/tournament.hpp"

namespace hmtree::detail {

HMTREE_ENTRY MatchedFit refit(const Problem& start, const ErasedModel& reference, const FitOptions& options) {
  EmLoop loop(start, options, options.threads);
  EmRun run(start.model);
  climb_on(loop, run, options);
  std::vector<int> order{0};
  if (reference.states() > 1) {
    const Census census(start);
    const Story before = census.story_of(reference, loop.step.session);
    order = census.match(before, census.story_of(run.model, loop.step.session));
  }
  return {std::move(run.model), std::move(order), has_collapsed(run.warnings)};
}

/// At the truth, twice the gain of a fit is chi-square. This gain is passed less than once in a million.
inline void check_fitted(double gain, int free_parameters, std::vector<Warning>& warnings) {
  constexpr double kNoGain = 0.2;
  if (gain > 14 + free_parameters / 2.0 + std::sqrt(14.0 * free_parameters)) {
    fail("confidence intervals: the model was not fitted to these data, since a fit from it gains ",
         with_decimals(gain, 1),
         " in log-likelihood; fit it to them first, to the end, and with the same frozen parts");
  }
  if (gain > kNoGain) warnings.push_back({.kind = Warning::Kind::not_at_peak, .amount = gain});
}

/// The peak that `start` leads to, or else `start` itself: the likelihood has no peak where a state
/// collapses.
inline EmRun peak_above(const Problem& start, const FitOptions& options, double* gain = nullptr) {
  EmLoop loop(start, options, options.threads);
  EmRun before(start.model);
  loop.advance(before, 0, {});
  EmRun run = before;
  climb_on(loop, run, options);
  if (gain != nullptr) *gain = run.objective - before.objective;
  return has_collapsed(run.warnings) ? before : run;
}

HMTREE_ENTRY Survey survey_peaks(const Problem& fitted, const ErasedModel& open, int free_parameters,
                                 const FitOptions& options) {
  Survey survey;
  double gain = 0;
  const EmRun as_fitted = peak_above(fitted, options, &gain);
  check_fitted(gain, free_parameters, survey.warnings);

  FitOptions plain = options;
  plain.pseudocount = 0;
  const EmRun own = options.pseudocount > 0 ? peak_above(fitted, plain) : as_fitted;
  Session session(fitted, fitted.plan);
  warn_of_idle_trait(fitted, session, options.freeze, survey.warnings);
  if (open.states() == 1) {
    survey.peaks.push_back({own.model, {0}});
    return survey;
  }
  const Census census(fitted);
  const Story story = census.story_of(fitted.model, session);
  LawEvidence(open, fitted.model, story, session).warn(options.freeze, survey.warnings);
  std::erase_if(survey.warnings, [](const Warning& thin) {
    return thin.kind == Warning::Kind::few_roots;
  });  // the interval says it
  const Problem shape{open, fitted.forest, fitted.data, fitted.plan};
  double gap = kInfinity;
  for (Peak& peak : Tournament(shape, plain).challenge(own, census)) {
    if (!survey.peaks.empty()) gap = std::min(gap, own.objective - peak.run.objective);
    orient_trait(peak.run.model, fitted.data.cols(), &fitted.model);
    survey.peaks.push_back({std::move(peak.run.model), census.match(story, peak.story)});
  }
  warn_of_rival(gap, survey.warnings);
  return survey;
}

/// Bounds that leave nothing out are none.
inline void drop_idle_bounds(const std::vector<Dial>& dials, std::vector<Bounds>& bounds) {
  for (const Dial& dial : dials) {
    const Bounds own = at(bounds, dial.parameters[0]);
    // No data fix a parameter to the last digit. Neither the replicates nor the profile could move this one.
    const bool is_stuck = !dial.block.empty() && own.low == own.high;
    if (!is_stuck && !dial.is_spanned_by(own.low, own.high)) continue;
    for (const int parameter : dial.parameters) at(bounds, parameter) = {-kInfinity, kInfinity};
  }
}

HMTREE_ENTRY void widen_by_profiles(const Problem& peak, const ErasedModel& open,
                                    const ProfileOptions& options, std::vector<Bounds>& bounds) {
  // Beyond this, the expected counts of the probabilities stand in for their profiles.
  constexpr int kMostDials = 500;
  const Census census(peak);
  std::vector<std::unique_ptr<Profile>> profiles(to_size(usable_threads(options.fit.threads)));
  Profile& first = *(profiles[0] = std::make_unique<Profile>(peak, open, census, options));
  const auto profile_of = [&](int thread) -> Profile& {
    auto& own = at(profiles, thread);
    if (own) return *own;
    own = std::make_unique<Profile>(peak, open, census, options);
    own->coordinates.scales = first.coordinates.scales;
    return *own;
  };
  std::vector<Dial> dials = probability_dials(open, first, options);
  add_rate_dials(peak.model, open, first, dials);
  if (!options.fit.freeze.emission) EmissionDials(peak, first, options, bounds).add_to(dials);

  for (int column = 0; column < peak.data.cols() && !options.fit.freeze.emission; ++column) {
    if (peak.model.column_kind(column) == ColumnKind::died)
      widen_by_deaths(peak, column - kDiedColumn, first, options.usual_drop, bounds);
  }

  // Replicates of a few cells take every value, though the cells themselves may rule some out.
  for (const Dial& dial : dials) {
    const Bounds own = at(bounds, dial.parameters[0]);
    if (dial.scale != Scale::share || !dial.is_spanned_by(own.low, own.high)) continue;
    for (const int parameter : dial.parameters) at(bounds, parameter) = {dial.estimate, dial.estimate};
  }

  std::vector<std::vector<Bounds>> found(2 * dials.size());
  const auto search = [&](int end, int thread) {
    const Dial& dial = at(dials, end / 2);
    const bool by_counts =
        dial.is_counted() &&
        (count_of(dials) > kMostDials || (dial.entries.empty() && dial.coordinates.empty() && dial.rate < 0));
    at(found, end) = profile_of(thread).reach(dial, end % 2 == 0 ? -1 : 1, bounds, by_counts);
  };
  // Each search starts from the same bounds, so that the threads' order does not matter.
  std::vector<Bounds> widened = bounds;
  for (int begin = 0; begin < count_of(found); begin += kMostDials) {
    const int count = std::min(kMostDials, count_of(found) - begin);
    parallel_for(count, count_of(profiles), [&](int i, int thread) { search(begin + i, thread); });
    for (std::vector<Bounds>& own : std::span(found).subspan(to_size(begin), to_size(count))) {
      for (std::size_t i = 0; i < own.size(); ++i) widened[i].hold(own[i]);
      own = {};
    }
  }
  bounds = std::move(widened);
  drop_saturated_bounds(dials, peak.forest, bounds);
  drop_idle_bounds(dials, bounds);
}

HMTREE_ENTRY std::vector<double> count_mothers(const Problem& problem) {
  Session session(problem, problem.plan);
  std::vector<double> mothers = Census(problem).story_of(problem.model, session).mothers;
  check_possible(session.sweep.score(), problem);
  return mothers;
}

}  // namespace hmtree::detail
