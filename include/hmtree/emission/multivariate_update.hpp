// The statistics and the M-step of one state of a multivariate Gaussian.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "hmtree/emission/bound/coordinates.hpp"
#include "hmtree/emission/bound/spread.hpp"
#include "hmtree/emission/multivariate_distribution.hpp"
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

  Number* data;
  int dimension;
};

/// The M-step, with a floor by each column's data_scale, and coordinates by its data_unit.
template <bool Diagonal>
class MultivariateUpdate {
 public:
  MultivariateUpdate() = default;
  MultivariateUpdate(Eigen::VectorXd scales, Eigen::VectorXd units)
      : scales_(std::move(scales)),
        units_(std::move(units)),

        work_(scales_.size(), scales_.size()),
        vectors_(scales_.size(), scales_.size()) {}

  void update(MultivariateDistribution& law, MultivariateSums<const double> sums) {
    if (Diagonal || is_far_from_partial_rows(sums)) {
      fit_each_component(law, sums);
      return;
    }
    for (int i = 0; i < dimension(); ++i) {
      const double shift = sums.residual(i) / sums.weight();
      law.mean[i] += shift;
      for (int j = 0; j <= i; ++j) {
        law.covariance(i, j) = law.covariance(j, i) =
            (sums.product(i, j) - shift * sums.residual(j)) / sums.weight();
      }
    }
    raise_to_floor(law.covariance);
  }

  /// The standard deviation along the narrowest direction.
  double least_spread(const Eigen::MatrixXd& covariance) {
    standardise(covariance);
    diagonalise(work_, vectors_);
    double least = kInfinity;
    for (int i = 0; i < dimension(); ++i) least = std::min(least, work_(i, i));
    return std::sqrt(std::max(least, 0.0));
  }

  int coordinate_count() const {
    return dimension() + (Diagonal ? dimension() : dimension() * (dimension() + 1) / 2);
  }

  void get_coordinates(const MultivariateDistribution& law, double* out) {
    work_ = law.covariance;
    eliminate(work_, dimension());
    each_coordinate(
        law, [&](double value, Range range, double scale) { *out++ = to_coordinate(value, range, scale); });
  }

  void set_coordinates(MultivariateDistribution& law, const double* in) {
    fill(work_, 0);
    each_coordinate(
        law, [&](double& value, Range range, double scale) { value = from_coordinate(*in++, range, scale); });
    multiply_by_transpose(work_, law.covariance);
    raise_to_floor(law.covariance);
  }

 private:
  int dimension() const { return static_cast<int>(scales_.size()); }

  /// The mean, and the Cholesky factor in work_.
  void each_coordinate(auto& law, auto visit) {
    for (int i = 0; i < dimension(); ++i) {
      visit(law.mean[i], Range::real, units_[i]);
      visit(work_(i, i), Range::positive, units_[i]);
      for (int j = 0; j < i && !Diagonal; ++j) visit(work_(i, j), Range::real, units_[i]);
    }
  }

  /// The variance of the observed values of component i.
  double own_variance(MultivariateSums<const double> sums, int i) const {
    const double shift = sums.observed(i, 1) / sums.observed(i, 0);
    return std::max(sums.observed(i, 2) / sums.observed(i, 0) - shift * shift,
                    std::pow(spread_floor(scales_[i]), 2));
  }

  /// The exact maximum among diagonal covariances.
  void fit_each_component(MultivariateDistribution& law, MultivariateSums<const double> sums) const {
    for (int i = 0; i < dimension(); ++i) {
      for (int j = 0; j < i; ++j) law.covariance(i, j) = law.covariance(j, i) = 0;
      if (sums.observed(i, 0) < kNegligibleWeight) continue;
      law.mean[i] += sums.observed(i, 1) / sums.observed(i, 0);
      law.covariance(i, i) = own_variance(sums, i);
    }
  }

  /// EM fills in missing components from the current law, and so only creeps away from a very bad one.
  /// The diagonal maximum is the better step when it gains much.
  bool is_far_from_partial_rows(MultivariateSums<const double> sums) const {
    double gain = -sums.log_likelihood();
    bool partial = false;
    for (int i = 0; i < dimension(); ++i) {
      partial = partial || sums.observed(i, 0) < (1 - 1e-9) * sums.weight();
      if (sums.observed(i, 0) < kNegligibleWeight) continue;
      gain -= sums.observed(i, 0) * (std::log(own_variance(sums, i)) / 2 + kLogSqrtTwoPi + 0.5);
    }
    return partial && gain > 2 * sums.weight();
  }

  /// The unit grows with a very wide component, so that the floor stays above the rounding of the matrix.
  double unit(const Eigen::MatrixXd& covariance, int i) const {
    return std::max(scales_[i], 1e-2 * std::sqrt(std::abs(covariance(i, i))));
  }

  void standardise(const Eigen::MatrixXd& covariance) {
    for (int i = 0; i < dimension(); ++i) {
      for (int j = 0; j <= i; ++j) {
        work_(i, j) = work_(j, i) = covariance(i, j) / unit(covariance, i) / unit(covariance, j);
      }
    }
  }

  /// Raising the eigenvalues that are below the floor gives the maximum subject to it.
  void raise_to_floor(Eigen::MatrixXd& covariance) {
    const double floor = spread_floor(1);
    standardise(covariance);
    for (int i = 0; i < dimension(); ++i) work_(i, i) -= floor * floor;
    if (eliminate(work_, dimension())) return;
    least_spread(covariance);
    for (int k = 0; k < dimension(); ++k) {
      const double spread = std::sqrt(std::max(work_(k, k), floor * floor));
      for (int i = 0; i < dimension(); ++i) vectors_(i, k) *= spread * unit(covariance, i);
    }
    multiply_by_transpose(vectors_, covariance);
  }

  Eigen::VectorXd scales_, units_;

  Eigen::MatrixXd work_;
  Eigen::MatrixXd vectors_;
};

}  // namespace hmtree::detail
