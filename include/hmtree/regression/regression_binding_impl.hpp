// Shares the cells of a regression between its slopes and its fallback.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hmtree/emission/parts_binding.hpp"
#include "hmtree/model/column_plan.hpp"
#include "hmtree/regression/graded_binding.hpp"
#include "hmtree/regression/slope_solver.hpp"

namespace hmtree::detail {

/// Few cells may lack a covariate, such as the root of a single tree, and a state of the fallback would
/// collapse onto one. So none is narrower than the median gap between their values, or with a single value
/// than the column.
inline double least_fallback_spread(const BindingData& all, const BindingData& lacking, bool log_scale) {
  const auto working_values = [&](const BindingData& data) {
    Buffer values = data.column(0);
    for (double& x : values) x = !log_scale ? x : x > 0 ? std::log(x) : kMissing;
    return values;
  };
  std::vector<double> gaps = distinct_values(working_values(lacking), all.peers);
  if (gaps.size() < 2) return ColumnScale(working_values(all), all.peers).unit();
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  std::sort(gaps.begin() + 1, gaps.end());
  return gaps[gaps.size() / 2];
}

class RegressionBinding final : public PartsBinding {
 public:
  RegressionBinding(const RegressionParts& parts, const BindingData& data) {
    const Observations& all = data.observations;
    const int first = parts.first_covariate;
    const int terms = static_cast<int>(parts.slopes.values.cols());
    const LawTraits& traits = parts.laws[0]->traits;
    std::vector<double> complete(to_size(all.rows()), kMissing);
    std::vector<double> lacking = complete;
    std::vector<double> either = complete;
    for (int node = 0; node < all.rows(); ++node) {
      for (int column = first; column < all.cols(); ++column) {
        if (std::isinf(all(node, column))) refuse_value(node, all(node, column), kFiniteRule, column);
      }
      if (const int lacked = lacked_covariate(all, node, first + terms, all.cols() - first - terms);
          lacked >= 0)
        throw NodeError(node, kNoSpread, lacked);
      const int lacked = lacked_covariate(all, node, first, terms);
      if (lacked >= 0 && !parts.bind_fallback) throw NodeError(node, kNoFallback, lacked);
      if (at(parts.kinds, node) != kUninformative)
        at(either, node) = at(lacked < 0 ? complete : lacking, node) = all(node);
    }
    const auto beside = [&](std::vector<double>& values, int from, int count) {
      Observations own(std::move(values));
      if (count > 0) own.append(all.middle_cols(from, count));
      return data.with(own);
    };
    std::vector<BindingData> cells{beside(complete, first, terms)};
    if (parts.bind_fallback) {
      cells.push_back(beside(lacking, 1, parts.grading.is_empty() ? first - 1 : 0));
      if (data.fitting) cells[1].least_spread = least_fallback_spread(data, cells[1], traits.log_scale);
    }
    if (!parts.grading.is_empty()) {
      const bool has_terms = all.cols() > first;
      slopes_ = add(new GradedBinding(parts, cells, beside(either, first + terms, all.cols() - first - terms),
                                      has_terms ? nullptr : parts.laws[0]->bind_levels(data)));
      return;
    }
    slopes_ = add(traits.is_least_squares ? new LeastSquaresBinding(parts, cells[0])
                                          : new SlopeSolver(parts, cells[0]));
    if (parts.bind_fallback) add(parts.bind_fallback(cells[1]).release());
  }

  /// A state need not have cells in the fallback.
  std::vector<Warning> warnings(std::span<const double> statistics) override {
    std::vector<Warning> found = slopes_->warnings(share_of(0, statistics));
    if (statistic_count() == slopes_->statistic_count()) return found;
    for (const Warning& warning : PartsBinding::warnings(statistics)) {
      if (warning.kind == Warning::Kind::collapsed && !has_collapsed(found)) found.push_back(warning);
    }
    return found;
  }

 private:
  Binding* slopes_;
};

HMTREE_ENTRY void check_grading(const Grading& grading, int states, int terms) {
  if (!grading.loadings.empty() && count_of(grading.loadings) != states)
    fail("emission: loading has ", grading.loadings.size(), " entries; it needs one for each of the ", states,
         " states");
  if (count_of(grading.spread_slopes) != terms || count_of(grading.spread_origins) != terms) {
    fail("emission: spread has ", grading.spread_slopes.size(), " slopes and ", grading.spread_origins.size(),
         " origins; it needs one of each for each of its ", terms, " terms");
  }
  for (int s = 0; s < count_of(grading.loadings); ++s)
    check_parameter("loading", s, at(grading.loadings, s), Range::real);
  for (int j = 0; j < terms; ++j) {
    check_parameter("spread.slopes", j, at(grading.spread_slopes, j), Range::real);
    check_parameter("spread.origins", j, at(grading.spread_origins, j), Range::real);
  }
}

HMTREE_ENTRY BindingPointer bind_regression(const RegressionParts& parts, const BindingData& data) {
  return BindingPointer(new RegressionBinding(parts, data));
}

}  // namespace hmtree::detail
