// The bootstrap of a saved model, and its three forms.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/applied.hpp"
#include "hmtree/study/fit_remarks.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/intervals.hpp"
#include "hmtree/study/plates.hpp"

namespace hmtree::detail {

inline Json interval_rows(const study::Intervals& result) {
  Json rows = Json::array();
  for (int i = 0; const study::ParameterName& name : result.names) {
    const int count = count_of(result.intervals);
    const Interval& interval = i < count ? at(result.intervals, i) : at(result.means, i - count);
    ++i;
    if (name.is_repeat) continue;
    Json& row = rows.emplace_back();
    row["name"] = interval.name;
    row["label"] = name.label;
    if (!name.column.empty()) row["column"] = name.column;
    if (!name.group.empty()) row["group"] = name.group;
    if (name.state >= 0) row["state"] = name.state;
    if (!name.state_name.empty()) row["state_name"] = name.state_name;
    if (!name.term.empty()) row["term"] = name.term;
    row["value"] = interval.value;
    row["low"] = interval.low;
    row["high"] = interval.high;
    row["standard_error"] = interval.standard_error;
    if (interval.undetermined()) row["undetermined"] = true;
  }
  return rows;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options IntervalsRequest::options() {
  return detail::joined({
      detail::applied_options(*this),
      {detail::confidence_option(confidence),
       detail::resample_option(resample),
       {"keep_zeros", &keep_zeros, "The zeros of the model are known, and no mere estimates"}},
      detail::replicate_options(*this),
  });
}

HMTREE_STUDY_ENTRY Intervals intervals(IntervalsRequest request, const Monitor& monitor) {
  using namespace detail;
  const CallCheck rules(request.options());
  IntervalOptions options{.replicates = request.replicates,
                          .confidence = request.confidence,
                          .keep_zeros = request.keep_zeros,
                          .seed = request.seed,
                          .threads = request.threads};
  refuse_call_unless([&] { validate(options); });
  Call call(monitor);
  call.follow(options, "replicate");
  const Applied data = Applied::of(request, call);
  if (data.saved.fit) {
    options.fit.freeze = data.saved.fit->freeze;
    options.fit.tied = data.saved.fit->tied;
    options.fit.root_law = data.saved.fit->root_law;
    options.fit.pseudocount = data.saved.fit->pseudocount;
  }
  options.resample = plates_of(request.resample, data, call);
  const IntervalResult result = data.naming_cells(
      [&] { return confidence_intervals(data.saved.model, data.forest, data.observations, options); });
  pass_on(result.warnings, data, call);
  const auto open = std::count_if(result.intervals.begin(), result.intervals.end(),
                                  [](const Interval& own) { return own.undetermined(); });
  if (open > 0)
    call.warn("the data leave ", counted(open, "parameter"),
              " undetermined; read only the bounds that are given");
  if (options.fit.pseudocount > 0)
    call.note("the intervals are those of the data alone, without the pseudocount");
  if (result.replicates < options.replicates) {
    call.warn("left out ", options.replicates - result.replicates, " of ", options.replicates,
              " replicates, whose fits collapsed or failed");
  }
  if (request.resample.empty()) note_alike_plates(data.saved.model, data, call);
  std::vector<ParameterName> names;
  for (const auto* list : {&result.intervals, &result.means}) {
    for (const Interval& interval : *list)
      names.push_back(with_state_names(name_of(interval, data.saved), interval.name, data.saved));
  }
  return {{call.notes()},     result,
          options.confidence, column_names(data.observed),
          std::move(names),   count_plates(options.resample)};
}

HMTREE_STUDY_ENTRY std::string Intervals::text() const {
  using namespace detail;
  std::vector<TextRow> rows{{"parameter", "value", "low", "high", "standard error"}};
  for (const Json& row : interval_rows(*this)) {
    const bool has_unit = row.contains("column") || row.value("name", "").starts_with("rates[");
    rows.push_back({row.value("label", "")});
    for (const char* field : {"value", "low", "high", "standard_error"}) {
      const double value = row.value(field, kMissing);
      rows.back().push_back(std::isinf(value) ? "none"
                            : has_unit        ? with_digits(value)
                                              : with_decimals(value, 3));
    }
    if (row.contains("undetermined")) rows.back().push_back("undetermined");
  }
  return concat(aligned(rows), '\n', with_digits(100 * confidence), "% intervals from ", replicates,
                plates > 0 ? concat(" resamples of the ", plates, " replicates") : " replicates",
                ". They assume that the model is right: see `check`.\n");
}

HMTREE_STUDY_ENTRY std::string Intervals::json() const {
  detail::Json document;
  document["confidence"] = confidence;
  document["replicates"] = replicates;
  document["intervals"] = detail::interval_rows(*this);
  return detail::json_text(document);
}

HMTREE_STUDY_ENTRY Table Intervals::table() const { return detail::table_of(detail::interval_rows(*this)); }

}  // namespace hmtree::study
