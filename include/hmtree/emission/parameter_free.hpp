// What the emissions without parameters share: there is nothing to count, fit or reorder.
#pragma once

#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/emission/concepts.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree::detail {

template <int N>
class ParameterFree {
 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = N;

  /// The state count may be left out when the type has it.
  explicit ParameterFree(int states = N) : states_(checked_states(states, N, "emission")) {}

  /// The number of hidden states.
  int states() const { return states_; }
  /// None.
  std::vector<Parameter> parameters() const { return {}; }
  /// None.
  int free_parameters() const { return 0; }
  /// True: the data name the states.
  bool fixes_state_order() const { return true; }
  /// Does nothing, for the same reason.
  void relabel(std::span<const int> /*order*/) {}

 private:
  int states_;
};

}  // namespace hmtree::detail
