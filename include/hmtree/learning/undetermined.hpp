// Finds the parts of a fitted model that the data leave open, in a few passes.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/learning/column_evidence.hpp"
#include "hmtree/learning/em_loop.hpp"
#include "hmtree/learning/options.hpp"

namespace hmtree::detail {

/// What the cells say of the root laws and of the rows of the transitions.
class LawEvidence {
 public:
  /// `start` has the zeros that are known, and `story` is that of `fitted`.
  LawEvidence(const ErasedModel& start, const ErasedModel& fitted, const Story& story, Session& session)
      : start_(start), fitted_(fitted), story_(story), session_(session), states_(start.states()) {}

  void warn(const Frozen& freeze, std::vector<Warning>& warnings) {
    for (int group = 0; states_ > 1 && group < start_.groups(); ++group) {
      if (!freeze.initial && count_positive(start_.initial(group), states_) > 1)
        warn_of_roots(group, warnings);
      if (!freeze.transition) warn_of_rows(group, warnings);
    }
  }

 private:
  void warn_of_roots(int group, std::vector<Warning>& warnings) {
    constexpr double kEnoughRoots = 9.5;
    constexpr double kNoShare = 0.01;
    const double* roots = &at(story_.roots, group * states_);
    double total = 0;
    for (int s = 0; s < states_; ++s) total += roots[s];
    if (total == 0) return warnings.push_back({Warning::Kind::no_roots, 0, 0, group});
    for (int s = 0; s < states_ && total < kEnoughRoots; ++s) {
      if (start_.initial(group)[s] == 0 || roots[s] > kNoShare * total || is_degenerate(warnings, s))
        continue;
      return warnings.push_back({Warning::Kind::few_roots, s, 0, group, total});
    }
    ErasedModel other = fitted_;
    turn_around(start_.initial(group), other.initial(group), states_, 1);
    if (fits_as_well(other)) warnings.push_back({Warning::Kind::unseen_roots, 0, 0, group});
  }

  void warn_of_rows(int group, std::vector<Warning>& warnings) {
    constexpr double kEnoughMothers = 1.5;
    const double* mothers = &at(story_.mothers, group * states_);
    if (count_positive(mothers, states_) == 0)
      return warnings.push_back({Warning::Kind::no_mothers, 0, 0, group});
    for (int s = 0; s < states_; ++s) {
      if (is_degenerate(warnings, s) || !has_choice(start_.law(group), s)) continue;
      if (mothers[s] < kEnoughMothers) {
        warnings.push_back({Warning::Kind::few_mothers, s, 0, group, mothers[s]});
      } else if (trials_left_ > 0 && fits_as_well(with_row_turned(group, s))) {
        warnings.push_back({Warning::Kind::unseen_children, s, 0, group});
      }
    }
  }

  static bool has_choice(const FamilyLaw& law, int row) {
    int choices = 0;
    for (const Eigen::MatrixXd& table : law.tables) {
      for (Eigen::Index column = 0; column < table.cols(); ++column)
        choices += table(row, column) > 0 ? 1 : 0;
    }
    return choices > count_of(law.tables);
  }

  /// Gives nearly all of a law to the least likely of the entries that are `possible`.
  static void turn_around(const double* possible, double* law, Eigen::Index count, Eigen::Index stride) {
    constexpr double kRest = 0.01;
    Eigen::Index least = -1;
    for (Eigen::Index i = 0; i < count * stride; i += stride) {
      law[i] *= kRest;
      if (possible[i] > 0 && (least < 0 || law[i] < law[least])) least = i;
    }
    law[least] += 1 - kRest;
  }

  ErasedModel with_row_turned(int group, int row) const {
    ErasedModel other = fitted_;
    FamilyLaw& counts = other.spare_tables();
    for (std::size_t i = 0; i < counts.tables.size(); ++i) {
      Eigen::MatrixXd& table = counts.tables[i];
      std::copy_n(fitted_.law(group).tables[i].data(), table.size(), table.data());
      turn_around(start_.law(group).tables[i].data() + row, table.data() + row, table.cols(), table.rows());
    }
    other.update_transition(group, counts);
    return other;
  }

  /// Cells may be many and yet show nothing, as when they are censored at once, or far above the leaves.
  bool fits_as_well(const ErasedModel& other) {
    constexpr double kInsideInterval = 1.92;
    if (trials_left_-- <= 0) return false;
    session_.run_for_scores(other);
    return session_.sweep.score() > story_.log_likelihood - kInsideInterval;
  }

  const ErasedModel& start_;
  const ErasedModel& fitted_;
  const Story& story_;
  Session& session_;
  int states_;
  int trials_left_ = 32;  ///< each takes an upward pass
};

/// Without loadings every persistence is as likely. So if a fit without them comes within the 95% bound for
/// two parameters, the data rule none out.
inline void warn_of_idle_trait(const Problem& fitted, Session& session, const Frozen& freeze,
                               std::vector<Warning>& warnings) {
  constexpr double kLeastGain = 3;
  if (fitted.model.width() == fitted.model.states() || freeze.transition) return;
  session.run_for_scores(fitted.model);
  const double score = session.sweep.score();
  const FitOptions options{.max_iterations = freeze.emission ? 0 : 30, .tolerance = 1e-2, .freeze = freeze};
  EmRun without(fitted.model);
  without.model.move_trait(0, 0);
  EmLoop(fitted, options, fitted.plan.threads)
      .advance(without, options.max_iterations,
               [&](int /*iteration*/, double own) { return score - own >= kLeastGain; });
  if (score - without.log_likelihood < kLeastGain)
    warnings.push_back(
        {.kind = Warning::Kind::idle_trait, .amount = std::max(score - without.log_likelihood, 0.0)});
}

/// Adds to the warnings of the M-step. `start` is the problem that was fitted, and `story` that of `fitted`.
inline void warn_of_undetermined(const Problem& start, const ErasedModel& fitted, const Story& story,
                                 Session& session, const Frozen& freeze, std::vector<Warning>& warnings) {
  const Problem problem{fitted, start.forest, start.data, start.plan};
  warn_of_idle_trait(problem, session, freeze, warnings);
  for (int column = 0; !freeze.emission && column < start.data.cols(); ++column) {
    if (is_measurement(fitted.column_kind(column))) ColumnEvidence(problem, session, column).warn(warnings);
  }
  LawEvidence(start.model, fitted, story, session).warn(freeze, warnings);
}

}  // namespace hmtree::detail
