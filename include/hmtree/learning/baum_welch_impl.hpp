// One run of EM.
#pragma once

#include <utility>

#include "hmtree/learning/baum_welch.hpp"
#include "hmtree/learning/em_loop.hpp"
#include "hmtree/learning/identical_states.hpp"
#include "hmtree/learning/undetermined.hpp"

namespace hmtree::detail {

HMTREE_ENTRY FitResult<ErasedModel> climb(const Problem& start, const FitOptions& options,
                                          IdenticalStatesCheck check, const Peers& peers) {
  EmLoop loop(start, options, options.threads, peers);
  EmRun run(start.model);
  loop.advance(run, options.max_iterations, [&](int iteration, double log_likelihood) {
    return !options.callback || options.callback({iteration, log_likelihood});
  });
  if (check != IdenticalStatesCheck::skipped) {
    warn_of_identical_states(check == IdenticalStatesCheck::of_start ? start.model : run.model, start.data,
                             peers, run.warnings);
  }
  if (wants_diagnosis(options, run.stop) && &peers == &alone()) {
    const Story story = Census(start).story_of(run.model, loop.step.session);
    warn_of_undetermined(start, run.model, story, loop.step.session, options.freeze, run.warnings);
  }
  return std::move(static_cast<FitResult<ErasedModel>&>(run));
}

}  // namespace hmtree::detail
