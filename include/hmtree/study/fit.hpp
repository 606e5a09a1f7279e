// Learns a model from lineages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/learning/options.hpp"
#include "hmtree/report/variance_shares.hpp"
#include "hmtree/study/description.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct FitRequest {
  Data data = {};
  std::optional<int> states = {};
  Description model = {};
  std::string siblings = {};
  std::optional<int> types = {};
  ModelSource start = {};
  std::vector<std::string> freeze = {};
  double pseudocount = FitOptions().pseudocount;
  std::optional<int> restarts = {};
  int iterations = FitOptions().max_iterations;
  double tolerance = FitOptions().tolerance;
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// A fitted model.
struct Fitted : Result {
  SavedModel model;              ///< with the record of its fit
  int cells = 0;                 ///< of the data
  int trees = 0;                 ///< likewise
  Eigen::MatrixXd mothers = {};  ///< by group and state: those expected behind each row of the transition
  std::vector<VarianceShares> shares = {};  ///< of each column that has loadings on a trait

  /// A summary of the fit and the model.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// The model file.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each parameter.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// From `states` and a description of the model, or from a `start`.
HMTREE_STUDY_ENTRY Fitted fit(FitRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/fit_impl.hpp"
#endif
