// The optional members of a distribution, and what stands in for them.
//
// Beside those of the manual, the library's continuous families have:
//   kLogScale                    whether their working variable y is log x, and not x
//   log_densities(), terms()     functions of (x, y), with their constants worked out, for a double or a Pack
//   centre(), spread()           of y; widen(spread) sets the second
//   kIsNormal                    if y is normal
// Those that take covariates have, for a double or a Pack:
//   density_expansions()         a function from (x, y) to the terms of the log-density; for counts, from (x,
//   shift) kVariables                   of those terms: u, which shifts the law by that many spreads, and its
//   own v and w moved(u, v...)               the law after such a step, if it has own variables
//   v_to_reach(floor)            the step that narrows a continuous law to a floor
// Those that can be censored have tail_expansions(), with survival(x, y) and perhaps discounted(x, rate).
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/emission/concepts.hpp"
#include "hmtree/math/column_scale.hpp"
#include "hmtree/math/ranges.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree::detail {

/// Calls visit(name, value, range) for each parameter that the distribution names.
template <class D, class Visit>
void for_each_parameter(D& distribution, Visit visit) {
  using Plain = std::remove_const_t<D>;
  if constexpr (requires { Plain::parameters(distribution, visit); }) Plain::parameters(distribution, visit);
}

template <class D>
void visit_coordinates(std::vector<D>& by_state, double unit, FunctionRef<void(double&)> visit) {
  for (D& distribution : by_state) {
    for_each_parameter(distribution, [&](const char* /*name*/, double& value, auto range) {
      visit_coordinate(value, range, unit, visit);
    });
    if constexpr (requires { distribution.normalise(); }) distribution.normalise();
  }
}

template <class D>
constexpr ColumnKind column_kind_of() {
  if constexpr (requires { D::kColumnKind; }) return D::kColumnKind;
  return ColumnKind::continuous;
}

int fixed_parameters_of(const auto& distribution) {
  if constexpr (requires { distribution.fixed_parameters(); }) return distribution.fixed_parameters();
  return 0;
}

template <class D>
concept ContinuousFamily = requires {
  D::kLogScale;
};

template <class D>
concept OnLogScale = D::kLogScale;

template <class D>
concept HasExpansions = requires(const D& law) {
  law.density_expansions();
};

template <class D>
concept CensorableDistribution = requires(const D& law) {
  law.tail_expansions();
};

template <class D>
void keep_above_floor([[maybe_unused]] D& distribution, [[maybe_unused]] ColumnScale& scale) {
  if constexpr (ContinuousFamily<D>) {
    const double floor = scale.floor(distribution.centre(), distribution.spread());
    if (distribution.spread() < floor) distribution.widen(floor);
  }
}

template <class D>
bool is_collapsed([[maybe_unused]] const D& law, [[maybe_unused]] double weight,
                  [[maybe_unused]] ColumnScale& scale) {
  if constexpr (ContinuousFamily<D>) return scale.is_collapsed(law.centre(), law.spread(), weight);
  return false;
}

inline const char* broken_count_rule(double x) {
  return x >= 0 && x == std::floor(x) ? nullptr : "a count must be a whole number, 0 or more";
}

/// The rule that an observed value breaks, or null.
template <class D>
const char* broken_rule(const D& distribution, double x) {
  if (std::isinf(x)) return kFiniteRule;
  if constexpr (requires { distribution.broken_rule(x); }) return distribution.broken_rule(x);
  return nullptr;
}

/// Throws for the first node whose value breaks a rule.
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
