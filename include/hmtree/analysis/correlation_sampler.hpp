// The data's lineage correlations, and replicates of them under a model.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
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
      : model_(model), data_(data), reach_(reach), simulator_(model, data, ReplicateUse::correlations) {
    // A file may list sisters by their fates, so the walk takes them in an order of its own.
    Random order;
    walk_ = depth_first(model.forest, &order);
    for (const Series& series : series_of(model)) series_.push_back(series.centred_on(data));
    if (simulator_.kind() == ReplicateKind::forecast) prepare_redraws();
    // Under censoring a replicate has other pairs than the data, so a few of them would not compare.
    const int fewest_pairs = model.has_censored_values(data) ? 20 : 3;
    walks_ = split(walk_, model.forest);
    std::vector<std::vector<PairTable>> tables;
    for (const Series& series : series_) {
      const std::vector<Powers> powers = series.powers(data);
      tables.push_back(sum_by_group(walks_, powers, powers));
    }
    for (int group = -1; group + 1 < (tables.empty() ? 0 : count_of(tables[0])); ++group) {
      for (int i = 0; i < count_of(series_); ++i) {
        std::vector<LineageCorrelation> own;
        append_correlations(own, at(series_, i), at(at(tables, i), group + 1));
        std::erase_if(
            own, [&](const auto& one) { return one.pairs < fewest_pairs || std::isnan(one.correlation); });
        observed.insert(observed.end(), own.begin(), own.end());
        groups.resize(observed.size(), group);
        series_of_.resize(observed.size(), i);
      }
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
    const Walks regrown = copy && simulator_.kind() == ReplicateKind::regrown
                              ? split(depth_first(copy->forest), copy->forest)
                              : Walks();
    std::vector<std::vector<PairTable>> tables;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      const std::vector<Powers> drawn =
          copy ? series_[i].centred_on(values).powers(values) : redraws_[i].draw(random);
      tables.push_back(sum_by_group(regrown.empty() ? walks_ : regrown, copy ? drawn : kept_[i], drawn));
    }
    std::vector<double> correlations;
    for (std::size_t i = 0; i < observed.size(); ++i) {
      const auto [m, n] = observed[i].distance;
      correlations.push_back(at(at(tables, series_of_[i]), groups[i] + 1)(m, n).correlation());
    }
    return correlations;
  }

  std::vector<LineageCorrelation> observed;
  std::vector<int> groups;  ///< of each of those, or -1 for all

 private:
  using Walks = std::vector<std::vector<Step>>;

  /// Over the trees that begin in each of the model's groups.
  Walks split(const std::vector<Step>& walk, const Forest<>& forest) const {
    Walks walks(model_.laws.size());
    for (int group = 0; const Step& step : walk) {
      if (step.depth == 0 && walks.size() > 1) group = forest.group(step.node);
      at(walks, group).push_back(step);
    }
    return walks;
  }

  /// Over all trees, and then over each group's if several have any.
  std::vector<PairTable> sum_by_group(const Walks& walks, std::span<const Powers> early,
                                      std::span<const Powers> late) const {
    std::vector<PairTable> tables(1, PairTable(reach_));
    for (const std::vector<Step>& walk : walks) {
      tables.push_back(sum_pairs(walk, early, late, reach_));
      tables[0].add(tables.back());
    }
    if (std::count_if(walks.begin(), walks.end(), [](const auto& walk) { return !walk.empty(); }) < 2)
      tables.resize(1, tables[0]);
    return tables;
  }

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
  Walks walks_;
  std::vector<int> series_of_;   ///< each observed correlation
  std::vector<Redraw> redraws_;  ///< by series, as is the next; empty unless a value is censored
  std::vector<std::vector<Powers>> kept_;
};

}  // namespace detail
}  // namespace hmtree
