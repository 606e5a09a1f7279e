// The cells of a regression in the order of the passes, and the weighted sums over them.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/math/column_scale.hpp"
#include "hmtree/regression/design_loops.hpp"

namespace hmtree::detail {

/// One state's law at the centre of the covariates, and its slopes.
template <class D>
struct Line {
  D law;
  std::vector<double> slopes;
};

/// The covariates are centred, so that a large offset costs no digits.
struct Design {
  /// `data` has the values, which are NaN in the cells that are not scored here, and then the covariates.
  Design(const BindingData& data, bool log_scale) : x(data.column(0)), y(x), peers(data.peers) {
    for (double& value : y) value = log_scale ? std::log(value) : value;
    for (int column = 1; column < data.observations.cols(); ++column) {
      Buffer& values = covariates.emplace_back(data.column(column));
      for (std::size_t i = 0; i < x.size(); ++i) values[i] = std::isnan(x[i]) ? kMissing : values[i];
      ColumnScale scale(values, data.peers);
      centres.push_back(scale.mean());
      units.push_back(scale.unit());
      for (double& value : values) value = unless_missing(value, value - centres.back());
    }
  }

  int terms() const { return count_of(covariates); }

  /// The sum of slope * covariate.
  double shift(std::span<const double> slopes, int position) const {
    return stretch({}, slopes, 0).shift<double>(position);
  }

  DesignStretch stretch(BlockRange block, std::span<const double> slopes, int states) const {
    return {block, y.data(), covariates.data(), slopes, states};
  }

  int product_count() const { return (terms() + 2) * (terms() + 3) / 2; }

  /// Entry (i, j) of what DesignLoops::add_products gave.
  static double product(const double* sums, int i, int j) {
    return sums[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  }

  Buffer x;
  Buffer y;                        ///< the family's working variable
  std::vector<signed char> kinds;  ///< by position, as the Sight numbers them; empty if all are exact
  std::vector<Buffer> covariates;  ///< 0 where x is missing
  std::vector<double> centres;
  std::vector<double> units;
  const Peers& peers;
};

}  // namespace hmtree::detail
