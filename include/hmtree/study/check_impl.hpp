// The check of a saved model, and its three forms.
#pragma once

#include <string>
#include <vector>

#include "hmtree/report/verdict.hpp"
#include "hmtree/study/applied.hpp"
#include "hmtree/study/check.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/group_remarks.hpp"

namespace hmtree::detail {

inline CheckOptions options_of(const study::CheckRequest& request, const Call& call) {
  CheckOptions options{request.max_distance, request.replicates, request.significance, request.seed,
                       request.threads};
  refuse_call_unless([&] { validate(options); });
  call.follow(options, "replicate");
  return options;
}

inline Json correlation_rows(const study::Checked& result) {
  Json rows = Json::array();
  for (const CheckedCorrelation& entry : result.correlations) {
    Json& row = rows.emplace_back();
    row["column"] = result.names.column(entry.column);
    if (entry.symbol >= 0) row["symbol"] = result.names.symbol(entry.column, entry.symbol);
    if (entry.group >= 0) row["group"] = at(result.groups, entry.group);
    row["distance"] = entry.distance;
    row["pairs"] = entry.pairs;
    row["observed"] = entry.observed;
    row["expected"] = entry.expected;
    row["low"] = entry.low;
    row["high"] = entry.high;
  }
  return rows;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options CheckRequest::options() {
  return detail::joined({
      detail::applied_options(*this),
      {{"max_distance",
        &max_distance,
        "The most generations up to a common ancestor",
        {.least = 1, .most = kMaxDistance, .shows_default = true}},
       {"significance", &significance, "How often a correct model may be rejected", {.shows_default = true}}},
      detail::replicate_options(*this),
  });
}

HMTREE_STUDY_ENTRY Checked check(CheckRequest request, const Monitor& monitor) {
  const detail::CallCheck rules(request.options());
  detail::Call call(monitor);
  const CheckOptions options = detail::options_of(request, call);
  const auto data = detail::Applied::of(request, call);
  const CheckResult result = data.naming_cells(
      [&] { return hmtree::check(data.saved.model, data.forest, data.observations, options); });
  detail::warn_of_shifted_groups(data.saved, data, request.threads, call);
  return {{call.notes()}, result, data.names(), options.replicates, options.significance, data.groups.names};
}

HMTREE_STUDY_ENTRY std::string Checked::text() const {
  using namespace detail;
  std::vector<TextRow> rows;
  for (const CheckedCorrelation* last = nullptr; const CheckedCorrelation& entry : correlations) {
    if (last == nullptr || !detail::report::is_same_series(*last, entry)) {
      rows.push_back(
          {detail::report::title_of(entry, names), "pairs", "observed", "expected", "low", "high"});
    }
    rows.push_back(
        {concat("  (", entry.distance[0], ',', entry.distance[1], ") ", relatives_name(entry.distance)),
         concat(entry.pairs)});
    for (const double value : {entry.observed, entry.expected, entry.low, entry.high})
      rows.back().push_back(with_decimals(value, 3));
    if (entry.is_outside()) rows.back().emplace_back("outside");
    last = &entry;
  }
  return concat(aligned(rows), '\n', verdict(*this, names), '\n');
}

HMTREE_STUDY_ENTRY std::string Checked::json() const {
  detail::Json document;
  document["consistent"] = consistent;
  document["p_value"] = p_value;
  document["correlations"] = detail::correlation_rows(*this);
  return detail::json_text(document);
}

HMTREE_STUDY_ENTRY Table Checked::table() const { return detail::table_of(detail::correlation_rows(*this)); }

}  // namespace hmtree::study
