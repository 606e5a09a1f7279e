// Binds a regression to its data, whatever its family.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/regression/cell_likelihood.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// In state s, the sum over j of slopes(s, j) * (covariate j - origins[j]) shifts the law.
struct Slopes {
  Eigen::MatrixXd values;
  std::vector<double> origins;
  bool are_shared = false;
  int of_groups = 0;  ///< how many of the last terms are the groups', whose slopes are always shared
};

/// What acts alike on the base and the fallback.
struct Grading {
  std::vector<double> loadings = {};        ///< by state; none if the law ignores the trait
  std::vector<double> spread_slopes = {};   ///< by term of the spread
  std::vector<double> spread_origins = {};  ///< likewise

  bool is_empty() const { return loadings.empty() && spread_slopes.empty(); }
};

struct RegressionParts {
  Slopes& slopes;
  Grading& grading;
  int first_covariate;                                                 ///< a column of the emission
  std::vector<int> kinds;                                              ///< of censoring, by node
  std::vector<LawPointer> laws = {};                                   ///< by state
  std::vector<bool> have_slopes = {};                                  ///< by term
  FunctionRef<BindingPointer(const BindingData&)> bind_fallback = {};  ///< if there is one
  std::vector<LawPointer> fallback_laws = {};                          ///< likewise
};

/// The column of the first covariate that a cell with a value lacks, or -1.
inline int lacked_covariate(const Observations& data, int node, int first_covariate, int count) {
  for (int column = first_covariate; column < first_covariate + count && !std::isnan(data(node)); ++column) {
    if (std::isnan(data(node, column))) return column;
  }
  return -1;
}

/// What rounding took from the square of another of a cell's covariates. Far from 0, that is all of its
/// curvature.
inline double lost_from_square(double square, std::span<const double> covariates) {
  for (const double root : covariates) {
    if (root * root == square && square < kInfinity) return std::fma(root, root, -square);
  }
  return 0;
}

/// The sum of slope(j) * (covariate j - its origin). NaN if one is missing.
inline double shift_by(std::span<const double> covariates, std::span<const double> origins,
                       FunctionRef<double(int)> slope) {
  double sum = 0;
  for (int j = 0; j < count_of(covariates); ++j)
    sum += slope(j) * (at(covariates, j) - at(origins, j) + lost_from_square(at(covariates, j), covariates));
  return sum;
}

inline void append_parameters(std::vector<Parameter>& all, const Grading& grading) {
  for (int s = 0; const double own : grading.loadings) all.push_back({concat("loading[", s++, ']'), own, 0});
  for (int j = 0; const double own : grading.spread_slopes)
    all.push_back({concat("spread.slopes[", j++, ']'), own, 0});
}

/// Throws unless it suits so many states, and terms of the spread.
HMTREE_ENTRY void check_grading(const Grading& grading, int states, int terms);

HMTREE_ENTRY BindingPointer bind_regression(const RegressionParts& parts, const BindingData& data);

}  // namespace hmtree::detail
