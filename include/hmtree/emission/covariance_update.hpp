// The statistics and the M-step of one state of a multivariate Gaussian with a full covariance.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/multivariate_normal.hpp"
#include "hmtree/math/probability.hpp"

namespace hmtree::detail {

/// Names the parts of one state's weighted sums. Residuals are taken from the current mean.
template <class Number>
struct MultivariateSums {
  static int count(int dimension) { return 2 + 4 * dimension + dimension * (dimension + 1) / 2; }

  Number& weight() const { return data[0]; }
  Number& log_likelihood() const { return data[1]; }
  /// The sum of residual^power, for powers 0 to 2, over the rows that have component i.
  Number& observed(int i, int power) const { return data[2 + 4 * i + power]; }
  /// Over all rows, with expectations in place of what is missing; j <= i.
  Number& residual(int i) const { return data[2 + 4 * i + 3]; }
  Number& product(int i, int j) const { return data[2 + 4 * dimension + i * (i + 1) / 2 + j]; }

  void add(const MultivariateDistribution& law, Marginal& marginal, const double* row, double share) const {
    weight() += share;
    log_likelihood() += share * marginal.log_density(law, row);
    const Eigen::VectorXd& expected = marginal.expected_residual();
    for (int i = 0; i < dimension; ++i) {
      const double weighted = share * expected[i];
      residual(i) += weighted;
      for (int j = 0; j <= i; ++j) product(i, j) += weighted * expected[j];
      if (std::isnan(row[i])) continue;
      observed(i, 0) += share;
      observed(i, 1) += weighted;
      observed(i, 2) += weighted * expected[i];
    }
    marginal.each_conditional_covariance([&](int i, int j, double value) { product(i, j) += share * value; });
  }

  Number* data;
  int dimension;
};

class CovarianceUpdate {
 public:
  /// One scale for each component.
  explicit CovarianceUpdate(std::vector<ColumnScale> scales)
      : scales_(std::move(scales)), floors_(dimension()), work_(dimension(), dimension()), vectors_(work_) {}

  void update(MultivariateDistribution& law, MultivariateSums<const double> sums) {
    if (is_far_from_partial_rows(law, sums)) return fit_each_component(law, sums);
    for (int i = 0; i < dimension(); ++i) {
      const double shift = sums.residual(i) / sums.weight();
      law.mean[i] += shift;
      for (int j = 0; j <= i; ++j) {
        law.covariance(i, j) = law.covariance(j, i) =
            (sums.product(i, j) - shift * sums.residual(j)) / sums.weight();
      }
      law.covariance(i, i) = std::max(law.covariance(i, i), 1e-15 * shift * shift);  // at least its rounding
    }
    raise_to_floor(law);
  }

  /// In one component, or along any direction.
  bool is_collapsed(const MultivariateDistribution& law, double weight) {
    bool collapsed = !is_wider_than_floor(law, 1.02);
    for (int i = 0; i < dimension(); ++i) {
      collapsed =
          at(scales_, i).is_collapsed(law.mean[i], std::sqrt(law.covariance(i, i)), weight) || collapsed;
    }
    return collapsed;
  }

  /// The mean, and the Cholesky factor.
  void visit_coordinates(MultivariateDistribution& law, FunctionRef<void(double&)> visit) {
    work_ = law.covariance;
    eliminate(work_, dimension());
    for (int i = 0; i < dimension(); ++i) {
      const double unit = at(scales_, i).unit();
      visit_coordinate(law.mean[i], Range::real, unit, visit);
      visit_coordinate(work_(i, i), Range::positive, unit, visit);
      for (int j = 0; j < i; ++j) {
        visit_coordinate(work_(i, j), Range::real, unit, visit);
        work_(j, i) = 0;
      }
    }
    multiply_by_transpose(work_, law.covariance);
    raise_to_floor(law);
  }

 private:
  int dimension() const { return count_of(scales_); }

  /// The mean and variance of the observed values of component i.
  Moments own_moments(const MultivariateDistribution& law, MultivariateSums<const double> sums, int i) {
    const double shift = sums.observed(i, 1) / sums.observed(i, 0);
    const double variance =
        std::max(sums.observed(i, 2) / sums.observed(i, 0) - shift * shift, 1e-15 * shift * shift);
    const double floor = at(scales_, i).floor(law.mean[i] + shift, std::sqrt(variance));
    return {law.mean[i] + shift, std::max(variance, floor * floor)};
  }

  /// The exact maximum among diagonal covariances.
  void fit_each_component(MultivariateDistribution& law, MultivariateSums<const double> sums) {
    for (int i = 0; i < dimension(); ++i) {
      for (int j = 0; j < i; ++j) law.covariance(i, j) = law.covariance(j, i) = 0;
      if (sums.observed(i, 0) < kNegligibleWeight) continue;
      const Moments own = own_moments(law, sums, i);
      law.mean[i] = own.mean;
      law.covariance(i, i) = own.variance;
    }
  }

  /// EM fills in missing components from the current law, and so only creeps away from a very bad one.
  /// The diagonal maximum is the better step when it gains much.
  bool is_far_from_partial_rows(const MultivariateDistribution& law, MultivariateSums<const double> sums) {
    double gain = -sums.log_likelihood();
    bool partial = false;
    for (int i = 0; i < dimension(); ++i) {
      partial = partial || sums.observed(i, 0) < (1 - 1e-9) * sums.weight();
      if (sums.observed(i, 0) < kNegligibleWeight) continue;
      gain -= sums.observed(i, 0) * (std::log(own_moments(law, sums, i).variance) / 2 + kLogSqrtTwoPi + 0.5);
    }
    return partial && gain > 2 * sums.weight();
  }

  /// Puts the covariance in work_, in units of each component's floor. That is at least a small share of the
  /// component's own spread, which keeps it above the rounding of the matrix.
  void standardise(const MultivariateDistribution& law) {
    for (int i = 0; i < dimension(); ++i) {
      const double spread = std::sqrt(law.covariance(i, i));
      floors_[i] = std::max(at(scales_, i).floor(law.mean[i], spread), 1e-5 * spread);
      for (int j = 0; j <= i; ++j) work_(i, j) = work_(j, i) = law.covariance(i, j) / floors_[i] / floors_[j];
    }
  }

  /// Whether every variance exceeds the floor's by this factor.
  bool is_wider_than_floor(const MultivariateDistribution& law, double factor) {
    standardise(law);
    for (int i = 0; i < dimension(); ++i) work_(i, i) -= factor;
    return eliminate(work_, dimension());
  }

  /// Raising the eigenvalues that are below the floor gives the maximum subject to it.
  void raise_to_floor(MultivariateDistribution& law) {
    if (is_wider_than_floor(law, 1)) return;
    standardise(law);
    diagonalise(work_, vectors_);
    for (int k = 0; k < dimension(); ++k) {
      for (int i = 0; i < dimension(); ++i)
        vectors_(i, k) *= std::sqrt(std::max(work_(k, k), 1.0)) * floors_[i];
    }
    multiply_by_transpose(vectors_, law.covariance);
  }

  std::vector<ColumnScale> scales_;
  Eigen::VectorXd floors_;
  Eigen::MatrixXd work_;
  Eigen::MatrixXd vectors_;
};

}  // namespace hmtree::detail
