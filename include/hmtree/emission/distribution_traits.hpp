// The optional members of a distribution, and what stands in for them.
#pragma once

#include <cmath>
#include <span>
#include <string_view>
#include <vector>

#include "hmtree/emission/bound/coordinates.hpp"
#include "hmtree/emission/concepts.hpp"
#include "hmtree/support/indices.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree::detail {

/// Calls visit(name, value, range) for each parameter that the distribution names.
template <class D, class Visit>
void for_each_parameter(D& distribution, Visit visit) {
  using Plain = std::remove_const_t<D>;
  if constexpr (requires { Plain::parameters(distribution, visit); }) Plain::parameters(distribution, visit);
}

/// Over all the states of a PerState.
int count_parameters(const auto& emission) {
  int count = 0;
  for (int state = 0; state < emission.states(); ++state) {
    for_each_parameter(emission[state],
                       [&](const char* /*name*/, double /*value*/, auto /*range*/) { ++count; });
  }
  return count;
}

inline void check_parameter(const char* name, int state, double value, Range range) {
  const char* rule = nullptr;
  if (!std::isfinite(value)) rule = "finite";
  if (range == Range::positive && value <= 0) rule = "positive";
  if (range == Range::probability && (value < 0 || value > 1)) rule = "from 0 to 1";
  if (rule != nullptr) fail("emission: ", name, '[', state, "] is ", value, "; it must be ", rule);
}

inline void check_parameter(const char* name, int state, double value, NonNegative /*range*/) {
  if (value < 0) fail("emission: ", name, '[', state, "] is ", value, "; it must be 0 or more");
  check_parameter(name, state, value, Range::real);
}

template <class D>
constexpr ColumnKind column_kind_of() {
  if constexpr (requires { D::kColumnKind; }) return D::kColumnKind;
  return ColumnKind::continuous;
}

inline constexpr const char* kFiniteRule = "an observation must be finite, or NaN for missing";

[[noreturn]] inline void refuse_value(int node, double x, std::string_view rule, int column = 0) {
  throw NodeError(node, concat("the value is ", x, "; ", rule), column);
}

/// The rule that an observed value breaks, or null.
template <class D>
const char* broken_rule(const D& distribution, double x) {
  if (std::isinf(x)) return kFiniteRule;
  if constexpr (requires { distribution.broken_rule(x); }) return distribution.broken_rule(x);
  return nullptr;
}

/// Has no branch, so that it vectorises.
template <class D>
bool all_in_support(const D& distribution, std::span<const double> values) {
  std::size_t broken = 0;
  for (const double x : values) broken += !std::isnan(x) && broken_rule(distribution, x) != nullptr ? 1 : 0;
  return broken == 0;
}

template <class D>
void check_support(const D& distribution, const Observations& data) {
  for (int node = 0; node < data.rows(); ++node) {
    const double x = data(node);
    const char* rule = std::isnan(x) ? nullptr : broken_rule(distribution, x);
    if (rule != nullptr) refuse_value(node, x, rule);
  }
}

/// Makes the state that was order[s] state s.
template <class D>
void reorder(std::vector<D>& by_state, std::span<const int> order) {
  check_order(order, count_of(by_state));
  const std::vector<D> before = by_state;
  for (std::size_t state = 0; state < before.size(); ++state) by_state[state] = at(before, order[state]);
}

}  // namespace hmtree::detail
