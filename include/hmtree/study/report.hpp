// A model and its data as one HTML page.
#pragma once

#include <string>

#include "hmtree/study/check.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct ReportRequest {
  CheckRequest check = {};  ///< the data, the model, and how to check it
  std::string title = {};

  Options options() {
    return detail::joined(
        {check.options(), {{"title", &title, "The page's heading; by default the data file's name"}}});
  }
};

/// A page has only this one form.
struct Report : Result {
  std::string html;  ///< self-contained
};

/// See `html_report`.
HMTREE_STUDY_ENTRY Report report(ReportRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/report_impl.hpp"
#endif
