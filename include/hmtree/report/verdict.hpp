// The outcome of a check in plain words.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/analysis/check.hpp"
#include "hmtree/report/names.hpp"

namespace hmtree {
namespace detail::report {

/// What a correlation is of, with its group.
inline std::string title_of(const CheckedCorrelation& entry, const ReportNames& names) {
  return names.series(entry.column, entry.symbol) +
         (entry.group < 0 ? "" : concat(" (", names.group(entry.group), ')'));
}

inline bool is_same_series(const CheckedCorrelation& a, const CheckedCorrelation& b) {
  return a.column == b.column && a.symbol == b.symbol && a.group == b.group;
}

/// The nearest relatives that disagree point to the cause, since the more distant ones follow from them.
inline std::string what_to_try(const std::vector<CheckedCorrelation>& outside, const ReportNames& names) {
  const CheckedCorrelation& worst = outside.front();
  const auto disagrees = [&](LineageDistance distance) {
    return std::find_if(outside.begin(), outside.end(), [&](const CheckedCorrelation& one) {
      return one.column == worst.column && one.distance == distance;
    });
  };
  const std::string x = names.column(worst.column);
  const auto sisters = disagrees({1, 1});
  const std::string trait = worst.symbol < 0 && sisters != outside.end()
                                ? concat(" If the model has no graded trait, try one: `trait=", x, "`.")
                                : "";
  if (worst.symbol < 0 && disagrees({0, 1}) != outside.end()) {
    return concat("Try giving ", x, " its mother's value, the term mother(", x,
                  "); if it has that, try the term generation, or one more state.", trait);
  }
  if (sisters != outside.end()) {
    return concat(sisters->deviation > 0
                      ? "Sisters share something that their mother's state does not explain."
                      : "What one sister gains, the other may lose.",
                  " Try coupled siblings, one more state, or as a term something that they have in common, "
                  "such as a measurement of their mother.",
                  trait);
  }
  return "Close relatives agree, so something slow is missing. Try a term for the generation or the time of "
         "birth, or one more state.";
}

}  // namespace detail::report

/// The outcome of a check in plain words. If it failed: which relatives disagree, in which direction, and
/// what to try.
inline std::string verdict(const CheckResult& result, const ReportNames& names = {}) {
  using namespace detail;
  constexpr int kMostNamed = 4;
  const std::string p = concat(" (p = ", with_digits(result.p_value, 2), ").");
  if (result.consistent) return "The data's lineage correlations are consistent with the model" + p;
  std::vector<CheckedCorrelation> outside = result.correlations;
  std::erase_if(outside, [](const CheckedCorrelation& entry) { return !entry.is_outside(); });
  std::stable_sort(outside.begin(), outside.end(), [](const auto& a, const auto& b) {
    return std::abs(a.deviation) > std::abs(b.deviation);
  });
  std::string text = "The model does not explain the data's lineage correlations" + p;
  if (outside.empty()) return text;
  text +=
      concat(' ', outside.size(), " of ", result.correlations.size(), outside.size() == 1 ? " is" : " are",
             " outside the bands", count_of(outside) > kMostNamed ? "; these are furthest off." : ".");
  for (int i = 0; i < std::min(count_of(outside), kMostNamed); ++i) {
    const CheckedCorrelation& one = at(outside, i);
    text += concat(" In ", report::title_of(one, names), ", ", relatives_name(one.distance), " are ",
                   one.deviation > 0 ? "more" : "less",
                   " alike than it expects: ", with_decimals(one.observed, 2), " against ",
                   with_decimals(one.expected, 2), '.');
  }
  return text + ' ' + report::what_to_try(outside, names);
}

}  // namespace hmtree
