// Simulated data that are missing, censored and labelled like the real data, for the parametric bootstraps.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "hmtree/analysis/censoring_law.hpp"
#include "hmtree/film/regrowth.hpp"

namespace hmtree::detail {

/// A film is regrown. Otherwise the trees are the data's. A censored cell keeps its limit, and an exact one
/// draws a limit beyond its value from those of its cohort. The limits are then independent of the new
/// values, so the likelihood of a replicate is right, and about as many cells are censored as in the data.
class ReplicateSimulator {
 public:
  ReplicateSimulator(ModelView model, const Observations& data) : model_(std::move(model)), data_(data) {
    if (Regrowth::suits(model_, data)) {
      regrowth_.emplace(model_, data);
      return;
    }
    for (const int column : model_.phases()) {
      for (const std::vector<int>& nodes : birth_cohorts(model_.forest, data, column)) {
        cohorts_.push_back({column, nodes, CensoringLaw(model_, data, column, nodes)});
      }
    }
  }

  ReplicateSimulator(const ReplicateSimulator&) = delete;
  ReplicateSimulator& operator=(const ReplicateSimulator&) = delete;

  bool regrows() const { return regrowth_.has_value(); }

  Film draw(Random& random) const {
    if (regrowth_) return regrowth_->draw(random);
    Simulation copy = model_.simulate(random());
    std::vector<double> row(to_size(data_.cols()));
    for (int node = 0; node < data_.rows(); ++node) {
      for (int column = 0; column < data_.cols(); ++column) {
        at(row, column) = copy.observations(node, column);
        model_.hide_like(data_, node, column, at(copy.states, node), row);
        copy.observations(node, column) = at(row, column);
      }
    }
    for (const Cohort& cohort : cohorts_) censor(cohort, copy.observations, random);
    return {model_.forest, std::move(copy.states), std::move(copy.observations)};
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

  ModelView model_;
  const Observations& data_;
  std::vector<Cohort> cohorts_;
  std::optional<Regrowth> regrowth_;
};

}  // namespace hmtree::detail
