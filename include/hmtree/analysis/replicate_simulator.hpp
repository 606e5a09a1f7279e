// Simulated data that are missing, censored and labelled like the real data, for the parametric bootstraps.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "hmtree/analysis/censoring_law.hpp"
#include "hmtree/analysis/replicate_kind.hpp"
#include "hmtree/analysis/resampler.hpp"
#include "hmtree/film/regrowth.hpp"
#include "hmtree/inference/simulate.hpp"

namespace hmtree::detail {

/// Draws whole data sets. On the data's own trees, a censored cell keeps its limit, and an exact one
/// draws a limit beyond its value from those of its cohort. The limits are then independent of the new
/// values, so the likelihood of a replicate is right, and about as many cells are censored as in the data.
class ReplicateSimulator {
 public:
  /// With `plates`, those are resampled whatever the data.
  ReplicateSimulator(ModelView model, const Observations& data, ReplicateUse use,
                     const Resampler* plates = nullptr)
      : model_(std::move(model)),
        data_(data),
        plates_(plates),
        kind_(plates != nullptr ? ReplicateKind::resampled : replicate_kind(model_, data, use)) {
    // An interval must lie around its estimate, the fallback's too.
    model_.inherits_through_gaps = use != ReplicateUse::intervals;
    if (kind_ == ReplicateKind::regrown) regrowth_.emplace(model_, data);
    if (kind_ != ReplicateKind::same_trees) return;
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

  ReplicateKind kind() const { return kind_; }

  /// Of any kind but a forecast. A resample has no states.
  Film draw(Random& random) const {
    if (regrowth_) return regrowth_->draw(random);
    if (kind_ == ReplicateKind::resampled) return resample(random);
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

  Film resample(Random& random) const {
    const auto [forest, data] = plates_ != nullptr ? copy_trees(model_.forest, data_, plates_->draw(random))
                                                   : resample_trees(model_.forest, data_, random);
    Film copy{forest, {}, Eigen::MatrixXd(data.rows(), data.cols())};
    for (int column = 0; column < data.cols(); ++column) {
      for (int node = 0; node < data.rows(); ++node) copy.observations(node, column) = data(node, column);
    }
    return copy;
  }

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
    if (model_.is_mortal(limits.column)) at(row, limits.column + kDiedColumn) = 0;
  }

  ModelView model_;
  const Observations& data_;
  const Resampler* plates_;
  ReplicateKind kind_;
  std::vector<Limits> limits_;
  std::optional<Regrowth> regrowth_;
};

}  // namespace hmtree::detail
