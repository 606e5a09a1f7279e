// Whether a model explains the correlations between relatives.
#pragma once

#include <cstdint>
#include <string>

#include "hmtree/analysis/check.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/study/common_options.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct CheckRequest {
  Data data = {};
  ModelSource model = {};
  std::string known = {};
  int max_distance = CheckOptions().max_distance;
  double significance = CheckOptions().significance;
  int replicates = CheckOptions().replicates;
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// A check, with the names of its columns.
struct Checked : Result, CheckResult {
  ReportNames names = {};                ///< of the columns and symbols
  int replicates = 0;                    ///< as it was asked for
  double significance = 0;               ///< likewise
  std::vector<std::string> groups = {};  ///< the model's, as the table names them

  /// The correlations, and the verdict.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// `consistent`, `p_value` and the `correlations`.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each correlation.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// A model that fails the check is a result, and no error.
HMTREE_STUDY_ENTRY Checked check(CheckRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/check_impl.hpp"
#endif
