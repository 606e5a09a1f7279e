// How much of a measurement's variance is due to the states, to the trait, and to neither.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hmtree/inference/posterior.hpp"
#include "hmtree/report/covariate_average.hpp"

namespace hmtree {

/// They add up to 1, and are NaN if the variance is infinite.
struct VarianceShares {
  int column = 0;     ///< of the observations
  double states = 0;  ///< among the states' means
  double trait = 0;   ///< among the means of each state's levels
  double noise = 0;   ///< the rest, which holds the effects of any terms
};

namespace detail {

/// By the law of total variance, for states in these proportions.
inline VarianceShares variance_shares(ModelView model, int column, std::span<const double> weights) {
  model.sums_levels = false;
  const auto mean_at = [&](int value) { return model.moments(value, column).mean; };
  const auto over_states = [&](FunctionRef<double(int)> term) {
    double sum = 0;
    for (int s = 0; s < model.states; ++s) sum += at(weights, s) > 0 ? at(weights, s) * term(s) : 0;
    return sum;
  };
  const auto mean_of = [&](int s) { return model.over_levels(s, mean_at); };
  const double mean = over_states(mean_of) / over_states([](int /*state*/) { return 1.0; });
  const double states = over_states([&](int s) { return std::pow(mean_of(s) - mean, 2); });
  const double trait = over_states([&](int s) {
    return model.over_levels(s,
                             [&, own = mean_of(s)](int value) { return std::pow(mean_at(value) - own, 2); });
  });
  const double noise = over_states([&](int s) {
    return model.over_levels(s, [&](int value) { return model.moments(value, column).variance; });
  });
  const double total = std::isfinite(noise) ? states + trait + noise : kMissing;
  return {column, states / total, trait / total, noise / total};
}

/// `model` is averaged over its covariates.
inline std::vector<VarianceShares> variance_shares(const ModelView& model, const Observations& data,
                                                   const Eigen::MatrixXd& posterior) {
  std::vector<VarianceShares> all;
  for (int column = 0; column < model.columns(); ++column) {
    if (at(model.roles, column).loadings.empty()) continue;
    std::vector<double> cells(to_size(model.states));
    for (int node = 0; node < data.rows(); ++node) {
      for (int s = 0; s < model.states; ++s)
        at(cells, s) += unless_missing(data(node, column), posterior(node, s));
    }
    all.push_back(variance_shares(model, column, cells));
  }
  return all;
}

}  // namespace detail

/// For each column that has loadings: the model's shares of the variance of its true values, in its own unit,
/// with the states in their proportions among the cells that have it. With terms, they are of 20,000 draws.
template <class T, class E>
std::vector<VarianceShares> variance_shares(const Model<T, E>& model, const Forest<>& forest,
                                            const Observations& data, const InferenceOptions& options = {}) {
  if (detail::loaded_column(model.emission()) < 0) return {};
  const Eigen::MatrixXd gamma = posterior(model, forest, data, options);
  return detail::variance_shares(detail::report::averaged_over_covariates({model, forest}, data, gamma), data,
                                 gamma);
}

}  // namespace hmtree
