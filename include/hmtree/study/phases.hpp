// Whether several censored columns are the phases of one life.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/study/model/film_columns.hpp"
#include "hmtree/study/monitor.hpp"

namespace hmtree::detail {

/// The first cell other than a root that was cut off in a phase and yet has a later one, or -1.
inline int cell_past_its_cut(const ObservedColumn& phase, std::span<const std::string> later,
                             const LineageTable& table) {
  const std::vector<double> values = table.numbers(phase.columns[0]);
  const std::vector<double> flags = table.flags(phase.censored);
  const std::vector<bool> goes_on = has_any(table, later);
  for (int row = 0; row < table.size(); ++row) {
    if (at(table.parents(), row) >= 0 && at(flags, row) == 1 && !std::isnan(at(values, row)) &&
        at(goes_on, row))
      return row;
  }
  return -1;
}

/// The censored columns, if there are several and the table bears out that they follow one another.
inline std::vector<std::string> phases_among(const std::vector<ObservedColumn>& observed,
                                             const LineageTable& table, Call& call) {
  std::vector<std::string> phases;
  for (const ObservedColumn& part : observed) {
    if (!part.censored.empty()) phases.push_back(part.columns[0]);
  }
  for (std::span<const std::string> later = phases; const ObservedColumn& part : observed) {
    if (part.censored.empty()) continue;
    later = later.subspan(1);
    const int row = cell_past_its_cut(part, later, table);
    if (row < 0) continue;
    call.warn(table.where(row), " is cut off in ", part.columns[0], " and yet has ", io::listed(later),
              ", so these are not phases in the order of a life, and no root's phase is taken to end for "
              "having a later one; `observe` the phases in their order, and not the whole life beside them");
    return {};
  }
  return phases.size() > 1 ? phases : std::vector<std::string>();
}

/// For a saved model that does not link its phases, as none of format 2 does.
inline void warn_of_unlinked_phases(const std::vector<ObservedColumn>& observed, const LineageTable& table,
                                    Call& call) {
  const auto is_unlinked = [](const ObservedColumn& part) {
    return part.unseen_birth && part.unseen_birth->phases.empty();
  };
  if (std::none_of(observed.begin(), observed.end(), is_unlinked) ||
      phases_among(observed, table, call).empty())
    return;
  call.warn(
      "this model takes a root's phase to have ended only if she has children, which lengthens the earlier "
      "phases; `fit` it again with `roots=unseen`");
}

}  // namespace hmtree::detail
