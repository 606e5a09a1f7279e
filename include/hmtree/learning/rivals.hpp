// Peaks of the likelihood that are nearly as high as the best, and tell another story.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "hmtree/learning/census.hpp"
#include "hmtree/learning/em_loop.hpp"

namespace hmtree::detail {

/// A peak that is less far below the best has more than a twentieth of its likelihood.
inline constexpr double kRivalGap = 3;

/// Intervals cover every rival. A warning is for one that no test at the 5% level tells from the best.
inline void warn_of_rival(double gap, std::vector<Warning>& warnings) {
  constexpr double kCloseGap = 2;
  if (gap < kCloseGap) warnings.push_back({.kind = Warning::Kind::rival, .amount = gap});
}

struct Peak {
  EmRun run;
  Story story;
};

/// The total variation between two laws of the children of `mother`, where state s of `a` is order[s] of `b`.
inline double row_distance(const FamilyLaw& a, const FamilyLaw& b, int mother, const std::vector<int>& order,
                           int children) {
  const int columns = children == 1 ? a.states() : a.states() * a.states();
  std::vector<int> family(to_size(children));
  const auto probability = [&](const FamilyLaw& law, int row) {
    if (law.form == FamilyLaw::Form::mixture) return mixture_entry(law, row, family);
    return marginal_entry(at(law.tables, table_for(law, children)), columns, row,
                          states_to_column(family, law.states()));
  };
  double distance = 0;
  for (int column = 0; column < columns; ++column) {
    column_to_states(column, a.states(), family);
    const double own = probability(a, mother);
    for (int& state : family) state = at(order, state);
    distance += std::abs(own - probability(b, at(order, mother))) / 2;
  }
  return distance;
}

class RivalSearch {
 public:
  /// `report` is told of each update. Once it returns false, nothing more is climbed.
  RivalSearch(EmRun first, const Census& census, EmLoop& loop, const FitOptions& options,
              EmLoop::Report report)
      : census_(census), loop_(loop), options_(options), report_(report) {
    Story story = census.story_of(first.model, loop.step.session);
    highest_ = first.objective;
    peaks_.push_back({std::move(first), std::move(story)});
  }

  /// Finishes those runs, which come best first, that may end on a rival peak.
  void follow(const std::vector<const EmRun*>& runs) {
    constexpr int kMostLooks = 32;
    constexpr int kMostClimbs = 6;
    for (int i = 0, climbs = 0; i < std::min(count_of(runs), kMostLooks) && climbs < kMostClimbs; ++i) {
      if (!may_be_rival(*at(runs, i))) continue;
      ++climbs;
      finish(*at(runs, i));
    }
  }

  /// Where mothers are not measured, states that alternate look much like states that are kept. So this
  /// climbs from the first peak with two states' children exchanged, which few starts would come near.
  void follow_exchanges(const ErasedModel& shape) {
    constexpr int kMostClimbs = 32;
    if (options_.freeze.transition) return;
    for (int group = 0, climbs = 0; group < census_.groups && climbs < kMostClimbs; ++group) {
      if (!has_choices(shape.law(group)) || !census_.hides_inheritance(group)) continue;
      for (int a = 0; a < census_.states; ++a) {
        for (int b = 0; b < a && climbs++ < kMostClimbs; ++b) finish(EmRun(exchanged(shape, group, a, b)));
      }
    }
  }

  /// The first peak, and then each other that was found within the gap of the highest.
  std::vector<Peak> peaks() && {
    std::vector<Peak> kept;
    for (Peak& peak : peaks_) {
      if (kept.empty() || peak.run.objective > highest_ - kRivalGap) kept.push_back(std::move(peak));
    }
    return kept;
  }

  int passes = 0;

 private:
  static constexpr int kRound = 16;

