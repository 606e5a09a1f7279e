// Shares the cells of a regression between its slopes and its fallback.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "hmtree/emission/censored.hpp"
#include "hmtree/model/column_plan.hpp"
#include "hmtree/regression/slope_binding.hpp"

namespace hmtree::detail {

/// The Sight of a family whose values are all exact.
struct FullSight {
  static constexpr int kKinds = 0;

  static int kind_of(std::span<const double> /*row*/) { return -1; }
  static bool is_bound(int /*kind*/) { return false; }
  static const char* broken_rule(int /*kind*/, double /*x*/) { return nullptr; }
  static void with_scores(const auto& /*law*/, auto /*use*/) {}
  static void with_expansions(const auto& /*law*/, auto /*use*/) {}
};

auto sight_of(const auto& emission) {
  if constexpr (requires { emission.sight(); }) {
    return emission.sight();
  } else {
    return FullSight();
  }
}

/// The column of the first covariate that a cell with a value lacks, or -1.
inline int lacked_covariate(const Observations& data, int node, int first_covariate) {
  for (int column = first_covariate; column < data.cols() && !std::isnan(data(node)); ++column) {
    if (std::isnan(data(node, column))) return column;
  }
  return -1;
}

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
  template <class E>
  RegressionBinding(E& base, Slopes& slopes, std::optional<E>& fallback, const BindingData& data) {
    using Sight = decltype(sight_of(base));
    const Observations& all = data.observations;
    const int first = base.columns();
    std::vector<double> complete(to_size(all.rows()), kMissing);
    std::vector<double> lacking = complete;
    const std::vector<int> kinds = checked_kinds<Sight>(base[0], all.middle_cols(0, first));
    for (int node = 0; node < all.rows(); ++node) {
      for (int column = first; column < all.cols(); ++column) {
        if (std::isinf(all(node, column))) refuse_value(node, all(node, column), kFiniteRule, column);
      }
      const int lacked = lacked_covariate(all, node, first);
      if (lacked >= 0 && !fallback) throw NodeError(node, kNoFallback, lacked);
      if (at(kinds, node) != kUninformative) at(lacked < 0 ? complete : lacking, node) = all(node);
    }
    const auto beside = [&](std::vector<double>& values, int from, int count) {
      Observations own(std::move(values));
      own.append(all.middle_cols(from, count));
      return data.with(own);
    };
    slopes_ = add(new SlopeBinding<E, Sight>(base, slopes, sight_of(base),
                                             beside(complete, first, all.cols() - first), kinds, first));
    if (!fallback) return;
    BindingData rest = beside(lacking, 1, first - 1);
    if (data.fitting)
      rest.least_spread =
          least_fallback_spread(data, rest, OnLogScale<std::remove_cvref_t<decltype(base[0])>>);
    add(bind_emission(*fallback, rest).release());
  }

  /// A state need not have cells in the fallback.
  std::vector<Warning> warnings(std::span<const double> statistics) override {
    std::vector<Warning> found = slopes_->warnings(share_of(0, statistics));
    for (const Warning& warning : PartsBinding::warnings(statistics)) {
      if (warning.kind == Warning::Kind::collapsed && !has_collapsed(found)) found.push_back(warning);
    }
    return found;
  }

 private:
  Binding* slopes_;
};

}  // namespace hmtree::detail
