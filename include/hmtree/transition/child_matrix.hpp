// One child's law given its parent, with its siblings summed out.
#pragma once

#include <Eigen/Core>

#include "hmtree/transition/family_law.hpp"

namespace hmtree::detail {

/// matrix(parent, child) for the child in `slot` of a family of `children`.
inline Eigen::MatrixXd child_matrix(const FamilyLaw& law, int children, int slot) {
  check_family_size(law, children);
  if (slot < 0 || slot >= children) {
    fail("child ", slot, " is not in a family of ", children, "; they count from 0");
  }
  const int states = law.states();
  Eigen::MatrixXd matrix = constant_table(states, states, 0);
  if (law.form == FamilyLaw::Form::mixture) {
    for (int parent = 0; parent < states; ++parent) {
      for (int child = 0; child < states; ++child) {
        matrix(parent, child) = mixture_entry(law, parent, {&child, 1});
      }
    }
    return matrix;
  }
  const Eigen::MatrixXd tensor = law.tensor(children);
  const int later = tensor_columns(states, children - 1 - slot);
  for (int column = 0; column < tensor.cols(); ++column) {
    for (int parent = 0; parent < states; ++parent) {
      matrix(parent, column / later % states) += tensor(parent, column);
    }
  }
  return matrix;
}

}  // namespace hmtree::detail
