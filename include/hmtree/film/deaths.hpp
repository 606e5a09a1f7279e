// Death as a risk that competes with the end of a duration.
#pragma once

#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/model/vital_rates.hpp"
#include "hmtree/support/entry.hpp"
#include "hmtree/support/parameter.hpp"

namespace hmtree::detail {

/// The binding of a duration's law, with that of its deaths if it has any. Both refer to `rates`.
HMTREE_ENTRY BindingPointer with_deaths(BindingPointer law, VitalRates& rates, const BindingData& data);

inline std::vector<Parameter> with_death_parameters(std::vector<Parameter> all, const VitalRates& rates) {
  for (int state = 0; const double rate : rates.death_rates)
    all.push_back({concat("deaths.rate[", state++, ']'), rate, 0, Range::positive});
  for (int group = 1; group < count_of(rates.death_factors); ++group)
    all.push_back(
        {concat("deaths.group_factors[", group, ']'), at(rates.death_factors, group), 0, Range::positive});
  return all;
}

/// A rate of 0 stays 0.
inline int free_death_parameters(const VitalRates& rates) {
  int count = rates.death_factors.empty() ? 0 : count_of(rates.death_factors) - 1;
  for (const double rate : rates.death_rates) count += rate > 0 ? 1 : 0;
  return count;
}

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/film/deaths_impl.hpp"
#endif
