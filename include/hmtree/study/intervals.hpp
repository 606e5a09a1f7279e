// A confidence interval for every parameter of a fitted model.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hmtree/analysis/intervals.hpp"
#include "hmtree/study/common_options.hpp"
#include "hmtree/study/parameter_names.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct IntervalsRequest {
  Data data = {};
  ModelSource model = {};
  std::string known = {};
  double confidence = IntervalOptions().confidence;
  bool keep_zeros = false;
  int replicates = IntervalOptions().replicates;
  std::uint64_t seed = 0;
  int threads = 0;
  std::string resample = {};

  HMTREE_STUDY_ENTRY Options options();
};

/// The intervals, with the names of their columns.
struct Intervals : Result, IntervalResult {
  double confidence = 0;                  ///< as it was asked for
  std::vector<std::string> columns = {};  ///< of the observations
  std::vector<ParameterName> names = {};  ///< of the intervals, and then of the means
  int plates = 0;                         ///< how many were resampled, if any

  /// The intervals, and what they assume.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// `confidence`, `replicates` and the `intervals`.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each parameter and each mean. One that groups or states share has one row.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// The refits inherit the frozen parts and the pseudocount that the model's record gives.
HMTREE_STUDY_ENTRY Intervals intervals(IntervalsRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/intervals_impl.hpp"
#endif
