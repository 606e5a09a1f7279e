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

HMTREE_ENTRY void ColumnPlan::require_drawn(int node, std::span<const double> row) const {
  for (const int column : covariates) {
    if (std::isnan(at(row, column)) && std::isnan(at(row, owner_of(column))))
      throw NodeError(node, kNoFallback, column);
  }
}

HMTREE_ENTRY double ColumnPlan::source_of(const Term& term, std::span<const double> row,
                                          std::span<const double> mother) const {
  if (term.source == Term::Source::column) return at(row, term.column);
  if (mother.empty()) return kMissing;
  const auto flags = mother.subspan(to_size(term.column + 1), to_size(flags_of(term.column)));
  return std::find(flags.begin(), flags.end(), 1) == flags.end() ? at(mother, term.column) : kMissing;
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

}  // namespace hmtree::detail
