// States that a start gives EM no way to tell apart.
#pragma once

#include <vector>

#include "hmtree/learning/state_order.hpp"

namespace hmtree::detail {

/// For each state, whether an earlier one gives every row of every peer the same log-density.
std::vector<bool> repeats_earlier_state(const auto& emission, const Observations& data, const Peers& peers) {
  const int states = emission.states();
  std::vector<double> differences(to_size(states * states));  // entry a * states + b, for b < a
  std::vector<double> row(to_size(data.cols()));
  std::vector<double> density(to_size(states));
  for (int node = 0, alike = states * (states - 1) / 2; node < data.rows() && alike > 0; ++node) {
    read_row(data, node, row);
    for (int a = 0; a < states; ++a) {
      at(density, a) = emission.log_density(a, row);
      for (int b = 0; b < a; ++b) {
        if (at(density, a) != at(density, b) && at(differences, a * states + b)++ == 0) --alike;
      }
    }
  }
  peers.sum(differences);
  std::vector<bool> repeats(to_size(states));
  for (int a = 0; a < states; ++a) {
    for (int b = 0; b < a; ++b) at(repeats, a) = at(repeats, a) || at(differences, a * states + b) == 0;
  }
  return repeats;
}

/// Zeros may tell two states apart by their inheritance alone, as in the paper's cycle. With those, it warns
/// only if the emissions were free to part and did not.
template <class M>
void warn_of_identical_states(FitResult<M>& result, const M& start, const Observations& data,
                              const Frozen& freeze, const Peers& peers) {
  const bool named = states_are_named(start, {});
  if (named && (freeze.emission || start.emission().free_parameters() == 0)) return;
  const std::vector<bool> repeats =
      repeats_earlier_state((named ? result.model : start).emission(), data, peers);
  for (int state = 0; state < start.states(); ++state) {
    if (at(repeats, state)) result.warnings.push_back({Warning::Kind::identical, state, 0});
  }
}

}  // namespace hmtree::detail
