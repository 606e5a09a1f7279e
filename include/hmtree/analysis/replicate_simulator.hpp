// Simulated data that are missing, censored and labelled like the real data, for the parametric bootstraps.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "hmtree/analysis/censoring_law.hpp"
#include "hmtree/film/regrowth.hpp"
#include "hmtree/inference/simulate.hpp"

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
      Limits& own = limits_.emplace_back(Limits{column, std::vector(to_size(data.rows()), -1)});
      for (const std::vector<int>& nodes : birth_cohorts(model_.forest, data, column)) {
        for (const int node : nodes) at(own.cohort_of, node) = count_of(own.laws);
        own.laws.emplace_back(model_, data, column, nodes);
      }
    }
  }

  ReplicateSimulator(const ReplicateSimulator&) = delete;
  ReplicateSimulator& operator=(const ReplicateSimulator&) = delete;

  bool regrows() const { return regrowth_.has_value(); }

  Film draw(Random& random) const {
    if (regrowth_) return regrowth_->draw(random);
    Simulation copy = simulate(model_, random(), data_, [&](int node, int state, std::span<double> row) {
      for (int column = 0; column < data_.cols(); ++column) model_.hide_like(data_, node, column, state, row);
      for (const Limits& limits : limits_) censor(limits, node, row, random);
    });
    return {model_.forest, std::move(copy.states), std::move(copy.observations)};
  }

 private:
  struct Limits {
    int column;
    std::vector<int> cohort_of;  ///< by node; -1 without a value
    std::vector<CensoringLaw> laws = {};
  };

  void censor(const Limits& limits, int node, std::span<double> row, Random& random) const {
    const int cohort = at(limits.cohort_of, node);
    if (cohort < 0) return;
    const double real = data_(node, limits.column);
    const double limit = model_.is_censored(data_, node, limits.column)
                             ? real
                             : at(limits.laws, cohort).draw_beyond(real, random);
    if (!(at(row, limits.column) > limit)) return;
    at(row, limits.column) = limit;
    at(row, limits.column + 1) = 1;
  }

  ModelView model_;
  const Observations& data_;
  std::vector<Limits> limits_;
  std::optional<Regrowth> regrowth_;
};

}  // namespace hmtree::detail
