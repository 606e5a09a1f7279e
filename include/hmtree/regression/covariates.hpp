// Works out the covariates of a forest's cells.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "hmtree/model/column_plan.hpp"
#include "hmtree/model/model.hpp"

namespace hmtree {

/// The observations of an emission with covariates. `given` has its columns in their order, but of the
/// covariates only the supplied ones; the others, and the groups, are worked out here. The logarithm of what
/// is not positive is a NodeError.
template <Emission E>
Observations with_covariates(const E& emission, const Forest<>& forest, const Observations& given) {
  using namespace detail;
  const auto plan = ColumnPlan::of(emission);
  std::vector<int> copied;
  for (int column = 0; column < plan.columns(); ++column) {
    if (at(plan.kinds, column) != ColumnKind::covariate
            ? !plan.tells_group(column)
            : plan.term(column).source == Term::Source::supplied) {
      copied.push_back(column);
    }
  }
  check_observations(forest, given, count_of(copied));
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> all(forest.size(), plan.columns());
  const auto row_of = [&](int node) {
    return std::span(all.data() + node * all.cols(), to_size(all.cols()));
  };
  std::vector<double> mother;
  std::vector<int> depth(to_size(forest.size()));
  for (const int node : forest.top_down()) {
    const int parent = forest.parent(node);
    at(depth, node) = parent < 0 ? 0 : at(depth, parent) + 1;
    for (int i = 0; i < count_of(copied); ++i) all(node, at(copied, i)) = given(node, i);
    plan.list_ancestors(
        parent, forest.parents(), [&](int above, int column) { return all(above, column); }, mother);
    plan.set_group(row_of(node), forest.group(node));
    for (const int column : plan.covariates) {
      const Term& term = plan.term(column);
      if (term.source == Term::Source::group || term.source == Term::Source::product) continue;
      const double source = term.source == Term::Source::supplied ? all(node, column)
                            : term.source == Term::Source::generation
                                ? at(depth, node)
                                : plan.source_of(term, row_of(node), mother);
      all(node, column) = term.apply(source);
      const bool is_needed =
          !at(plan.roles, column).is_of_spread || !std::isnan(all(node, plan.owner_of(column)));
      if (is_needed && std::isnan(all(node, column)) && !std::isnan(source)) {
        refuse_value(node, source, "a term can take the logarithm only of what is positive", column);
      }
    }
    plan.derive(row_of(node), mother);
  }
  return all;
}

}  // namespace hmtree
