// The flags and the growth rate of a film, from a lineage table.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/model/unseen_root.hpp"
#include "hmtree/study/model/death_columns.hpp"
#include "hmtree/study/model/observed_column.hpp"

namespace hmtree {
namespace detail {

inline std::vector<bool> mothers_in(const LineageTable& table) {
  std::vector<bool> is_mother(table.parents().size());
  for (const int parent : table.parents()) {
    if (parent >= 0) at(is_mother, parent) = true;
  }
  return is_mother;
}

/// By row: whether any of these columns has a value.
inline std::vector<bool> has_any(const LineageTable& table, std::span<const std::string> columns) {
  std::vector<bool> found(table.parents().size());
  for (const std::string& name : columns) {
    const std::vector<double> values = table.numbers(name);
    for (std::size_t row = 0; row < found.size(); ++row) found[row] = found[row] || !std::isnan(values[row]);
  }
  return found;
}

/// The columns of a Filmed emission.
inline Observations read_filmed(const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
                                const LineageTable& table) {
  const UnseenBirth birth = part.unseen_birth.value_or(UnseenBirth());
  std::vector<double> died = read_deaths(part, observed, table);
  const auto optional_flags = [&](const std::string& name) {
    return name.empty() ? std::vector(table.parents().size(), kMissing) : table.flags(name);
  };
  std::vector<double> values = table.numbers(part.columns[0]);
  std::vector<double> cut = table.flags(part.censored);
  std::vector<double> unseen = optional_flags(birth.unseen);
  const std::vector<double> ended = optional_flags(birth.ended);
  const std::vector<bool> is_mother = mothers_in(table);
  const auto own_phase = std::find(birth.phases.begin(), birth.phases.end(), part.columns[0]);
  const std::vector<bool> has_earlier = has_any(table, {birth.phases.begin(), own_phase});
  const std::vector<bool> has_later =
      has_any(table, {own_phase + (own_phase == birth.phases.end() ? 0 : 1), birth.phases.end()});
  for (int row = 0; row < table.size(); ++row) {
    const double censored = at(cut, row);
    const double said_ended = at(ended, row);
    const double said_unseen = at(unseen, row);
    const bool opens_film = std::isnan(said_unseen)
                                ? (at(table.parents(), row) < 0 && !at(has_earlier, row)) || said_ended == 1
                                : said_unseen == 1;
    const bool goes_on = std::isnan(said_ended) ? at(is_mother, row) || at(has_later, row) : said_ended == 1;
    // Without the model's word for it, only a cell that goes on is known to have begun unseen.
    const UnseenEnds ends = unseen_ends(censored == 1, opens_film && (part.unseen_birth || goes_on), goes_on);
    const bool is_unseen = ends.start || said_unseen == 1;
    if (said_ended == censored && (censored == 0 || !is_unseen) && !std::isnan(at(values, row))) {
      fail(table.where(row), ": columns ", io::shown(part.censored), " and ", io::shown(birth.ended),
           " are both ", censored, "; a duration is censored just when its start or its end was not seen");
    }
    at(unseen, row) = is_unseen ? 1 : 0;
    if (ends.start) at(cut, row) = ends.end ? 1 : 0;
    if (at(died, row) == 1) at(cut, row) = 1;
    if (is_unseen && birth.ignored) at(values, row) = kMissing;
  }
  Observations own = columns(std::move(values), std::move(cut), std::move(unseen));
  if (part.deaths) own.append(std::move(died));
  if (has_group_rates(part)) own.append(groups_by_row(table, part.groups));
  return own;
}

/// The reverse: a table's flag is 1 if either end went unseen, and a death is seen. Calls add(name, values)
/// for each column of flags.
void write_filmed(const ObservedColumn& part, const Observations& own, auto add) {
  const UnseenBirth birth = part.unseen_birth.value_or(UnseenBirth());
  const auto column = [&](auto flag_of) {
    std::vector<double> flags(to_size(own.rows()));
    for (int node = 0; node < own.rows(); ++node)
      at(flags, node) = flag_of(part.deaths && own(node, kDiedColumn) == 1 ? 0 : own(node, 1), own(node, 2));
    return flags;
  };
  add(part.censored, column([](double cut, double unseen) { return std::max(cut, unseen); }));
  if (!birth.unseen.empty()) add(birth.unseen, column([](double /*cut*/, double unseen) { return unseen; }));
  if (!birth.ended.empty()) add(birth.ended, column([](double cut, double /*unseen*/) { return 1 - cut; }));
}

}  // namespace detail

/// Whether a root that is flagged censored has children, and so must have been born before the film.
inline bool has_unseen_births(const std::vector<ObservedColumn>& observed, const LineageTable& table) {
  using detail::at;
  const std::vector<bool> is_mother = detail::mothers_in(table);
  for (const ObservedColumn& part : observed) {
    if (part.censored.empty()) continue;
    const std::vector<double> flags = table.flags(part.censored);
    for (int row = 0; row < table.size(); ++row) {
      const auto unseen =
          detail::unseen_ends(at(flags, row) == 1, at(table.parents(), row) < 0, at(is_mother, row));
      if (unseen.start && !unseen.end) return true;
    }
  }
  return false;
}

/// The growth rate of each group, or without groups of the one culture. The censored columns are the phases
/// of a life.
inline std::vector<double> growth_rates(const std::vector<ObservedColumn>& observed,
                                        const LineageTable& table, const GroupNames& groups) {
  Observations durations;
  Observations died;
  for (const ObservedColumn& part : observed) {
    if (!part.censored.empty()) durations.append(table.numbers(part.columns.at(0)));
    if (part.deaths) died.append(detail::read_deaths(part, observed, table));
  }
  const Forest<> forest = to_forest(table, groups);
  std::vector<double> rates(std::max<std::size_t>(groups.names.size(), 1));
  for (int group = 0; double& rate : rates) rate = growth_rate(forest, durations, died, group++);
  return rates;
}

/// That of all cells together.
inline double growth_rate(const std::vector<ObservedColumn>& observed, const LineageTable& table) {
  return growth_rates(observed, table, {})[0];
}

}  // namespace hmtree