  /// Whether a fifth of the cells are in other states, or a row differs by more than its mothers' noise.
  bool differs(const Peak& peak, const ErasedModel& model, const Story& story) const {
    constexpr int kMostStatesForPairs = 16;
    const int states = census_.states;
    const std::vector<int> order = census_.match(peak.story, story);
    double moved = 0;
    for (int i = 0; i < count_of(story.sample); ++i) {
      moved += std::abs(at(peak.story.sample, i) - at(story.sample, i - i % states + at(order, i % states)));
    }
    if (moved / 2 > 0.2 * count_of(story.sample) / states) return true;
    if (rates_differ(peak, model, order)) return true;
    const int children = std::min(census_.forest.max_children(), states > kMostStatesForPairs ? 1 : 2);
    for (int i = 0; children > 0 && i < count_of(story.mothers); ++i) {
      const int group = i / states;
      const double mothers =
          std::min(at(peak.story.mothers, i), at(story.mothers, group * states + at(order, i % states)));
      const double distance =
          row_distance(peak.run.model.law(group), model.law(group), i % states, order, children);
      if (distance > std::max(0.3, 2 / std::sqrt(mothers))) return true;
    }
    return false;
  }

  /// Whether some kind of change is commoner by four times its noise. Past one change a branch, rates look
  /// alike.
  bool rates_differ(const Peak& peak, const ErasedModel& model, const std::vector<int>& order) const {
    const RateMatrix* own = rates_in(peak.run.model.extension());
    if (own == nullptr) return false;
    const int states = census_.states;
    const std::vector<double>& mothers = peak.story.mothers;
    const double all = std::accumulate(mothers.begin(), mothers.end(), 0.0);
    for (int i = 0; i < states * states; ++i) {
      double branches = 0;
      for (int group = 0; group < census_.groups; ++group)
        branches += at(mothers, group * states + i / states) / all * census_.forest.size();
      const auto root_of_changes = [&](double rate) {
        return std::sqrt(branches * std::clamp(rate * lengths_of(census_.forest)->mean, 0.0, 1.0));
      };
      const double other =
          at(rates_in(model.extension())->entries, at(order, i / states) * states + at(order, i % states));
      if (std::abs(root_of_changes(at(own->entries, i)) - root_of_changes(other)) > 2) return true;
    }
    return false;
  }

  /// Leaves the run's story in `story_`.
  bool may_be_rival(const EmRun& run) {
    constexpr double kStillToGain = 7;
    const double reach = run.objective + (run.stop == Stop::iteration_limit ? kStillToGain : 0);
    if (stopped_ || has_collapsed(run.warnings) || !(reach > highest_ - kRivalGap)) return false;
    ++passes;
    story_ = census_.story_of(run.model, loop_.step.session);
    for (const Peak& peak : peaks_) {
      if (!differs(peak, run.model, story_)) return false;
    }
    return true;
  }

  void finish(EmRun run) {
    do {
      const int before = run.passes;
      try {
        loop_.advance(
            run, std::min(run.iterations + std::max(kRound, run.iterations / 2), options_.max_iterations),
            report_);
      } catch (const Error&) {
        return;  // as a start that fails is dropped
      }
      passes += run.passes - before;
      stopped_ = stopped_ || run.stop == Stop::interrupted;
      if (!may_be_rival(run)) return;
    } while (run.stop == Stop::iteration_limit && run.iterations < options_.max_iterations);
    highest_ = std::max(highest_, run.objective);
    peaks_.push_back({std::move(run), std::move(story_)});
  }

  /// The zeros of `shape` stay.
  ErasedModel exchanged(const ErasedModel& shape, int group, int a, int b) {
    ErasedModel model = peaks_[0].run.model;
    const FamilyLaw& law = peaks_[0].run.model.law(group);
    FamilyLaw& counts = loop_.step.probabilities.empty_tables();
    for (std::size_t i = 0; i < law.tables.size(); ++i) {
      const Eigen::MatrixXd& table = shape.law(group).tables[i];
      for (int row = 0; row < census_.states; ++row) {
        for (Eigen::Index column = 0; column < table.cols(); ++column) {
          const double other = law.tables[i](row == a ? b : row == b ? a : row, column);
          if (table(row, column) > 0)
            counts.tables[i](row, column) = other + 0.05 / static_cast<double>(table.cols());
        }
      }
    }
    model.update_transition(group, counts);
    const double* roots = shape.initial(group);
    for (int s = 0; !options_.freeze.initial && s < census_.states; ++s) {
      model.initial(group)[s] = roots[s] > 0 ? 1.0 / count_positive(roots, census_.states) : 0;
    }
    return model;
  }

  const Census& census_;
  EmLoop& loop_;
  const FitOptions& options_;
  EmLoop::Report report_;
  std::vector<Peak> peaks_;
  Story story_;
  double highest_ = -kInfinity;
  bool stopped_ = false;
};

}  // namespace hmtree::detail
