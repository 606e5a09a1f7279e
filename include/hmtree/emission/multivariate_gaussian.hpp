// The multivariate Gaussian emission.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "hmtree/emission/multivariate_binding.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree {

/// The most columns of one multivariate Gaussian.
inline constexpr int kMaxComponents = 1000;

/// Whether the components of a multivariate Gaussian may be correlated within a state.
enum class Covariance { full, diagonal };

/// Several columns, jointly normal in each state. Missing components of a row are marginalised.
template <int N = Eigen::Dynamic, Covariance Form = Covariance::full>
class MultivariateGaussian {
 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = N;
  /// The number of columns is set at run time.
  static constexpr int kColumns = Eigen::Dynamic;
  /// Its name in the tool and the model file.
  static constexpr std::string_view kName = "multivariate_gaussian";

  /// `mean` has a row per state. Each state's covariance must be symmetric and positive definite.
  MultivariateGaussian(const Eigen::MatrixXd& mean, const std::vector<Eigen::MatrixXd>& covariance) {
    check_shape(mean.rows(), mean.cols());
    if (std::ssize(covariance) != mean.rows()) {
      detail::fail("multivariate_gaussian: ", mean.rows(), " means and ", covariance.size(),
                   " covariances; each needs one per state");
    }
    for (int state = 0; state < mean.rows(); ++state) {
      distributions_.push_back({mean.row(state).transpose(), detail::at(covariance, state)});
      check_state(state);
    }
  }

  /// Placeholder parameters over all the columns of `data`, for `fit` to replace.
  static MultivariateGaussian blank(int states, const Observations& data) {
    check_shape(states, data.cols());
    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(data.cols(), data.cols());
    return {Eigen::MatrixXd::Zero(states, data.cols()), std::vector(detail::to_size(states), identity)};
  }

  /// Whether every covariance is diagonal, and stays so in a fit.
  static constexpr bool is_diagonal() { return Form == Covariance::diagonal; }
  /// The number of hidden states.
  int states() const { return detail::count_of(distributions_); }
  /// The number of components.
  int columns() const { return static_cast<int>(distributions_[0].mean.size()); }
  /// What a column holds.
  ColumnKind column_kind(int /*column*/) const { return ColumnKind::continuous; }

  /// The `mean` and `covariance` of one state.
  const detail::MultivariateDistribution& operator[](int state) const {
    return detail::at(distributions_, state);
  }
  /// The same, to change.
  detail::MultivariateDistribution& operator[](int state) { return detail::at(distributions_, state); }

  /// A row per state.
  Eigen::MatrixXd mean() const {
    Eigen::MatrixXd rows(states(), columns());
    for (int state = 0; state < states(); ++state) rows.row(state) = (*this)[state].mean;
    return rows;
  }

  /// A matrix per state.
  std::vector<Eigen::MatrixXd> covariance() const {
    std::vector<Eigen::MatrixXd> all;
    all.reserve(distributions_.size());
    for (const detail::MultivariateDistribution& law : distributions_) all.push_back(law.covariance);
    return all;
  }

  /// log b(row | state), over the components that are not missing.
  double log_density(int state, std::span<const double> row) const {
    if constexpr (is_diagonal()) {
      double sum = 0;
      for (int i = 0; i < columns(); ++i) {
        if (!std::isnan(detail::at(row, i))) sum += component(state, i).log_density(detail::at(row, i));
      }
      return sum;
    }
    detail::Marginal marginal(columns());
    marginal.factorise((*this)[state], row.data());
    return marginal.log_density((*this)[state], row.data());
  }

  /// Draws a row.
  void sample(int state, Random& random, std::span<double> row) const {
    if constexpr (is_diagonal()) {
      for (int i = 0; i < columns(); ++i) detail::at(row, i) = component(state, i).sample(random);
      return;
    }
    Eigen::MatrixXd factor = (*this)[state].covariance;
    detail::eliminate(factor, columns());
    for (int i = 0; i < columns(); ++i) detail::at(row, i) = (*this)[state].mean[i];
    for (int j = 0; j < columns(); ++j) {
      const double score = random.normal();
      for (int i = j; i < columns(); ++i) detail::at(row, i) += factor(i, j) * score;
    }
  }

