// Each cell's state.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/study/convert.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct DecodeRequest {
  Data data = {};
  ModelSource model = {};
  std::string known = {};
  int samples = 0;
  int best = 0;
  bool entropy = false;
  std::uint64_t seed = 0;
  int threads = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// The cells in input order, with their Viterbi `state` and their probabilities `p0`, `p1`, ...
struct Decoded : Lineages {
  std::vector<double> best_log_probabilities = {};  ///< of the columns `best0`, `best1`, ...
  std::optional<double> entropy = {};               ///< of the labelling, in nats, if it was asked for
  std::shared_ptr<const LineageTable> source = {};  ///< the cells that were decoded
  std::string group_column = {};                    ///< the last of `cells`, if the model has groups
  std::vector<std::string> state_names = {};        ///< if it has them, `cells` also has `state_name`
  std::string length_column = "branch_length";      ///< of `source`

  /// Those numbers in words, a line each.
  HMTREE_STUDY_ENTRY std::string summary() const;
  /// `cells` with the labels and branch lengths of the source, to be written as trees.
  HMTREE_STUDY_ENTRY LineageTable as_trees() const;
};

/// Impossible data are an error.
HMTREE_STUDY_ENTRY Decoded decode(DecodeRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/decode_impl.hpp"
#endif
