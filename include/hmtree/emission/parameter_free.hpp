// What the emissions without parameters share: there is nothing to count, fit or reorder.
#pragma once

#include <span>
#include <vector>

#include "hmtree/emission/bound/bound.hpp"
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
  /// Does nothing: the data name the states, so a model with this emission should keep its order.
  void relabel(std::span<const int> /*order*/) {}

 private:
  int states_;
};

/// Every member of a Bound but its constructor and add_log_densities.
struct BoundParameterFree {
  void prepare(const auto& /*emission*/) {}
  void accumulate(const auto& /*emission*/, BlockRange /*block*/, const double* /*tiles*/) {}
  int statistic_count() const { return 0; }
  void collect(std::span<double> /*statistics*/) const {}
  void update(auto& /*emission*/, std::span<const double> /*statistics*/) const {}
  std::vector<Warning> warnings(const auto& /*emission*/, std::span<const double> /*statistics*/) const {
    return {};
  }
  int coordinate_count() const { return 0; }
  void get_coordinates(const auto& /*emission*/, std::span<double> /*out*/) const {}
  void set_coordinates(auto& /*emission*/, std::span<const double> /*in*/) const {}
};

}  // namespace hmtree::detail
