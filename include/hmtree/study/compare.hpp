// What did the treatment change?
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/analysis/compare.hpp"
#include "hmtree/study/description.hpp"
#include "hmtree/study/model/saved_model.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means. All three parts differ, so `model.differ` must be empty.
struct CompareRequest {
  Data data = {};
  std::optional<int> states = {};
  Description model = {};
  std::string siblings = {};
  int restarts = CompareOptions().fit.restarts;
  double confidence = CompareOptions().confidence;
  std::string resample = {};
  int replicates = CompareOptions().replicates;
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// A test of each part, and each group's effects.
struct Compared : Result {
  SavedModel model;                  ///< in which all three parts differ; its first group is the reference
  std::vector<PartTest> tests = {};  ///< of the roots, inheritance and the measurements
  std::vector<Effect> effects = {};  ///< the shifts, and then the factors on death
  double confidence = 0;             ///< of their intervals
  int cells = 0;                     ///< in the data
  int plates = 0;                    ///< how many were resampled, if any

  /// One sentence, for a paper.
  HMTREE_STUDY_ENTRY std::string conclusion() const;
  /// The table, and that sentence.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// The `tests`, the `effects`, the `death_effects`, the `reference` and the `conclusion`.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each test, and then for each effect.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// See `compare_groups`.
HMTREE_STUDY_ENTRY Compared compare(CompareRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/compare_impl.hpp"
#endif
