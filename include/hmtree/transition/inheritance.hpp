// What a transition says about inheritance.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/support/by_state.hpp"
#include "hmtree/transition/child_matrix.hpp"
#include "hmtree/transition/concepts.hpp"

namespace hmtree {
namespace detail {

inline Eigen::MatrixXd mean_child_matrix(const FamilyLaw& law, int children) {
  Eigen::MatrixXd mean = constant_table(law.states(), law.states(), 0);
  for (int slot = 0; slot < std::max(children, 1); ++slot) {
    const Eigen::MatrixXd own = child_matrix(law, children, slot);
    for (Eigen::Index i = 0; i < own.size(); ++i) mean(i) += own(i) / children;
  }
  return mean;
}

/// The limit of ((I + matrix) / 2)^k. Staying put half the time removes cycles and keeps the stationary laws.
/// A template only so that programs which do not use it need not compile the product.
template <class Matrix>
Matrix long_run(Matrix matrix) {
  constexpr int kSquarings = 64;
  for (Eigen::Index s = 0; s < matrix.rows(); ++s) matrix(s, s) += 1;
  for (int step = 0; step < kSquarings; ++step) {
    normalise_rows(matrix.lazyProduct(matrix), matrix);
  }
  return matrix;
}

}  // namespace detail

/// `children`, or if that is 0 the size of a usual family: that of a coupled or symmetric tensor, or else 2.
/// Throws if the transition allows no such family.
template <Transition T>
int family_size(const T& transition, int children = 0) {
  const FamilyLaw& law = transition.law();
  detail::check_family_size(law, children);
  return children != 0 ? children : std::max(law.fewest_slots, std::min(2, law.max_children()));
}

/// matrix(parent, child): the law of the child in `slot` alone. `children` is as in `family_size`.
template <Transition T>
Eigen::MatrixXd child_transition_matrix(const T& transition, int slot, int children = 0) {
  return detail::child_matrix(transition.law(), family_size(transition, children), slot);
}

/// The long-run share of each state along a lineage that follows a random child. If that depends on the
/// first state, it is the mean over first states.
template <Transition T>
Eigen::VectorXd stationary_law(const T& transition, int children = 0) {
  const FamilyLaw& law = transition.law();
  const Eigen::MatrixXd limit =
      detail::long_run(detail::mean_child_matrix(law, family_size(transition, children)));
  std::vector<double> shares(detail::to_size(law.states()));
  for (int first = 0; first < law.states(); ++first) {
    for (int s = 0; s < law.states(); ++s) detail::at(shares, s) += limit(first, s) / law.states();
  }
  return detail::to_eigen(shares);
}

/// For each parent state, the mutual information in nats between the states of the first two children. It
/// is 0 where sisters are independent.
template <Transition T>
Eigen::VectorXd sister_information(const T& transition) {
  const FamilyLaw& law = transition.law();
  const Eigen::MatrixXd pair = law.tensor(2);
  const Eigen::MatrixXd first = detail::child_matrix(law, 2, 0);
  const Eigen::MatrixXd second = detail::child_matrix(law, 2, 1);
  Eigen::VectorXd information(law.states());
  for (int parent = 0; parent < law.states(); ++parent) {
    double sum = 0;
    for (int column = 0; column < pair.cols(); ++column) {
      const double joint = pair(parent, column);
      if (joint == 0) continue;
      sum += joint * (std::log(joint / first(parent, column / law.states())) -
                      std::log(second(parent, column % law.states())));
    }
    information[parent] = std::max(sum, 0.0);
  }
  return information;
}

}  // namespace hmtree
