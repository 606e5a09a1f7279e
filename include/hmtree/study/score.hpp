// The log-likelihood of lineages under a model.
#pragma once

#include <string>
#include <vector>

#include "hmtree/study/common_options.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct ScoreRequest {
  Data data = {};
  ModelSource model = {};
  std::string known = {};
  bool per_tree = false;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// -inf for impossible data.
struct Scored : Result {
  double log_likelihood = 0;                      ///< of all trees
  std::vector<std::string> roots = {};            ///< with `per_tree`: their ids
  std::vector<double> tree_log_likelihoods = {};  ///< and their trees' scores

  /// The number, or with `per_tree` the table as CSV.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// The same, with null for -inf.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// One row, or one for each tree.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// Impossible data are no error here.
HMTREE_STUDY_ENTRY Scored score(ScoreRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/score_impl.hpp"
#endif
