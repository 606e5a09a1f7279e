// How a filmed population grows and dies.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree {

/// Rates are per unit of the duration. A cell of state s in group g dies at death_rates[s] *
/// death_factors[g].
struct VitalRates {
  double growth_rate = 0;                       ///< of the culture; no fit changes it
  std::vector<double> group_growth_rates = {};  ///< in its place, by group; or none
  std::vector<double> death_rates = {};         ///< by state; none if no cell dies
  std::vector<double> death_factors = {};       ///< by group, and 1 for the first; none if they die alike
  bool starts_as_bounds = false;  ///< whether a duration that began unseen is scored as a mere lower bound

  /// Field by field.
  bool operator==(const VitalRates&) const = default;

  /// Whether cells die, so that a column must say which did.
  bool has_deaths() const { return !death_rates.empty(); }
  /// How many groups have rates of their own; 0 if no column need say which a cell is in.
  int groups() const {
    return detail::count_of(group_growth_rates.empty() ? death_factors : group_growth_rates);
  }

  /// That of one group.
  double growth(int group) const {
    return group_growth_rates.empty() ? growth_rate : detail::at(group_growth_rates, group);
  }
  /// That of one state in one group.
  double death(int state, int group) const {
    if (!has_deaths()) return 0;
    return detail::at(death_rates, state) * (death_factors.empty() ? 1 : detail::at(death_factors, group));
  }
};

namespace detail {

/// Among the columns of a duration, after its two flags of censoring.
inline constexpr int kDiedColumn = 3;

inline int group_column(const VitalRates& rates) { return kDiedColumn + (rates.has_deaths() ? 1 : 0); }

/// `row` begins at the duration.
inline int group_in(const VitalRates& rates, std::span<const double> row) {
  return rates.groups() > 0 ? static_cast<int>(at(row, group_column(rates))) : 0;
}

/// With a rate m, the logarithm of e^(-m x), and of m too if the cell died.
inline double score_of_death(const VitalRates& rates, int state, std::span<const double> row) {
  if (!rates.has_deaths() || std::isnan(row[0])) return 0;
  const double rate = rates.death(state, group_in(rates, row));
  return (row[kDiedColumn] == 1 ? std::log(rate) : 0) - rate * std::max(row[0], 0.0);
}

inline void check_vital_rates(const VitalRates& rates, int states) {
  const auto check = [](const char* name, std::span<const double> values, int count) {
    if (!values.empty() && count_of(values) != count)
      fail("emission: ", name, " has ", values.size(), " entries; it must have ", count);
    for (const double value : values) {
      if (!(value >= 0) || std::isinf(value))
        fail("emission: ", name, count > 1 ? " has " : " is ", value, "; it must be finite and not negative");
    }
  };
  check("growth_rate", {&rates.growth_rate, 1}, 1);
  check("group_growth_rates", rates.group_growth_rates, rates.groups());
  check("deaths.rate", rates.death_rates, states);
  check("deaths.group_factors", rates.death_factors, rates.groups());
  if (!rates.death_factors.empty() && (!rates.has_deaths() || rates.death_factors[0] != 1))
    fail("emission: deaths.group_factors must start with 1, and needs a rate for each state");
}

}  // namespace detail
}  // namespace hmtree
