// Where deaths are few, replicates seldom have more, and so cannot show how high a rate may be.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/learning/profile.hpp"
#include "hmtree/model/vital_rates.hpp"

namespace hmtree::detail {

/// Widens the bounds of one duration's rates and factors to those of a Poisson count, whose root has an sd of
/// 1/2.
inline void widen_by_deaths(const Problem& peak, int column, Profile& profile, double usual_drop,
                            std::vector<Bounds>& bounds) {
  const VitalRates& rates = *peak.model.column_role(column).vitals;
  const int states = peak.model.states();
  const int groups = std::max(count_of(rates.death_factors), 1);
  const std::vector<double> times = sum_over_cells(
      profile.step.session, peak.model, groups * states,
      [&](int node, const double* posterior, double* sums) {
        if (!(peak.data(node, column) > 0)) return;
        const int group = groups > 1 ? static_cast<int>(peak.data(node, column + group_column(rates))) : 0;
        for (int s = 0; s < states; ++s)
          sums[group * states + s] += posterior[s * kTile] * peak.data(node, column);
      });
  std::vector<double> of_group(to_size(groups));  // the deaths to expect, were its factor 1
  std::vector<double> of_state(to_size(states));  // and were its rate 1
  for (int i = 0; i < groups * states; ++i) {
    at(of_group, i / states) += at(times, i) * at(rates.death_rates, i % states);
    at(of_state, i % states) += at(times, i) * (groups > 1 ? at(rates.death_factors, i / states) : 1);
  }
  const auto reach = [half = std::sqrt(usual_drop / 2)](double deaths) -> Bounds {
    if (deaths >= Profile::kManyEvents) return {deaths, deaths};
    return {std::pow(std::max(std::sqrt(deaths) - half, 0.0), 2), std::pow(std::sqrt(deaths + 1) + half, 2)};
  };
  // Every rate is stated for the first group, and every factor against it.
  const Bounds first = groups > 1 && of_group[0] > 0 ? Bounds{reach(of_group[0]).low / of_group[0],
                                                              reach(of_group[0]).high / of_group[0]}
                                                     : Bounds{1, 1};
  for (int i = 0; i < count_of(profile.parameters); ++i) {
    const auto& [name, value, owner, range] = at(profile.parameters, i);
    if (owner != column || !name.starts_with("deaths.")) continue;
    const bool is_rate = name.starts_with("deaths.rate");
    const double exposure = at(is_rate ? of_state : of_group, std::stoi(name.substr(name.find('[') + 1)));
    const Bounds own = reach(value * exposure);
    at(bounds, i).hold(!(exposure > 0) ? Bounds{-kInfinity, kInfinity}
                       : is_rate ? Bounds{own.low / exposure * first.low, own.high / exposure * first.high}
                                 : Bounds{own.low / exposure / first.high, own.high / exposure / first.low});
  }
}

}  // namespace hmtree::detail
