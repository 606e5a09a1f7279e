// What happened along the branches.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/transition/branches.hpp"

namespace hmtree {

/// Expectations over all branches, given the observations. Changes at a division are not among them.
struct ExpectedChanges {
  Eigen::MatrixXd counts;  ///< (from, to); 0 on the diagonal
  Eigen::VectorXd times;   ///< the length that is spent in each state
};

/// For a model with branches. Throws ImpossibleData if the likelihood is 0.
template <class T, class E>
ExpectedChanges expected_changes(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                                 const InferenceOptions& options = {}) {
  if (!branches_of(model.transition())) detail::fail("expected_changes: the model has no branches");
  const int states = model.states();
  const std::vector<double> all =
      detail::extension_statistics(detail::summing_problem(model, forest, data, options.threads));
  ExpectedChanges changes{detail::constant_table(states, states, 0), Eigen::VectorXd(states)};
  for (int i = 0; i < states * states; ++i)
    (i % (states + 1) == 0 ? changes.times[i / states] : changes.counts(i / states, i % states)) =
        detail::at(all, i);
  return changes;
}

}  // namespace hmtree
