// What the emissions without parameters share: there is nothing to count, fit or reorder.
#pragma once

#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/emission/concepts.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree::detail {

/// Log-densities that are worked out once.
class FixedBinding final : public Binding {
 public:
  FixedBinding(int states, const BindingData& data, FunctionRef<double(int node, int state)> log_density)
      : states_(states), tiles_(data.order.node_at.size() * to_size(states), 0.0) {
    for (int position = 0; position < count_of(data.order.node_at); ++position) {
      const int node = at(data.order.node_at, position);
      for (int state = 0; node >= 0 && state < states; ++state) {
        at(tiles_, tile_offset(position, states) + state * kTile) = log_density(node, state);
      }
    }
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    const double* own = tiles_.data() + tile_offset(block.begin, states_);
    for (std::ptrdiff_t i = 0; i < tile_offset(block.size(), states_); ++i) tiles[i] += own[i];
  }

 private:
  int states_;
  Buffer tiles_;
};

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

 protected:
  BindingPointer bind_fixed(const BindingData& data, FunctionRef<double(int, int)> log_density) const {
    return BindingPointer(new FixedBinding(states_, data, log_density));
  }

 private:
  int states_;
};

}  // namespace hmtree::detail
