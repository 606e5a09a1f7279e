// What the routines that fit many times share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "hmtree/learning/fit.hpp"

namespace hmtree::detail {

/// For one fit among many, which share the threads and report no iterations.
inline FitOptions for_one_of_many(FitOptions options, std::uint64_t seed) {
  options.seed = seed;
  options.threads = 1;
  options.callback = {};
  return options;
}

/// The kind that couples sisters in no order: symmetric, or mixture where that tensor is past the limit.
inline TransitionKind coupled_kind(int states, int children) {
  try {
    tensor_columns(states, children);
    return TransitionKind::symmetric;
  } catch (const Error&) {
    return TransitionKind::mixture;
  }
}

template <class E>
Model<AnyTransition, E> blank_for(const Forest<>& forest, TransitionKind kind, const E& emission) {
  return blank_model(AnyTransition::uniform(kind, emission.states(), forest.max_children()), emission,
                     forest.groups());
}

/// Adds a little to each probability that is not frozen, since EM never leaves 0 and is slow to leave its
/// neighbourhood.
template <class M>
M softened(const M& model, const Frozen& freeze, bool keep_zeros) {
  double widest = 1;
  for (const Eigen::MatrixXd& table : model.transition().law().tables) {
    widest = std::max(widest, static_cast<double>(table.cols()));
  }
  ErasedModel changed(model);
  FreeProbabilities probabilities(changed, freeze);
  for (double& p : probabilities.read(changed)) p = p == 0 && keep_zeros ? 0 : p + 0.02 / widest;
  probabilities.write(changed);
  return std::move(changed.get<M>());
}

}  // namespace hmtree::detail