  /// The mean and variance of one component.
  Moments moments(int state, int column) const {
    return {(*this)[state].mean[column], (*this)[state].covariance(column, column)};
  }

  /// State by state: the mean, then the upper triangle of the covariance, or its diagonal.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all;
    for (int state = 0; state < states(); ++state) {
      const auto& [mean, covariance] = (*this)[state];
      for (int i = 0; i < columns(); ++i) {
        all.push_back({detail::concat("mean[", state, "][", i, ']'), mean[i], 0});
      }
      for (int i = 0; i < columns(); ++i) {
        for (int j = i; j < (is_diagonal() ? i + 1 : columns()); ++j) {
          all.push_back(
              {entry_name(state, i, j), covariance(i, j), 0, i == j ? Range::positive : Range::real});
        }
      }
    }
    return all;
  }

  /// The number of parameters that a fit chooses.
  int free_parameters() const { return detail::count_of(parameters()); }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { detail::reorder(distributions_, order); }

  /// The same emission with a run-time state count.
  MultivariateGaussian<Eigen::Dynamic, Form> with_dynamic_states() const { return {mean(), covariance()}; }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    using Law = detail::MultivariateDistribution;
    using Own =
        std::conditional_t<is_diagonal(), detail::DiagonalBinding<Law>, detail::FullCovarianceBinding<Law>>;
    return detail::BindingPointer(new Own(distributions_, data));
  }

 private:
  detail::GaussianDistribution component(int state, int i) const {
    return {(*this)[state].mean[i], std::sqrt((*this)[state].covariance(i, i))};
  }

  static std::string entry_name(int state, int i, int j) {
    return detail::concat("covariance[", state, "][", i, "][", j, ']');
  }

  static void check_shape(Eigen::Index states, Eigen::Index components) {
    detail::checked_states(states, N, "emission");
    if (components < 1 || components > kMaxComponents) {
      detail::fail("multivariate_gaussian: ", components, " columns; there must be from 1 to ",
                   kMaxComponents);
    }
  }

  void check_state(int state) const {
    const auto& [mean, covariance] = (*this)[state];
    if (covariance.rows() != columns() || covariance.cols() != columns()) {
      detail::fail("emission: covariance[", state, "] is ", covariance.rows(), " x ", covariance.cols(),
                   "; it must be ", columns(), " x ", columns(), ", like the mean");
    }
    for (int i = 0; i < columns(); ++i) {
      detail::check_parameter(detail::concat("mean[", state, ']').c_str(), i, mean[i], Range::real);
      for (int j = 0; j < columns(); ++j) {
        const char* rule = broken_rule(covariance, i, j);
        if (rule != nullptr) {
          detail::fail("emission: ", entry_name(state, i, j), " is ", covariance(i, j), "; ", rule);
        }
      }
    }
    Eigen::MatrixXd factor = covariance;
    if (!detail::eliminate(factor, columns())) {
      detail::fail("emission: covariance[", state,
                   "] is singular or indefinite; it must be positive definite");
    }
  }

  static const char* broken_rule(const Eigen::MatrixXd& m, int i, int j) {
    if (!std::isfinite(m(i, j))) return "it must be finite";
    if (i == j) return m(i, i) > 0 ? nullptr : "a variance must be positive";
    if (is_diagonal() && m(i, j) != 0) return "it must be 0 in a diagonal covariance";
    const bool asymmetric = std::abs(m(i, j) - m(j, i)) > 1e-9 * std::sqrt(m(i, i)) * std::sqrt(m(j, j));
    return asymmetric ? "a covariance must be symmetric" : nullptr;
  }

  std::vector<detail::MultivariateDistribution> distributions_;
};

}  // namespace hmtree
