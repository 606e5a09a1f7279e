// Observed against expected lineage correlations.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/report/plot.hpp"
#include "hmtree/report/verdict.hpp"

namespace hmtree {
namespace detail::report {

inline constexpr const char* kBandColour = kPalette[4];
inline constexpr const char* kExpectedColour = kPalette[0];
inline constexpr const char* kOutsideColour = kPalette[5];

inline std::string distance_text(const LineageDistance& distance) {
  return concat('(', distance[0], ',', distance[1], ')');
}

/// The correlations of one series.
inline Plot correlation_plot(const std::string& title, std::span<const CheckedCorrelation> entries) {
  std::vector<std::string> distances;
  double lowest = 0;
  double highest = 0;
  for (const CheckedCorrelation& entry : entries) {
    distances.push_back(distance_text(entry.distance));
    lowest = std::min({lowest, entry.low, entry.observed});
    highest = std::max({highest, entry.high, entry.observed});
  }
  Plot plot(title, Axis::of_names("lineage distance (m,n)", distances),
            Axis::around("correlation", lowest, highest),
            std::clamp(80.0 + 42 * count_of(entries), 480.0, 960.0));
  plot.line({{-1, 0}, {1.0 * count_of(entries), 0}}, kGrey, false, 1);
  for (double x = 0; const CheckedCorrelation& entry : entries) {
    plot.box({x - 0.3, entry.low}, {x + 0.3, entry.high}, kBandColour, 0.4);
    plot.line({{x - 0.3, entry.expected}, {x + 0.3, entry.expected}}, kExpectedColour);
    if (entry.is_outside()) {
      plot.cross({x, entry.observed}, kOutsideColour);
    } else {
      plot.dot({x, entry.observed}, kInk);
    }
    ++x;
  }
  return plot;
}

inline Panel correlation_panel(const CheckResult& result, const CheckOptions& options,
                               const ReportNames& names) {
  const std::vector<CheckedCorrelation>& all = result.correlations;
  std::string body =
      concat("<p>", key(kBandColour, "band", 0.4), key(kExpectedColour, "expected"),
             "<span class='key'>● observed</span><span class='key' style='color:", kOutsideColour,
             "'>✕ observed, outside its band</span></p>");
  for (auto first = all.begin(); first != all.end();) {
    const auto last = std::find_if(
        first, all.end(), [&](const CheckedCorrelation& entry) { return !is_same_series(entry, *first); });
    body += correlation_plot(title_of(*first, names), {first, last}).svg();
    first = last;
  }
  std::vector<std::vector<std::string>> rows{
      {"column", "distance", "relatives", "pairs", "observed", "expected", "band", ""}};
  for (const CheckedCorrelation& entry : all) {
    rows.push_back({title_of(entry, names), distance_text(entry.distance), relatives_name(entry.distance),
                    concat(entry.pairs), with_decimals(entry.observed, 3), with_decimals(entry.expected, 3),
                    with_decimals(entry.low, 3) + " to " + with_decimals(entry.high, 3),
                    entry.is_outside() ? "outside" : ""});
  }
  return {
      "Does the model explain the data?", verdict(result, names),
      concat(
          "Two cells are at (m,n) if their last common ancestor is m generations above one and n above the "
          "other: (0,1) is mother and daughter, (1,1) sisters, (2,2) cousins. Pairs with a missing or "
          "censored value are left out. If the model is right, all the points fall within the bands ",
          with_digits(100 * (1 - options.significance)), "% of the time, going by ", options.replicates,
          " simulations."),
      body + "<details><summary>The numbers</summary>" + html_table(rows) + "</details>"};
}

}  // namespace detail::report
}  // namespace hmtree
