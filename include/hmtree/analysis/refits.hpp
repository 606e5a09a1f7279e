// What the routines that fit many times share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "hmtree/learning/fit.hpp"
#include "hmtree/support/cancelled.hpp"
#include "hmtree/transition/branches.hpp"
#include "hmtree/transition/trait.hpp"

namespace hmtree::detail {

/// For one fit among many, which share the threads and report no iterations and no diagnosis.
inline FitOptions for_one_of_many(FitOptions options, std::uint64_t seed, const CancelTest& cancelled) {
  options.seed = seed;
  options.threads = 1;
  options.callback = [cancelled](const FitProgress& /*progress*/) {
    stop_if(cancelled);
    return true;
  };
  options.diagnose = false;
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

/// With a trait of so many levels, if the emission has loadings.
inline AnyTransition suited_to(const auto& emission, AnyTransition transition, int levels) {
  if (loaded_column(emission) >= 0) transition.extension = WithTrait(transition, {levels}).extension;
  return transition;
}

/// With branches, if there are `rates`.
template <class E>
Model<AnyTransition, E> blank_for(const Forest<>& forest, TransitionKind kind, const E& emission,
                                  std::optional<RateTies> rates = {}, int levels = Trait().levels) {
  AnyTransition transition = AnyTransition::uniform(kind, emission.states(), forest.max_children());
  if (rates) transition = WithBranches(transition, Branches::uniform(emission.states(), *rates));
  return blank_model(suited_to(emission, transition, levels), emission, forest.groups());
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
  if (changed.extension() != nullptr && !freeze.transition) {
    if (const ExtensionPointer open = changed.extension()->softened(keep_zeros)) changed.set_extension(open);
  }
  return std::move(changed.get<M>());
}

}  // namespace hmtree::detail
