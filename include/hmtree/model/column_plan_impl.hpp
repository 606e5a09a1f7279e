// The order of the draws, and the covariates of one row.
#pragma once

#include "hmtree/model/column_plan.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<int> ColumnPlan::phases() const {
  std::vector<int> found;
  for (int column = 0; column < columns(); ++column) {
    if (has_flags(column)) found.push_back(column);
  }
  return found;
}

HMTREE_ENTRY void ColumnPlan::require_none_supplied() const {
  for (const int column : covariates) {
    if (term(column).source != Term::Source::supplied) continue;
    throw NodeError(0, "the model does not describe this covariate, so simulation needs its values", column);
  }
}

HMTREE_ENTRY void ColumnPlan::require_groups(int count) const {
  for (const int column : of_groups) {
    if (at(kinds, column) != ColumnKind::group) continue;
    const int own = at(roles, owner_of(column)).vitals->groups();
    if (own < count) fail("emission: it has rates for ", own, " groups, but there are ", count);
  }
}

HMTREE_ENTRY double ColumnPlan::product_of(int column, std::span<const double> row) const {
  if (term(column).factors.empty()) {
    throw NodeError(
        0, "to be simulated, a product with a measurement needs each of its factors as a term too", column);
  }
  double product = 1;
  for (const int factor : term(column).factors) product *= at(row, factor);
  return product;
}

HMTREE_ENTRY void ColumnPlan::require_drawn(int node, std::span<const double> row) const {
  for (const int column : covariates) {
    if (std::isnan(at(row, column)) && std::isnan(at(row, owner_of(column))))
      throw NodeError(node, at(roles, column).is_of_spread ? kNoSpread : kNoFallback, column);
  }
}

HMTREE_ENTRY double ColumnPlan::source_of(const Term& term, std::span<const double> row,
                                          std::span<const double> mother) const {
  const std::span<const double> cell =
      term.source == Term::Source::column
          ? row
          : mother.subspan(std::min(mother.size(), to_size(term.generations - 1) * kinds.size()));
  if (cell.empty()) return kMissing;
  const auto flags =
      cell.subspan(to_size(term.column + 1), to_size(term.takes_bounds ? 0 : flags_of(term.column)));
  return std::find(flags.begin(), flags.end(), 1) == flags.end() ? at(cell, term.column) : kMissing;
}

HMTREE_ENTRY void ColumnPlan::draw(std::span<double> row, std::span<const double> mother,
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

HMTREE_ENTRY void ColumnPlan::order_draws() {
  rounds_.assign(kinds.size(), 0);
  for (bool changed = true; changed;) {
    changed = false;
    for (const int column : covariates) {
      const Term& own = term(column);
      for (const int factor : own.factors) {
        if (factor > owner_of(column) && factor < columns() && at(kinds, factor) == ColumnKind::covariate &&
            owner_of(factor) == owner_of(column) && term(factor).source != Term::Source::product)
          continue;
        fail("emission: the product in column ", column, " reads column ", factor,
             "; that must be another term of its measurement, and no product");
      }
      if (own.source != Term::Source::column && own.source != Term::Source::mother) continue;
      if (own.column < 0 || own.column >= columns() ||
          (at(kinds, own.column) != ColumnKind::continuous && at(kinds, own.column) != ColumnKind::count)) {
        fail("emission: the term in column ", column, " reads column ", own.column,
             "; that must be a measured number");
      }
      constexpr int kMostGenerations = 100;
      if (own.generations < 1 || own.generations > kMostGenerations) {
        throw NodeError(
            0,
            concat("it goes up ", own.generations, " generations; that must be from 1 to ", kMostGenerations),
            column);
      }
      if (own.source == Term::Source::mother) reach_ = std::max(reach_, own.generations);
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

}  // namespace hmtree::detail
