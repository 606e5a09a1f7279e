// The flags and the growth rate of a film, from a lineage table.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/observed_column.hpp"

namespace hmtree {
namespace detail {

inline std::vector<bool> mothers_in(const LineageTable& table) {
  std::vector<bool> is_mother(table.parents().size());
  for (const int parent : table.parents()) {
    if (parent >= 0) at(is_mother, parent) = true;
  }
  return is_mother;
}

/// The three columns of a Filmed emission.
inline Observations read_filmed(const ObservedColumn& part, const UnseenBirth& birth,
                                const LineageTable& table) {
  const auto optional_flags = [&](const std::string& name) {
    return name.empty() ? std::vector(table.parents().size(), kMissing) : table.flags(name);
  };
  std::vector<double> values = table.numbers(part.columns[0]);
  std::vector<double> cut = table.flags(part.censored);
  std::vector<double> unseen = optional_flags(birth.unseen);
  const std::vector<double> ended = optional_flags(birth.ended);
  const std::vector<bool> is_mother = mothers_in(table);
  for (int row = 0; row < table.size(); ++row) {
    const double censored = at(cut, row);
    const double said_ended = at(ended, row);
    if (std::isnan(at(unseen, row))) {
      at(unseen, row) = censored == 1 && (at(table.parents(), row) < 0 || said_ended == 1) ? 1 : 0;
    }
    const bool is_unseen = at(unseen, row) == 1;
    if (said_ended == censored && (censored == 0 || !is_unseen) && !std::isnan(at(values, row))) {
      fail(table.where(row), ": columns ", io::shown(part.censored), " and ", io::shown(birth.ended),
           " are both ", censored, "; a duration is censored just when its start or its end was not seen");
    }
    if (is_unseen && censored == 1)
      at(cut, row) = (std::isnan(said_ended) ? at(is_mother, row) : said_ended == 1) ? 0 : 1;
    if (is_unseen && birth.ignored) at(values, row) = kMissing;
  }
  return columns(std::move(values), std::move(cut), std::move(unseen));
}

/// The reverse: a table's flag is 1 if either end went unseen. Calls add(name, values) for each column of
/// flags.
void write_filmed(const ObservedColumn& part, const UnseenBirth& birth, const Observations& own, auto add) {
  const auto column = [&](auto flag_of) {
    std::vector<double> flags(to_size(own.rows()));
    for (int node = 0; node < own.rows(); ++node) at(flags, node) = flag_of(own(node, 1), own(node, 2));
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
      if (at(table.parents(), row) < 0 && at(is_mother, row) && at(flags, row) == 1) return true;
    }
  }
  return false;
}

/// The culture's growth rate, with the censored columns as the phases of a life.
inline double growth_rate(const std::vector<ObservedColumn>& observed, const LineageTable& table) {
  Observations durations;
  for (const ObservedColumn& part : observed) {
    if (!part.censored.empty()) durations.append(table.numbers(part.columns.at(0)));
  }
  return growth_rate(Forest<>(table.parents()), durations);
}

}  // namespace hmtree
