// A dial for each rate of change along branches.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/learning/profile.hpp"

namespace hmtree::detail {

/// `open` has the parameters that are free, and `peak` their estimates.
[[gnu::cold]] inline void add_rate_dials(const ErasedModel& peak, const ErasedModel& open, Profile& profile,
                                         std::vector<Dial>& dials) {
  const BranchStructure* branches = branches_in(open.extension());
  if (branches == nullptr || !profile.step.fits_extension(open)) return;
  profile.step.expect(peak, true, false);
  for (int k = 0; k < count_of(branches->tied); ++k) {
    const double time = branches->evidence(k, profile.step.extension_statistics()).time;
    Dial dial{
        .parameters = {}, .scale = Scale::rate, .estimate = 0, .cells = std::max(time, 1e-100), .rate = k};
    for (const int entry : at(branches->tied, k)) {
      const auto is_it = [name = branches->name_of(entry)](const Parameter& own) { return own.name == name; };
      const auto found = std::find_if(profile.parameters.begin(), profile.parameters.end(), is_it);
      dial.parameters.push_back(static_cast<int>(found - profile.parameters.begin()));
      dial.estimate = found->value;
    }
    dials.push_back(std::move(dial));
  }
}

/// Past many changes on each branch all rates look alike. A bound there is only where a climb gave up.
inline void drop_saturated_bounds(const std::vector<Dial>& dials, const Forest<>& forest,
                                  std::vector<Bounds>& bounds) {
  constexpr double kManyChanges = 20;
  for (const Dial& dial : dials) {
    if (dial.rate < 0) continue;
    const double most = std::max(kManyChanges / lengths_of(forest)->mean, 10 * dial.estimate);
    for (const int parameter : dial.parameters) {
      if (at(bounds, parameter).high > most) at(bounds, parameter).high = kInfinity;
    }
  }
}

}  // namespace hmtree::detail
