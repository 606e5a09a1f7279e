// Which kind of replicate stands in for the data.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/analysis/subsets.hpp"
#include "hmtree/film/timeline.hpp"

namespace hmtree::detail {

enum class ReplicateKind {
  same_trees,  ///< simulated on the data's trees, missing and censored alike
  regrown,     ///< each tree is grown anew, and watched for as long as it was
  forecast,   ///< each cell is drawn given the real cells before it, which gives correlations but no data set
  resampled,  ///< the data's own trees, drawn with replacement
};

enum class ReplicateUse { correlations, test, intervals };

inline bool has_trees_to_resample(const Forest<>& forest) {
  constexpr std::size_t kFewestTrees = 20;
  const std::vector<std::vector<int>> groups = trees_by_group(forest);
  return std::all_of(groups.begin(), groups.end(), [](const std::vector<int>& trees) {
    return trees.empty() || trees.size() >= kFewestTrees;
  });
}

/// Slow mothers leave little time to see their daughters, and simulation on fixed trees loses that. So a film
/// is regrown. Other censored data are forecast or resampled where their use allows it: a forecast cannot
/// follow covariates, and a test needs data from its null model.
inline ReplicateKind replicate_kind(const ModelView& model, const Observations& data, ReplicateUse use) {
  const std::vector<int> phases = model.phases();
  const bool is_filmed =
      std::any_of(phases.begin(), phases.end(), [&](int column) { return model.flags_of(column) > 1; });
  const bool is_censored = model.has_censored_values(data);
  const bool has_terms = !model.covariates.empty();
  if (!model.has_branches && (is_filmed || (is_censored && has_terms)) &&
      Timeline(model, data).could_be_film) {
    return ReplicateKind::regrown;
  }
  if (is_censored && use == ReplicateUse::correlations && !has_terms) return ReplicateKind::forecast;
  if (is_censored && use == ReplicateUse::intervals && has_trees_to_resample(model.forest)) {
    return ReplicateKind::resampled;
  }
  return ReplicateKind::same_trees;
}

}  // namespace hmtree::detail
