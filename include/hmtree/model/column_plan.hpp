// What each column of an emission holds, and how its covariates follow from the others.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/emission/own_emission.hpp"
#include "hmtree/model/term.hpp"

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
  std::vector<int> phases() const {
    std::vector<int> found;
    for (int column = 0; column < columns(); ++column) {
      if (has_flags(column)) found.push_back(column);
    }
    return found;
  }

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
  void require_none_supplied() const {
    for (const int column : covariates) {
      if (term(column).source != Term::Source::supplied) continue;
      throw NodeError(0, "the model does not describe this covariate, so simulation needs its values",
                      column);
    }
  }

  /// Throws if a measurement could not be drawn.
  void require_drawn(int node, std::span<const double> row) const {
    for (const int column : covariates) {
      if (std::isnan(at(row, column)) && std::isnan(at(row, owner_of(column))))
        throw NodeError(node, kNoFallback, column);
    }
  }

  void set_generation(std::span<double> row, int depth) const {
    for (const int column : covariates) {
      if (term(column).source == Term::Source::generation) at(row, column) = term(column).apply(depth);
    }
  }

  /// The source of a term that follows from the cell's row or its mother's. That is empty at a root.
  double source_of(const Term& term, std::span<const double> row, std::span<const double> mother) const {
    if (term.source == Term::Source::column) return at(row, term.column);
    if (mother.empty()) return kMissing;
    const auto flags = mother.subspan(to_size(term.column + 1), to_size(flags_of(term.column)));
    return std::find(flags.begin(), flags.end(), 1) == flags.end() ? at(mother, term.column) : kMissing;
  }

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
            FunctionRef<void(std::span<double>)> sample) const {
    for (int round = 0; round <= last_round_; ++round) {
      const std::vector<double> before(row.begin(), round > 0 ? row.end() : row.begin());
      derive(row, mother);
      sample(row);
      for (int column = 0; round > 0 && column < columns(); ++column) {
        if (is_measurement(at(kinds, column)) && at(rounds_, column) < round)
          at(row, column) = at(before, column);
      }
    }
  }

  std::vector<ColumnKind> kinds;
  std::vector<ColumnRole> roles;
  std::vector<int> covariates;

 private:
  void order_draws() {
    rounds_.assign(kinds.size(), 0);
    for (bool changed = true; changed;) {
      changed = false;
      for (const int column : covariates) {
        const Term& own = term(column);
        if (own.source == Term::Source::supplied || own.source == Term::Source::generation) continue;
        if (own.column < 0 || own.column >= columns() ||
            (at(kinds, own.column) != ColumnKind::continuous && at(kinds, own.column) != ColumnKind::count)) {
          fail("emission: the term in column ", column, " reads column ", own.column,
               "; that must be a measured number");
        }
        int& round = at(rounds_, owner_of(column));
        if (own.source == Term::Source::mother || round > at(rounds_, own.column)) continue;
        round = at(rounds_, own.column) + 1;
        last_round_ = std::max(last_round_, round);
        changed = true;
        if (round > columns()) {
          throw NodeError(
              0,
              "by this term a measurement depends on itself; it can be given only its mother's value of that",
              column);
        }
      }
    }
  }

  std::vector<int> rounds_;  ///< by column: after those of the measurements that it is given
  int last_round_ = 0;
};

}  // namespace hmtree::detail
