// Simulated data that are missing, censored and labelled like the real data, for the parametric bootstraps.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hmtree/analysis/censoring_law.hpp"
#include "hmtree/emission/known_states.hpp"

namespace hmtree::detail {

/// The trees are the data's. A censored cell keeps its limit, and an exact one draws a limit beyond its
/// value from those of its cohort. The limits are then independent of the new values, so the likelihood of a
/// replicate is right, and about as many cells are censored as in the data.
class ReplicateSimulator {
 public:
  ReplicateSimulator(ModelView model, const Observations& data) : model_(std::move(model)), data_(data) {
    for (int column = 0; column < data.cols(); ++column) {
      if (!model_.has_flags(column)) continue;
      for (const std::vector<int>& nodes : birth_cohorts(model_.forest, data, column)) {
        cohorts_.push_back({column, nodes, CensoringLaw(model_, data, column, nodes)});
      }
    }
  }

  Simulation draw(Random& random) const {
    Simulation copy = model_.simulate(random());
    for (int column = 0; column < data_.cols(); ++column) {
      const ColumnKind kind = at(model_.kinds, column);
      for (int node = 0; kind != ColumnKind::censored && node < data_.rows(); ++node) {
        const double real = data_(node, column);
        if (std::isnan(real)) {
          copy.observations(node, column) = kMissing;
        } else if (kind == ColumnKind::known_state) {
          copy.observations(node, column) = as_vague_as(real, at(copy.states, node));
        }
      }
    }
    for (const Cohort& cohort : cohorts_) censor(cohort, copy.observations, random);
    return copy;
  }

 private:
  struct Cohort {
    int column;
    std::vector<int> nodes;
    CensoringLaw law;
  };

  void censor(const Cohort& cohort, Eigen::MatrixXd& values, Random& random) const {
    for (const int node : cohort.nodes) {
      const double real = data_(node, cohort.column);
      const double limit =
          model_.is_censored(data_, node, cohort.column) ? real : cohort.law.draw_beyond(real, random);
      if (values(node, cohort.column) <= limit) continue;
      values(node, cohort.column) = limit;
      values(node, cohort.column + 1) = 1;
    }
  }

  /// Where the data name a state, so does the replicate. Where they name a set, it says whether the state is
  /// in that set.
  double as_vague_as(double known, int state) const {
    if (known >= 0) return state;
    if (KnownStates<>::allows(known, state)) return known;
    if (model_.states > kStatesInSet) return state;
    std::vector<int> others;
    for (int s = 0; s < model_.states; ++s) {
      if (!KnownStates<>::allows(known, s)) others.push_back(s);
    }
    return one_of(others);
  }

  ModelView model_;
  const Observations& data_;
  std::vector<Cohort> cohorts_;
};

}  // namespace hmtree::detail
