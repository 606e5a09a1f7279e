// What each column of an emission holds, and how its covariates follow from the others.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/own_emission.hpp"
#include "hmtree/model/term.hpp"
#include "hmtree/model/vital_rates.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

inline constexpr const char* kNoFallback =
    "a covariate is missing, and the model has no fallback law for such cells";

inline constexpr const char* kNoSpread =
    "a term of the spread is missing; a cell with a value needs each of them";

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
      if (plan.kinds.back() == ColumnKind::died) plan.mortal.push_back(column - kDiedColumn);
      if (plan.tells_group(column)) plan.of_groups.push_back(column);
    }
    plan.order_draws();
    return plan;
  }

  int columns() const { return count_of(kinds); }
  const Term& term(int column) const { return *at(roles, column).term; }

  /// How many of the next columns hold this one's flags: for its end, and then for its start.
  int flags_of(int column) const {
    int last = column;
    while (!is_flag(at(kinds, column)) && last + 1 < columns() && is_censoring_flag(at(kinds, last + 1)))
      ++last;
    return last - column;
  }
  bool has_flags(int column) const { return flags_of(column) > 0; }

  /// The columns with flags, which on a film are the phases of a cell's life.
  std::vector<int> phases() const;

  bool is_mortal(int phase) const {
    return at(roles, phase).vitals != nullptr && at(roles, phase).vitals->has_deaths();
  }
  /// Of a state, or of any hidden value in it.
  double death_rate(int phase, int state, int group) const {
    const VitalRates* rates = at(roles, phase).vitals;
    return is_mortal(phase) ? rates->death(state % count_of(rates->death_rates), group) : 0;
  }
  /// The time until a cell would die if it stayed in this phase.
  double draw_death(int phase, int state, int group, Random& random) const {
    const double rate = death_rate(phase, state, group);
    return rate > 0 ? -std::log(random.uniform()) / rate : kInfinity;
  }

  /// Whether the column follows from a cell's group alone.
  bool tells_group(int column) const {
    return at(kinds, column) == ColumnKind::group ||
           (at(kinds, column) == ColumnKind::covariate && term(column).source == Term::Source::group);
  }

  void set_group(std::span<double> row, int group) const {
    for (const int column : of_groups)
      at(row, column) = at(kinds, column) == ColumnKind::group ? group : term(column).group == group ? 1 : 0;
  }

  /// Throws if the emission has rates or terms for groups, and lacks one of these.
  void require_groups(int count) const;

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

  /// The rows of a node's mother, grandmother and so on, one after another, as far as there are any that a
  /// term reads. A parameter named `mother` holds these.
  void list_ancestors(int parent, std::span<const int> parents,
                      FunctionRef<double(int node, int column)> read, std::vector<double>& rows) const {
    for (rows.clear(); parent >= 0 && count_of(rows) < reach_ * columns(); parent = at(parents, parent)) {
      for (int column = 0; column < columns(); ++column) rows.push_back(read(parent, column));
    }
  }

  /// The same for a cell's children, from its row and its own ancestors'.
  std::vector<double> passed_on(std::span<const double> row, std::span<const double> mother) const {
    std::vector<double> rows(row.begin(), row.end());
    rows.insert(rows.end(), mother.begin(),
                mother.begin() + std::min(count_of(mother), std::max(reach_ - 1, 0) * columns()));
    return rows;
  }

  /// The source of a term that follows from the cell's row or an ancestor's.
  double source_of(const Term& term, std::span<const double> row, std::span<const double> mother) const;

  /// That of a product.
  double product_of(int column, std::span<const double> row) const;

  /// Sets the covariates that follow from measurements.
  void derive(std::span<double> row, std::span<const double> mother) const {
    for (const int column : covariates) {
      if (term(column).column >= 0)
        at(row, column) = term(column).apply(source_of(term(column), row, mother));
    }
    for (const int column : covariates) {
      if (term(column).source == Term::Source::product)
        at(row, column) = term(column).apply(product_of(column, row));
    }
  }

  /// Draws the measurements of a row whose supplied covariates and generation are set. sample(row) draws them
  /// all, so where one is given another it is called again, and those that were ready keep their values.
  void draw(std::span<double> row, std::span<const double> mother,
            FunctionRef<void(std::span<double>)> sample) const;

  std::vector<ColumnKind> kinds;
  std::vector<ColumnRole> roles;
  std::vector<int> covariates;
  std::vector<int> mortal;     ///< the phases in which cells die
  std::vector<int> of_groups;  ///< the columns that tell the group

 private:
  void order_draws();

  std::vector<int> rounds_;  ///< by column: after those of the measurements that it is given
  int last_round_ = 0;
  int reach_ = 0;  ///< the most generations that a term goes up
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/model/column_plan_impl.hpp"
#endif
