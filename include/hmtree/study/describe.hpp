// A model in words and numbers.
#pragma once

#include <string>

#include "hmtree/study/common_options.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct DescribeRequest {
  ModelSource model = {};

  Options options() { return {detail::model_option(model)}; }
};

/// A model to look at.
struct Described : Result {
  SavedModel model;  ///< as it was read

  /// Its states, and each group's inheritance.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// The model file.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// A row for each parameter.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// Needs no data.
HMTREE_STUDY_ENTRY Described describe(DescribeRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/describe_impl.hpp"
#endif
