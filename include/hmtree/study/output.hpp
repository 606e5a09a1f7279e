// Where a front end puts a result, and in which form.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hmtree/study/monitor.hpp"
#include "hmtree/study/option.hpp"

namespace hmtree::study {

/// `options` says what each field means.
struct Output {
  std::string output = {};
  std::string format = {};
  std::string save = {};
  bool json = false;
  bool quiet = false;
  bool csv = false;

  /// `output`, and the others whose names are in this list, with spaces between them.
  HMTREE_STUDY_ENTRY Options options(std::string_view names);
  /// Of lineages: "csv", "newick" or "nhx".
  HMTREE_STUDY_ENTRY std::string lineage_format() const;
  /// Whether a result's `table()` is wanted, by `csv` or by the name of `output`.
  HMTREE_STUDY_ENTRY bool wants_csv() const;
  /// To be called before any work. Throws unless each result has a folder to go to, and would replace neither
  /// an input of the request nor another result. Warns of a name that promises another format.
  HMTREE_STUDY_ENTRY std::vector<Note> check(const Options& request) const;
};

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/output_impl.hpp"
#endif
