// Replicates of censored data that need no model of the censoring.
//
// A cell has an exact lifetime, and daughters, only if that lifetime was short enough. Fresh values on the
// same trees lack that selection, so their correlations differ from the data's even under the true model.
// Here the earlier cell of each pair keeps its value, and only the later one is drawn, from its forecast.
//
// Let a later cell be watched up to t. If it ends then, it adds its powers g(t) to the sums, where m(t)
// was expected of it had it gone on. Whatever stopped the watching, so long as it did not foresee
// the end, the surprise h = g - m is a martingale's jump: it has the mean of the integral of h * hazard up to
// t, and differs from that with the variance of the integral of h^2 * hazard. The sum of h over a Poisson
// process with that hazard up to t has just this mean and variance, so it stands in for the surprise.
// This holds for any m. A good one makes the replicates follow the model rather than the data.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/analysis/forecast.hpp"
#include "hmtree/analysis/survival_grid.hpp"

namespace hmtree::detail {

/// Draws one series of every cell from its forecast.
class Redraw {
 public:
  Redraw(const ModelView& model, Forecast& forecast, const Observations& data, const Series& series)
      : model_(model), data_(data), series_(series), weights_(model.width, data.rows()) {
    for (int node = 0; node < data.rows(); ++node) weigh_states(node, forecast.of(node));
    if (series.flags == 0) return;
    for (const std::vector<int>& cohort : birth_cohorts(model.forest, data, series.column)) {
      const SurvivalGrid& grid = grids_.emplace_back(model, data, series, cohort);
      for (const int node : cohort) {
        const Powers later = grid.expected_later(&weights_(0, node), data(node, series.column));
        watches_.push_back({node, count_of(grids_) - 1, survival_when_last_seen(node),
                            series.is_exact(data, node) ? later : Powers{}});
      }
    }
  }

  /// By node.
  std::vector<Powers> draw(Random& random) const {
    return series_.flags > 0 ? draw_events(random) : draw_values(random);
  }

 private:
  struct Watch {
    int node;
    int cohort;
    double last_survival;
    Powers unsurprised;  ///< what the cell adds to the sums, less its surprise
  };

  std::vector<Powers> draw_events(Random& random) const {
    std::vector<Powers> powers(to_size(data_.rows()));
    for (const Watch& watch : watches_) {
      const double* weights = &weights_(0, watch.node);
      const SurvivalGrid& grid = at(grids_, watch.cohort);
      Powers& own = at(powers, watch.node) = watch.unsurprised;
      // From one event to the next, the survival falls by a uniform factor.
      double survival = 1;
      while ((survival *= random.uniform()) > watch.last_survival) {
        const double x = grid.quantile(weights, survival);
        own.add(series_.powers_of(x));
        own.add(grid.expected_later(weights, x), -1);
      }
    }
    return powers;
  }

  std::vector<Powers> draw_values(Random& random) const {
    std::vector<Powers> powers(to_size(data_.rows()));
    std::vector<double> row(to_size(data_.cols()));
    for (int node = 0; node < data_.rows(); ++node) {
      if (!series_.is_exact(data_, node)) continue;
      model_.sample(random.choose(model_.width, [&](int s) { return weights_(s, node); }), random, row);
      at(powers, node) = series_.powers_of(at(row, series_.column));
    }
    return powers;
  }

  /// A cell's durations may decide whether its later durations and its other values are recorded at all, so
  /// those are forecast given them.
  void weigh_states(int node, std::span<const double> forecast) {
    std::vector<double> row(to_size(data_.cols()), kMissing);
    for (int column = 0; column < (series_.flags > 0 ? series_.column : data_.cols()); ++column) {
      if (!model_.has_flags(column)) continue;
      for (int k = column; k <= column + model_.flags_of(column); ++k) at(row, k) = data_(node, k);
    }
    std::vector<double> logs(forecast.begin(), forecast.end());
    for (int s = 0; s < model_.width; ++s) at(logs, s) += model_.log_density(s, row);
    normalise_logs(logs);
    for (int s = 0; s < model_.width; ++s) weights_(s, node) = std::exp(at(logs, s));
  }

  /// The floor bounds the work for a value far beyond the model's reach.
  double survival_when_last_seen(int node) const {
    constexpr double kFloor = 1e-12;
    double sum = 0;
    for (int s = 0; s < model_.width; ++s) {
      sum += weights_(s, node) * model_.survival(s, series_.column, data_(node, series_.column));
    }
    return std::max(sum, kFloor);
  }

  const ModelView& model_;
  const Observations& data_;
  Series series_;
  Eigen::MatrixXd weights_;          ///< (state, node)
  std::vector<SurvivalGrid> grids_;  ///< by cohort
  std::vector<Watch> watches_;
};

}  // namespace hmtree::detail
