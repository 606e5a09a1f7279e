// What sets each group's measurements apart from those of the first.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/model/column_plan.hpp"

namespace hmtree {

/// One group's shift of one column, on the scale of a covariate's; or the logarithm of its factor on death.
struct Effect {
  /// What e to its power multiplies.
  enum class Kind { nothing, value, odds, death_rate };

  int column = 0;                  ///< of the observations
  int group = 0;                   ///< never the first
  Kind kind = Kind::nothing;       ///< `nothing` for a plain difference
  double value = 0;                ///< the estimate
  double low = detail::kMissing;   ///< NaN without an interval, and -infinity if the data give no bound
  double high = detail::kMissing;  ///< likewise
  int parameter = -1;              ///< its place in `Model::parameters`

  /// Whether it is the logarithm of a fold change.
  bool is_fold() const { return kind != Kind::nothing; }
  /// A value or a bound as a fold change, if it is one.
  double shown(double shift) const { return is_fold() ? std::exp(shift) : shift; }
};

namespace detail {

/// From the name of a law's first parameter.
inline Effect::Kind kind_of_shift(const std::string& name, ColumnKind column) {
  if (name.starts_with("p[")) return Effect::Kind::odds;
  const bool is_logarithm =
      name.starts_with("shape[") || name.starts_with("meanlog[") ||
      (column == ColumnKind::count && (name.starts_with("rate[") || name.starts_with("mean[")));
  return is_logarithm ? Effect::Kind::value : Effect::Kind::nothing;
}

inline std::vector<Effect> effects_of(const ColumnPlan& plan, const std::vector<Parameter>& parameters) {
  std::vector<Effect> shifts;
  std::vector<Effect> of_death;
  const Parameter* first = nullptr;
  for (int i = 0; i < count_of(parameters); ++i) {
    const auto& [name, value, column, range] = at(parameters, i);
    if (first == nullptr || first->column != column) first = &at(parameters, i);
    const bool is_factor = name.starts_with("deaths.group_factors[");
    if (!is_factor && !name.starts_with("slopes[0][")) continue;
    const int index = std::stoi(name.substr(name.rfind('[') + 1));
    if (is_factor) {
      of_death.push_back({column, index, Effect::Kind::death_rate, std::log(value), kMissing, kMissing, i});
      continue;
    }
    const int group =
        plan.term(*std::upper_bound(plan.covariates.begin(), plan.covariates.end(), column) + index).group;
    if (group >= 0)
      shifts.push_back(
          {column, group, kind_of_shift(first->name, at(plan.kinds, column)), value, kMissing, kMissing, i});
  }
  shifts.insert(shifts.end(), of_death.begin(), of_death.end());
  return shifts;
}

}  // namespace detail

/// Each group's shifts by column, and then its factors on death; without intervals.
std::vector<Effect> effects(const auto& model) {
  return detail::effects_of(detail::ColumnPlan::of(model.emission()), model.parameters());
}

}  // namespace hmtree
