// Compares state counts, kinds of siblings and terms.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/analysis/select.hpp"
#include "hmtree/study/description.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct SelectRequest {
  Data data = {};
  std::string states = "1..5";
  Description model = {};
  std::vector<std::string> siblings = {};
  int folds = SelectOptions().folds;
  std::optional<int> restarts = {};
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// Every candidate, and the chosen model.
struct Selected : Result {
  std::vector<Candidate> candidates;                  ///< by variant, then by state count, then by kind
  std::vector<std::vector<ObservedColumn>> variants;  ///< the columns and terms of each
  int best = 0;                                       ///< the candidate of least BIC that has no problem
  SavedModel model;                                   ///< its fit

  /// The candidates, and the choice.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// `best` and the `candidates`.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each candidate.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// Each entry of `given`, and the `trait`, is tried with and without.
HMTREE_STUDY_ENTRY Selected select(SelectRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/select_impl.hpp"
#endif
