// One child's law given its parent, with its siblings summed out.
#pragma once

#include <Eigen/Core>

#include "hmtree/transition/structure.hpp"

namespace hmtree::detail {

/// matrix(parent's value, child's value) for the child in `slot`.
inline Eigen::MatrixXd child_matrix(const Structure& structure, Division family, int slot) {
  const int width = structure.layers() * family.law.states();
  Eigen::MatrixXd matrix = constant_table(width, width, 0);
  for (int which = 0, cases = structure.cases(family); which < cases; ++which) {
    for (int parent = 0; parent < width; ++parent) {
      const double weight = structure.case_probability(family, parent, which);
      structure.for_each_child_value(family, parent, which, slot,
                                     [&](int child, double p) { matrix(parent, child) += weight * p; });
    }
  }
  return matrix;
}

/// The same over the states, for the child in `slot` of a family of `children`.
inline Eigen::MatrixXd child_matrix(const FamilyLaw& law, int children, int slot) {
  check_family_size(law, children);
  if (slot < 0 || slot >= children) {
    fail("child ", slot, " is not in a family of ", children, "; they count from 0");
  }
  return child_matrix(plain_structure(law), {law, children}, slot);
}

}  // namespace hmtree::detail
