// The lineage correlations that a model gives on a forest: exactly, and by simulation as in the paper.
#pragma once

#include <cstdint>
#include <vector>

#include "hmtree/analysis/correlations.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/inference/scaled_messages.hpp"
#include "hmtree/inference/simulate.hpp"

namespace hmtree {

/// Options of `simulated_correlations`.
struct SimulationOptions {
  /// The most generations from a cell up to the common ancestor.
  int max_distance = kDefaultMaxDistance;
  /// The number of simulated data sets.
  int replicates = 200;
  /// Fixes the result.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// Called after each replicate.
  Progress progress = {};
  /// Observations that hold the model's supplied covariates, if it has any.
  Observations given = {};
  /// Whether to stop, and throw Cancelled.
  CancelTest cancelled = {};
};

namespace detail {

/// The expectation of `sum_pairs`. Given a parent's hidden value and its family's case, its branches are
/// independent, so the expected sums over their pairs are products of each branch's expected powers.
class ExpectedPairs {
 public:
  ExpectedPairs(const ModelView& model, const Series& series, const Eigen::MatrixXd& prior, int reach)
      : table(reach), model_(model), reach_(reach), below_(to_size(model.forest.size())) {
    std::vector<Powers> own(to_size(model.width));
    for (int s = 0; s < model.width; ++s) at(own, s) = series.expected_powers(model, s);
    for (int i = model.forest.size() - 1; i >= 0; --i) {
      const int node = at(model.forest.top_down(), i);
      at(below_, node).resize(to_size(model.width * (reach + 1)));
      for (int s = 0; s < model.width; ++s) {
        Powers* sums = below(node, s);
        sums[0] = at(own, s);
        add_family(node, s, prior(node, s));
        for (int n = 1; n <= reach; ++n) table.add(0, sums[0], n, sums[n], prior(node, s));
      }
      for (const int child : model.forest.children(node)) at(below_, child) = std::vector<Powers>();
    }
  }

  PairTable table;

 private:
  /// Entry k: the expected powers of the cells k generations below a node with this value.
  Powers* below(int node, int value) { return &at(at(below_, node), value * (reach_ + 1)); }

  void add_family(int node, int value, double prior) {
    const auto children = model_.forest.children(node);
    const Structure& structure = *model_.structure;
    const Division family = model_.family_of(node);
    for (int which = 0; !children.empty() && which < structure.cases(family); ++which) {
      const double weight = structure.case_probability(family, value, which);
      if (weight == 0) continue;
      elders_.assign(to_size(reach_), {});
      for (int slot = 0; slot < count_of(children); ++slot) {
        branch_.assign(to_size(reach_), {});
        structure.for_each_child_value(family, value, which, slot, [&](int child, double p) {
          for (int k = 0; k < reach_; ++k) at(branch_, k).add(below(at(children, slot), child)[k], p);
        });
        table.add_across(elders_.data(), branch_.data(), prior * weight);
        for (int k = 0; k < reach_; ++k) at(elders_, k).add(at(branch_, k));
      }
      for (int k = 0; k < reach_; ++k) below(node, value)[k + 1].add(at(elders_, k), weight);
    }
  }

  const ModelView& model_;
  int reach_;
  std::vector<std::vector<Powers>> below_;  ///< by node
  std::vector<Powers> branch_, elders_;     ///< of one child, and of the siblings before it
};

inline std::vector<LineageCorrelation> exact_correlations(const ModelView& model,
                                                          const Eigen::MatrixXd& prior, int reach) {
  std::vector<LineageCorrelation> all;
  for (const Series& series : series_of(model)) {
    append_correlations(all, series, ExpectedPairs(model, series, prior, reach).table);
  }
  return all;
}

inline std::vector<LineageCorrelation> simulated_correlations(const ModelView& model,
                                                              const SimulationOptions& options) {
  check_replicates(options.replicates);
  const std::vector<Series> series = series_of(model);
  const std::vector<Step> walk = depth_first(model.forest);
  std::vector<std::vector<PairTable>> tables(to_size(options.replicates));
  run_replicates(options.replicates, Running::of(options), [&](int replicate, Random& random) {
    const Observations values = simulate(model, random(), options.given, {}).observations;
    for (const Series& one : series) {
      at(tables, replicate).push_back(sum_pairs(walk, one, values, options.max_distance));
    }
  });
  std::vector<LineageCorrelation> all;
  for (std::size_t i = 0; i < series.size(); ++i) {
    PairTable pooled(options.max_distance);
    for (const std::vector<PairTable>& replicate : tables) pooled.add(replicate[i]);
    append_correlations(all, series[i], pooled, options.replicates);
  }
  return all;
}

}  // namespace detail

/// The model's correlation between the cells of a pair picked at random from the forest's pairs at each
/// distance, with nothing missing or censored. It is computed from the tensor, in time linear in the number
/// of nodes. A categorical column has an entry for each of its 8 likeliest symbols; known states have none.
/// A model with covariates has no such formula, and is simulated.
template <class T, class E>
std::vector<LineageCorrelation> exact_correlations(const Model<T, E>& model, const Forest<>& forest,
                                                   int max_distance = kDefaultMaxDistance) {
  const detail::ModelView view(model, forest);
  if (!view.covariates.empty()) return detail::simulated_correlations(view, {.max_distance = max_distance});
  return detail::exact_correlations(
      view, detail::exponentials(detail::log_prior_marginals(model, forest), view.width), max_distance);
}

/// The same from the pooled pairs of simulated data sets.
template <class T, class E>
std::vector<LineageCorrelation> simulated_correlations(const Model<T, E>& model, const Forest<>& forest,
                                                       const SimulationOptions& options = {}) {
  return detail::simulated_correlations(detail::ModelView(model, forest), options);
}

}  // namespace hmtree
