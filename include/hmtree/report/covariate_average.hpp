// A state's law of a measurement that has covariates, averaged over the cells that are in that state.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "hmtree/inference/model_view.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail::report {

/// The covariates of some cells, spread evenly over a state's weight among those that have this measurement.
inline std::vector<std::vector<double>> typical_rows(const ModelView& model, const Observations& data,
                                                     const Eigen::MatrixXd& posterior, int state,
                                                     int column) {
  constexpr int kRows = 100;
  const auto weight_of = [&](int node) { return unless_missing(data(node, column), posterior(node, state)); };
  double total = 0;
  for (int node = 0; node < data.rows(); ++node) total += weight_of(node);
  std::vector<std::vector<double>> rows;
  double reached = 0;
  for (int node = 0; node < data.rows(); ++node) {
    reached += weight_of(node);
    while (reached * kRows > (count_of(rows) + 0.5) * total) {
      std::vector<double>& row = rows.emplace_back(to_size(data.cols()), kMissing);
      for (const int covariate : model.covariates) at(row, covariate) = data(node, covariate);
    }
  }
  return rows;
}

/// A view whose `moments`, `density` and `survival` hold for the data's covariates, and all levels of a
/// trait.
inline ModelView averaged_over_covariates(ModelView model, const Observations& data,
                                          const Eigen::MatrixXd& posterior) {
  constexpr int kDraws = 200;
  std::vector<Moments> moments;
  Random random;
  for (int column = 0; column < model.columns(); ++column) {
    const bool varies = model.has_covariates(column);
    for (int state = 0; state < model.states; ++state) {
      model.contexts.push_back(varies ? typical_rows(model, data, posterior, state, column)
                                      : std::vector<std::vector<double>>());
    }
    // Every level gets the same draws, so that their noise does not pass for the trait's effect.
    const Random first = random;
    for (int value = 0; value < model.width; ++value) {
      if (value % model.states == 0) random = first;
      RunningMoments drawn;
      for (std::vector<double> row : at(model.contexts, column * model.states + value % model.states)) {
        for (int draw = 0; draw < kDraws; ++draw) {
          model.sample(value, random, row);
          drawn.add(at(row, column));
        }
      }
      moments.push_back(varies ? Moments{drawn.mean, drawn.variance()} : model.moments(value, column));
    }
  }
  model.moments_in_context = std::move(moments);
  model.sums_levels = true;
  return model;
}

}  // namespace hmtree::detail::report
