// Makes and completes emissions at run time. These calls bring in the code of every family.
#pragma once

#include <string>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/study/model/entry.hpp"
#include "hmtree/study/model/saved_model.hpp"

namespace hmtree {

/// Placeholder parameters in the right shape for a table, for `fit` to replace. The descriptions come back
/// with the labels, levels and `own_columns` that were found. Every column must exist and have a value.
HMTREE_STUDY_ENTRY ObservedEmission blank_emission(std::vector<ObservedColumn> observed,
                                                   const LineageTable& table, int states);

/// Gives a fallback to each regression that lacks one and needs one for these observations, so that it can be
/// fitted to them. The fallback starts as the law without slopes.
HMTREE_STUDY_ENTRY void add_fallbacks(SavedModel& saved, const Observations& data);

namespace detail {

inline ObservedColumn known_column(const std::string& name) {
  return {.family = std::string(kKnownState), .columns = {name}};
}

/// Makes a model read its known states from this column.
HMTREE_STUDY_ENTRY void use_known_states(SavedModel& saved, const std::string& column);

}  // namespace detail
}  // namespace hmtree

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/model/blank_impl.hpp"
#endif
