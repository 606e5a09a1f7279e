// Whether sisters' states are coupled.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "hmtree/analysis/coupling.hpp"
#include "hmtree/study/description.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct CouplingRequest {
  Data data = {};
  std::optional<int> states = {};
  Description model = {};
  std::string siblings = {};
  int restarts = CouplingOptions().fit.restarts;
  int replicates = CouplingOptions().replicates;
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// Both fits, and the test between them.
struct CouplingTest : Result, CouplingResult<AnyEmission> {
  /// The fits, and the conclusion.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// `p_value`, `statistic`, the number of `replicates`, and the fits `independent` and `coupled`.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each fit.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// See `coupling_test`.
HMTREE_STUDY_ENTRY CouplingTest coupling(CouplingRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/coupling_impl.hpp"
#endif
