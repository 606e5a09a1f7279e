// A dial for each free entry of the root laws and transitions.
#pragma once

#include <map>
#include <vector>

#include "hmtree/learning/profile.hpp"

namespace hmtree::detail {

/// A transition tells neither which entries it ties nor which of its parameters they are. So it is fitted to
/// random counts, and whatever comes out equal is the same.
inline std::vector<Dial> probability_dials(const ErasedModel& open, Profile& profile,
                                           const ProfileOptions& options) {
  FreeProbabilities& probabilities = profile.step.probabilities;
  ErasedModel probe = open;
  Random random;
  for (double& p : probabilities.read(probe)) p = p > 0 ? 1 + random.uniform() : 0;
  probabilities.write(probe);
  const std::span<const double> list = probabilities.read(probe);

  std::map<double, Dial> by_value;
  const auto add_row = [&](Stride row, double cells) {
    for (int i = 0; i < row.count; ++i) {
      const double value = at(list, row[i]);
      Dial& dial = by_value.try_emplace(value, Dial{{}, Scale::share, 0, 0}).first->second;
      dial.entries.push_back(row[i]);
      if (!dial.rows.empty() && dial.rows.back().first == row.first) continue;
      dial.rows.push_back(row);
      dial.cells += cells;
    }
  };
  const int states = open.states();
  for (int group = 0, first = 0; group < open.groups(); ++group) {
    if (!options.fit.freeze.initial) {
      double roots = 0;
      for (int s = 0; s < states; ++s) roots += at(profile.story.roots, group * states + s);
      add_row({first, 1, states}, roots);
      first += states;
    }
    if (options.fit.freeze.transition) continue;
    for (const Eigen::MatrixXd& table : open.law(group).tables) {
      for (int s = 0; s < states; ++s) {
        add_row({first + s, states, static_cast<int>(table.cols())},
                at(profile.story.mothers, group * states + s));
      }
      first += static_cast<int>(table.size());
    }
  }
  const std::vector<Parameter> probed = options.parameters_of(probe);
  for (int i = 0; i < count_of(probed); ++i) {
    const auto found = by_value.find(at(probed, i).value);
    if (at(probed, i).column < 0 && found != by_value.end()) found->second.parameters.push_back(i);
  }
  std::vector<Dial> dials;
  for (auto& [value, dial] : by_value) {
    dial.ceiling = static_cast<double>(dial.rows.size()) / static_cast<double>(dial.entries.size());
    if (dial.parameters.empty() || value == 0 || value > dial.ceiling - kSumTolerance) continue;
    dial.estimate = std::min(at(profile.parameters, dial.parameters[0]).value, dial.ceiling);
    dials.push_back(std::move(dial));
  }
  return dials;
}

}  // namespace hmtree::detail
