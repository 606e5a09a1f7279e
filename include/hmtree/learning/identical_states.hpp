// States that a start gives EM no way to tell apart.
#pragma once

#include <vector>

#include "hmtree/model/erased_model.hpp"
#include "hmtree/model/fit_result.hpp"

namespace hmtree::detail {

/// For each state, how many earlier ones give every row of every peer the same log-density.
inline std::vector<int> repeats_earlier_state(const ErasedModel& model, const Observations& data,
                                              const Peers& peers) {
  const int states = model.states();
  std::vector<double> differences(to_size(states * states));  // entry a * states + b, for b < a
  std::vector<double> row(to_size(data.cols()));
  std::vector<double> density(to_size(states));
  for (int node = 0, alike = states * (states - 1) / 2; node < data.rows() && alike > 0; ++node) {
    read_row(data, node, row);
    for (int a = 0; a < states; ++a) {
      at(density, a) = model.log_density(a, row);
      for (int b = 0; b < a; ++b) {
        if (at(density, a) != at(density, b) && at(differences, a * states + b)++ == 0) --alike;
      }
    }
  }
  peers.sum(differences);
  std::vector<int> repeats(to_size(states));
  for (int a = 0; a < states; ++a) {
    for (int b = 0; b < a; ++b) at(repeats, a) += at(differences, a * states + b) == 0 ? 1 : 0;
  }
  return repeats;
}

inline void warn_of_identical_states(const ErasedModel& model, const Observations& data, const Peers& peers,
                                     std::vector<Warning>& warnings) {
  const std::vector<int> repeats = repeats_earlier_state(model, data, peers);
  for (int state = 0; state < model.states(); ++state) {
    if (at(repeats, state) > 0) warnings.push_back({Warning::Kind::identical, state, 0});
  }
}

}  // namespace hmtree::detail
