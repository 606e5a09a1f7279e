// The argument type of a parameter that has one value per state.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <initializer_list>
#include <utility>
#include <vector>

#include "hmtree/support/error.hpp"

namespace hmtree {

/// Converts from a list such as `{0, 3}`, a std::vector or any Eigen vector. Unlike a conversion to a
/// fixed-size Eigen vector, it keeps the length, so that a wrong one is an error in every build.
struct ByState {
  // NOLINTBEGIN: each converts by design
  /// From a list.
  ByState(std::initializer_list<double> list) : values(list) {}
  /// From a std::vector.
  ByState(std::vector<double> vector) : values(std::move(vector)) {}
  /// From a row or a column.
  template <class Derived>
  ByState(const Eigen::DenseBase<Derived>& vector) : values(static_cast<std::size_t>(vector.size())) {
    if (vector.rows() > 1 && vector.cols() > 1) {
      detail::fail("a parameter is ", vector.rows(), " x ", vector.cols(),
                   "; it must be a vector over the states");
    }
    const auto& evaluated = vector.eval();
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = evaluated.data()[i];
  }
  // NOLINTEND

  std::vector<double> values;  ///< by state
};

namespace detail {

inline Eigen::VectorXd to_eigen(const std::vector<double>& values) {
  Eigen::VectorXd vector(std::ssize(values));
  std::copy_n(values.data(), values.size(), vector.data());
  return vector;
}

}  // namespace detail

}  // namespace hmtree
