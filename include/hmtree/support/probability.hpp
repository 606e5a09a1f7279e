// Rows of probabilities: checking and normalising.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <string>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail {

/// How far from 1 a sum of probabilities may be.
inline constexpr double kSumTolerance = 1e-8;

/// Throws unless value_of(0), ..., value_of(count - 1) is a probability law.
template <class F>
void check_law(const std::string& name, Eigen::Index count, F value_of) {
  double sum = 0;
  for (Eigen::Index i = 0; i < count; ++i) {
    const double value = value_of(i);
    if (!(value >= 0)) fail(name, ": entry ", i, " is ", value, "; a probability must be from 0 to 1");
    sum += value;
  }
  if (!(std::abs(sum - 1) <= kSumTolerance)) {
    fail(name, " sums to ", std::round(sum * 1e12) / 1e12, "; probabilities must sum to 1");
  }
}

inline void check_rows(const std::string& name, const Eigen::MatrixXd& table) {
  for (Eigen::Index row = 0; row < table.rows(); ++row) {
    check_law(concat(name, '[', row, ']'), table.cols(), [&](Eigen::Index i) { return table(row, i); });
  }
}

/// Makes `law` proportional to `counts`, unless they are too small to tell from nothing.
template <class Counts, class Law>
void normalise_into(const Counts& counts, Law&& law) {
  double total = 0;
  for (Eigen::Index i = 0; i < counts.size(); ++i) total += counts(i);
  for (Eigen::Index i = 0; total > kNegligibleWeight && i < counts.size(); ++i) law(i) = counts(i) / total;
}

}  // namespace hmtree::detail
