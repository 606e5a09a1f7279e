// How many mothers stand behind each row of a transition.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/inference/options.hpp"
#include "hmtree/learning/bounds.hpp"

namespace hmtree {

/// mothers(group, state): the expected number of cells in that state with a measured cell among their
/// descendants. Throws ImpossibleData if the likelihood is 0.
template <class T, class E>
Eigen::MatrixXd expected_mothers(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                                 const InferenceOptions& options = {}) {
  const std::vector<double> counts =
      detail::count_mothers(detail::summing_problem(model, forest, data, options.threads));
  Eigen::MatrixXd mothers(model.groups(), model.states());
  for (int i = 0; i < detail::count_of(counts); ++i)
    mothers(i / model.states(), i % model.states()) = detail::at(counts, i);
  return mothers;
}

}  // namespace hmtree
