// The data's lineage correlations, and replicates of them under a model.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "hmtree/analysis/correlations.hpp"
#include "hmtree/analysis/redraw.hpp"
#include "hmtree/analysis/replicate_simulator.hpp"

namespace hmtree {

/// Data with too few pairs of relatives for any correlation.
class NothingToCheck : public Error {
 public:
  using Error::Error;
};

namespace detail {

class CorrelationSampler {
 public:
  CorrelationSampler(const ModelView& model, const Observations& data, int reach)
      : model_(model), data_(data), reach_(reach), simulator_(model, data) {
    // A file may list sisters by their fates, so the walk takes them in an order of its own.
    Random order;
    walk_ = depth_first(model.forest, &order);
    for (const Series& series : series_of(model)) series_.push_back(series.centred_on(data));
    const bool is_censored = model.has_censored_values(data);
    if (is_censored && !simulator_.regrows() && model.covariates.empty()) prepare_redraws();
    // Under censoring a replicate has other pairs than the data, so a few of them would not compare.
    const int fewest_pairs = is_censored ? 20 : 3;
    for (const Series& series : series_) {
      std::vector<LineageCorrelation>& own = observed_.emplace_back();
      append_correlations(own, series, sum_pairs(walk_, series, data, reach));
      std::erase_if(own,
                    [&](const auto& one) { return one.pairs < fewest_pairs || std::isnan(one.correlation); });
      observed.insert(observed.end(), own.begin(), own.end());
    }
    if (observed.empty()) {
      throw NothingToCheck(concat("nothing to check: no lineage distance has ", fewest_pairs,
                                  " pairs of cells whose values vary and are neither missing nor censored"));
    }
  }

  /// In the order of `observed`.
  std::vector<double> replicate(Random& random) const {
    const std::optional<Film> copy = redraws_.empty() ? std::optional(simulator_.draw(random)) : std::nullopt;
    const Observations values = copy ? Observations(copy->observations) : Observations();
    const std::vector<Step> regrown =
        copy && simulator_.regrows() ? depth_first(copy->forest) : std::vector<Step>();
    std::vector<double> correlations;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      const PairTable table =
          copy ? sum_pairs(regrown.empty() ? walk_ : regrown, series_[i].centred_on(values), values, reach_)
               : sum_pairs(walk_, kept_[i], redraws_[i].draw(random), reach_);
      for (const LineageCorrelation& one : observed_[i]) {
        correlations.push_back(table(one.distance[0], one.distance[1]).correlation());
      }
    }
    return correlations;
  }

  std::vector<LineageCorrelation> observed;

 private:
  void prepare_redraws() {
    Forecast forecast(model_, walk_, data_);
    for (const Series& series : series_) {
      redraws_.emplace_back(model_, forecast, data_, series);
      kept_.push_back(series.powers(data_));
    }
  }

  const ModelView& model_;
  const Observations& data_;
  int reach_;
  ReplicateSimulator simulator_;
  std::vector<Step> walk_;
  std::vector<Series> series_;
  std::vector<std::vector<LineageCorrelation>> observed_;  ///< by series, as are the next two
  std::vector<Redraw> redraws_;                            ///< empty unless a value is censored
  std::vector<std::vector<Powers>> kept_;
};

}  // namespace detail
}  // namespace hmtree
