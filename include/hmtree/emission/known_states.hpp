// Hidden states that are known, or partly known, at some nodes.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "hmtree/emission/parameter_free.hpp"

namespace hmtree {
namespace detail {

/// A set of states is stored as minus the sum of 2^state, and a double holds this many bits.
inline constexpr int kStatesInSet = 53;

inline void check_known_state(int node, double x, int states) {
  if (std::isnan(x)) return;
  // No set has just one state, so a -1 that was meant as "unknown" is caught.
  if (x != std::floor(x) || x <= -0x1p53 || x >= kMaxStates ||
      (x < 0 && std::has_single_bit(static_cast<std::uint64_t>(-x)))) {
    refuse_value(node, x, "a known state must be a state's number, a set from one_of, or NaN for unknown");
  }
  if (const int highest = x >= 0 ? static_cast<int>(x) : std::ilogb(x); highest >= states) {
    throw NodeError(
        node, concat("the known state ", highest, " does not exist; the states are 0 to ", states - 1), 0);
  }
}

}  // namespace detail

/// The value for a KnownStates column that allows just these states: `one_of({0, 2})`. A set of several can
/// hold the states 0 to 52.
inline double one_of(const std::vector<int>& states) {
  if (states.empty()) detail::fail("one_of: the set is empty; it must allow at least one state");
  if (states.size() == 1 && states[0] >= 0) return states[0];
  std::uint64_t bits = 0;
  for (const int state : states) {
    if (state < 0 || state >= detail::kStatesInSet) {
      detail::fail("one_of: state ", state, "; a set can hold the states 0 to ", detail::kStatesInSet - 1);
    }
    bits |= std::uint64_t{1} << state;
  }
  return std::has_single_bit(bits) ? states[0] : -static_cast<double>(bits);
}

/// One column that says which states a node may be in: NaN for any, a state's number, or `one_of({0, 2})`.
/// Put it in a Product beside the measurements.
template <int N = Eigen::Dynamic>
class KnownStates : public detail::ParameterFree<N> {
 public:
  /// The number of columns that it reads.
  static constexpr int kColumns = 1;
  /// Its name in the tool and the model file.
  static constexpr std::string_view kName = "known_state";

  using detail::ParameterFree<N>::ParameterFree;

  /// The emission for `fit` to start from.
  static KnownStates blank(int states, const Observations& /*data*/) { return KnownStates(states); }

  /// Whether a node with this value may be in `state`.
  static bool allows(double value, int state) {
    if (std::isnan(value)) return true;
    if (value >= 0) return value == state;
    return state < detail::kStatesInSet && value > -0x1p53 &&
           (static_cast<std::uint64_t>(-value) >> state & 1U) != 0;
  }

  /// The number of columns that it reads.
  int columns() const { return kColumns; }
  /// What a column holds.
  ColumnKind column_kind(int /*column*/) const { return ColumnKind::known_state; }
  /// 0 if the row allows the state, else -inf.
  double log_density(int state, std::span<const double> row) const {
    return allows(row[0], state) ? 0 : -detail::kInfinity;
  }
  /// Reveals the state.
  void sample(int state, Random& /*random*/, std::span<double> row) const { row[0] = state; }
  /// Those of `sample`.
  Moments moments(int state, int /*column*/) const { return {static_cast<double>(state), 0}; }

  /// The same emission with a run-time state count.
  KnownStates<> with_dynamic_states() const { return KnownStates<>(this->states()); }
  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    return this->bind_fixed(data, [&](int node, int state) {
      if (state == 0) detail::check_known_state(node, data.observations(node), this->states());
      return allows(data.observations(node), state) ? 0 : -detail::kInfinity;
    });
  }
};

}  // namespace hmtree
