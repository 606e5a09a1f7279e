// Any supported files as a lineage table.
#pragma once

#include <string>

#include "hmtree/study/common_options.hpp"
#include "hmtree/study/result.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct ConvertRequest {
  Data data = {};

  Options options() { return detail::data_options(data); }
};

/// A result with a row for each cell.
struct Lineages : Result {
  LineageTable cells;  ///< which `write_newick` and `write_nhx` take too

  /// As `write_table` writes it.
  HMTREE_STUDY_ENTRY std::string text() const;
  /// An array with an object for each cell.
  HMTREE_STUDY_ENTRY std::string json() const;
  /// `id`, `parent`, and the columns: as numbers where all their values are, and none is a code like 007.
  HMTREE_STUDY_ENTRY Table table() const;
};

/// Reads, and does nothing else.
HMTREE_STUDY_ENTRY Lineages convert(ConvertRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/convert_impl.hpp"
#endif
