// What each column of an emission holds, and how its covariates follow from the others.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/emission/own_emission.hpp"
#include "hmtree/model/term.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

inline constexpr const char* kNoFallback =
    "a covariate is missing, and the model has no fallback law for such cells";

/// Refers to the emission's terms.
class ColumnPlan {
 public:
  /// Throws if a term names a column that is no measurement, or measurements are given one another.
  template <Emission E>
  static ColumnPlan of(const E& emission) {
    ColumnPlan plan;
    for (int column = 0; column < emission.columns(); ++column) {
      plan.kinds.push_back(emission.column_kind(column));
      plan.roles.push_back(role_of(emission, column));
      if (plan.kinds.back() == ColumnKind::covariate) plan.covariates.push_back(column);
    }
    plan.order_draws();
    return plan;
  }

  int columns() const { return count_of(kinds); }
  const Term& term(int column) const { return *at(roles, column).term; }

  /// How many of the next columns hold this one's flags: for its end, and then for its start.
  int flags_of(int column) const {
    int last = column;
    while (!is_flag(at(kinds, column)) && last + 1 < columns() && is_flag(at(kinds, last + 1))) ++last;
    return last - column;
  }
  bool has_flags(int column) const { return flags_of(column) > 0; }

  /// The columns with flags, which on a film are the phases of a cell's life.
  std::vector<int> phases() const;

  /// The measurement that a flag or a covariate belongs to.
  int owner_of(int column) const {
    while (!is_measurement(at(kinds, column))) --column;
    return column;
  }

  bool has_covariates(int column) const {
    return std::any_of(covariates.begin(), covariates.end(),
                       [&](int own) { return owner_of(own) == column; });
  }

  /// Throws a NodeError for the first covariate that only data can give.
  void require_none_supplied() const;

  /// Throws if a measurement could not be drawn.
  void require_drawn(int node, std::span<const double> row) const;

  void set_generation(std::span<double> row, int depth) const {
    for (const int column : covariates) {
      if (term(column).source == Term::Source::generation) at(row, column) = term(column).apply(depth);
    }
  }

  /// The source of a term that follows from the cell's row or its mother's. That is empty at a root.
  double source_of(const Term& term, std::span<const double> row, std::span<const double> mother) const;

  /// Sets the covariates that follow from measurements.
  void derive(std::span<double> row, std::span<const double> mother) const {
    for (const int column : covariates) {
      if (term(column).column >= 0)
        at(row, column) = term(column).apply(source_of(term(column), row, mother));
    }
  }

  /// Draws the measurements of a row whose supplied covariates and generation are set. sample(row) draws them
  /// all, so where one is given another it is called again, and those that were ready keep their values.
  void draw(std::span<double> row, std::span<const double> mother,
            FunctionRef<void(std::span<double>)> sample) const;

  std::vector<ColumnKind> kinds;
  std::vector<ColumnRole> roles;
  std::vector<int> covariates;

 private:
  void order_draws();

  std::vector<int> rounds_;  ///< by column: after those of the measurements that it is given
  int last_round_ = 0;
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/model/column_plan_impl.hpp"
#endif
