// Tables of probabilities. Plain loops: each kind of Eigen expression adds to every user's compile time.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail {

/// How far from 1 a sum of probabilities may be.
inline constexpr double kSumTolerance = 1e-8;

/// Throws unless these `count` values, which lie `stride` apart, are a probability law.
inline void check_law(const std::string& name, const double* values, Eigen::Index count,
                      Eigen::Index stride = 1) {
  double sum = 0;
  for (Eigen::Index i = 0; i < count; ++i) {
    const double value = values[i * stride];
    if (!(value >= 0)) fail(name, ": entry ", i, " is ", value, "; a probability must be from 0 to 1");
    sum += value;
  }
  if (!(std::abs(sum - 1) <= kSumTolerance)) {
    fail(name, " sums to ", std::round(sum * 1e12) / 1e12, "; probabilities must sum to 1");
  }
}

inline void check_rows(const std::string& name, const Eigen::MatrixXd& table) {
  for (Eigen::Index row = 0; row < table.rows(); ++row) {
    check_law(concat(name, '[', row, ']'), table.data() + row, table.cols(), table.rows());
  }
}

/// Makes `law` proportional to `counts`, unless they are too small to tell from nothing.
inline void normalise_into(const double* counts, double* law, Eigen::Index count, Eigen::Index stride = 1) {
  double total = 0;
  for (Eigen::Index i = 0; i < count; ++i) total += counts[i * stride];
  for (Eigen::Index i = 0; total > kNegligibleWeight && i < count; ++i) {
    law[i * stride] = counts[i * stride] / total;
  }
}

inline void normalise_rows(const Eigen::MatrixXd& counts, Eigen::MatrixXd& table) {
  for (Eigen::Index row = 0; row < table.rows(); ++row) {
    normalise_into(counts.data() + row, table.data() + row, table.cols(), table.rows());
  }
}

inline int count_positive(const double* values, Eigen::Index size) {
  int count = 0;
  for (Eigen::Index i = 0; i < size; ++i) count += values[i] > 0 ? 1 : 0;
  return count;
}

inline void fill(Eigen::MatrixXd& table, double value) { std::fill_n(table.data(), table.size(), value); }

inline Eigen::MatrixXd constant_table(Eigen::Index rows, Eigen::Index columns, double value) {
  Eigen::MatrixXd table(rows, columns);
  fill(table, value);
  return table;
}

}  // namespace hmtree::detail
