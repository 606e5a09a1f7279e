// A multivariate normal law, seen through the components of a row that are not missing.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <vector>

#include "hmtree/math/special.hpp"
#include "hmtree/math/symmetric_matrix.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

struct MultivariateDistribution {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;
};

/// With the observed components first, eliminating them from the covariance gives their own Cholesky factor,
/// the regression of the missing ones on them, and the conditional covariance of the missing ones.
class Marginal {
 public:
  explicit Marginal(int dimension)
      : order_(to_size(dimension)), factor_(dimension, dimension), scores_(dimension), residual_(dimension) {}

  /// Prepares for rows whose missing components are those of `row`.
  void factorise(const MultivariateDistribution& law, const double* row) {
    observed_ = 0;
    for (int i = 0, last = dimension(); i < dimension(); ++i) {
      at(order_, std::isnan(row[i]) ? --last : observed_++) = i;
    }
    for (int j = 0; j < dimension(); ++j) {
      for (int i = j; i < dimension(); ++i) factor_(i, j) = law.covariance(at(order_, i), at(order_, j));
    }
    log_peak_ = eliminate(factor_, observed_) ? 0 : kMissing;
    for (int k = 0; k < observed_; ++k) log_peak_ -= std::log(factor_(k, k)) + kLogSqrtTwoPi;
  }

  double log_density(const MultivariateDistribution& law, const double* row) {
    double distance = 0;
    for (int k = 0; k < observed_; ++k) {
      const int i = at(order_, k);
      residual_[i] = row[i] - law.mean[i];
      scores_[k] = (residual_[i] - regression(k, k)) / factor_(k, k);
      distance += scores_[k] * scores_[k];
    }
    return log_peak_ - distance / 2;
  }

  /// E[x - mean | observed components], for the row last given to log_density.
  const Eigen::VectorXd& expected_residual() {
    for (int k = observed_; k < dimension(); ++k) residual_[at(order_, k)] = regression(k, observed_);
    return residual_;
  }

  /// Calls visit(i, j, Cov[x_i, x_j | observed components]) for the missing components i >= j.
  void each_conditional_covariance(auto visit) const {
    for (int b = observed_; b < dimension(); ++b) {
      for (int a = b; a < dimension(); ++a) visit(at(order_, b), at(order_, a), factor_(a, b));
    }
  }

 private:
  int dimension() const { return count_of(order_); }

  /// The part of component k that the first `count` scores explain.
  double regression(int k, int count) const {
    double sum = 0;
    for (int j = 0; j < count; ++j) sum += factor_(k, j) * scores_[j];
    return sum;
  }

  std::vector<int> order_;  ///< the observed components ascending, then the missing ones descending
  int observed_ = 0;
  Eigen::MatrixXd factor_;
  Eigen::VectorXd scores_;
  Eigen::VectorXd residual_;
  double log_peak_ = 0;
};

}  // namespace hmtree::detail
