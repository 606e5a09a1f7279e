// Which state of one fit is which state of another.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/math/assignment.hpp"

namespace hmtree::detail {

/// For each state of `reference`, the state of `posterior` that stands for it. Both are of the same data.
inline std::vector<int> align_states(const Eigen::MatrixXd& reference, const Eigen::MatrixXd& posterior) {
  Eigen::MatrixXd overlap(posterior.cols(), posterior.cols());
  overlap.setZero();
  for (int r = 0; r < reference.cols(); ++r) {
    for (int s = 0; s < posterior.cols(); ++s) {
      for (int node = 0; node < posterior.rows(); ++node) {
        overlap(r, s) += reference(node, r) * posterior(node, s);
      }
    }
  }
  return best_matching(static_cast<int>(overlap.rows()), overlap);
}

}  // namespace hmtree::detail
