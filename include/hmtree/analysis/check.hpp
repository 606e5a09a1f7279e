// The paper's self-consistency check: does the model reproduce the data's lineage correlations?
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "hmtree/analysis/correlation_sampler.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/inference/likelihood.hpp"

namespace hmtree {

/// Options of `check`.
struct CheckOptions {
  /// The most generations from a cell up to the common ancestor.
  int max_distance = kDefaultMaxDistance;
  /// The number of simulated data sets. The least p-value is 1 / (replicates + 1).
  int replicates = 999;
  /// How often a correct model may be rejected.
  double significance = 0.05;
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each replicate.
  Progress progress = {};
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
};

/// One correlation in the data and under the model.
struct CheckedCorrelation : Relatives {
  double observed = 0;   ///< over the pairs in which neither value is missing or censored
  double expected = 0;   ///< the mean of the replicates
  double low = 0;        ///< the band's lower end
  double high = 0;       ///< its upper end
  double deviation = 0;  ///< observed - expected, in standard deviations of the replicates
  int group = -1;        ///< that of the roots of the trees that it is over; -1 for all trees

  /// Whether the observed correlation is outside the band.
  bool is_outside() const { return observed < low || observed > high; }
};

/// The result of `check`. The bands hold together: the model is consistent just when no correlation is
/// outside its band.
struct CheckResult {
  bool consistent = true;  ///< whether `p_value` is above the significance
  double p_value = 1;      ///< of the largest deviation among all columns and distances
  std::vector<CheckedCorrelation> correlations =
      {};  ///< by column and distance, and with groups again for each
};

/// Throws what `check` would throw for these options, whatever the data.
inline void validate(const CheckOptions& options) {
  detail::check_resolution("significance", options.significance, options.significance, options.replicates);
}

namespace detail {

/// Where one correlation lies under the model. A replicate in which it is undefined does not count.
struct Spread {
  Spread(const std::vector<std::vector<double>>& replicates, std::size_t index, double observed) {
    constexpr double kLeastSd = 1e-6;
    Powers sums;
    for (const std::vector<double>& replicate : replicates) sums.add(Powers::of(replicate[index]));
    expected = sums.count > 0 ? sums.mean() : observed;
    sd = std::fmax(std::sqrt(sums.variance()), kLeastSd);
    sums.add(Powers::of(observed));
    pooled_mean = sums.mean();
    pooled_sd = std::fmax(std::sqrt(sums.variance()), kLeastSd);
  }

  double distance_of(double correlation) const { return std::abs(correlation - pooled_mean) / pooled_sd; }

  double expected, sd;            ///< of the replicates
  double pooled_mean, pooled_sd;  ///< with the data as one more
};

/// The max-T test. The data count as one more replicate in each mean and spread, so under the model all are
/// exchangeable, and the rank of the data's largest distance is uniform.
inline CheckResult compare_correlations(const std::vector<LineageCorrelation>& observed,
                                        const std::vector<std::vector<double>>& replicates,
                                        double significance) {
  std::vector<Spread> spreads;
  std::vector<double> largest(replicates.size());
  double largest_observed = 0;
  for (std::size_t i = 0; i < observed.size(); ++i) {
    const Spread& spread = spreads.emplace_back(replicates, i, observed[i].correlation);
    largest_observed = std::max(largest_observed, spread.distance_of(observed[i].correlation));
    for (std::size_t r = 0; r < replicates.size(); ++r) {
      largest[r] = std::fmax(largest[r], spread.distance_of(replicates[r][i]));
    }
  }
  std::sort(largest.begin(), largest.end());
  const auto as_large = largest.end() - std::lower_bound(largest.begin(), largest.end(), largest_observed);
  const int ranks = count_of(largest) + 1;
  const int rejecting_ranks = std::clamp(static_cast<int>(significance * ranks + 1e-6), 1, ranks - 1);
  const double critical = at(largest, ranks - 1 - rejecting_ranks);

  CheckResult result{as_large >= rejecting_ranks, static_cast<double>(as_large + 1) / ranks};
  for (std::size_t i = 0; i < observed.size(); ++i) {
    const Spread& spread = spreads[i];
    result.correlations.push_back({observed[i], observed[i].correlation, spread.expected,
                                   std::max(spread.pooled_mean - critical * spread.pooled_sd, -1.0),
                                   std::min(spread.pooled_mean + critical * spread.pooled_sd, 1.0),
                                   (observed[i].correlation - spread.expected) / spread.sd});
  }
  return result;
}

inline CheckResult check(const ModelView& model, const Observations& data, const CheckOptions& options) {
  validate(options);
  const CorrelationSampler sampler(model, data, options.max_distance);
  std::vector<std::vector<double>> replicates(to_size(options.replicates));
  run_replicates(options.replicates, Running::of(options),
                 [&](int index, Random& random) { at(replicates, index) = sampler.replicate(random); });
  CheckResult result = compare_correlations(sampler.observed, replicates, options.significance);
  for (int i = 0; CheckedCorrelation & entry : result.correlations) entry.group = at(sampler.groups, i++);
  return result;
}

}  // namespace detail

/// Compares the data's lineage correlations with those of data simulated on the same trees, with the same
/// values missing. A film is regrown instead, and with other censoring each cell is drawn given the cells
/// before it, so that the expected correlations share the bias of the observed ones.
///
/// A distance needs 3 pairs, or 20 under censoring; if none has them it throws NothingToCheck. A categorical
/// column is checked by each of its 8 likeliest symbols, and known states only in a model with branches.
template <class T, class E>
CheckResult check(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                  const CheckOptions& options = {}) {
  detail::check_possible(model, forest, data, options.threads);
  return detail::check(detail::ModelView(model, forest), data, options);
}

}  // namespace hmtree
