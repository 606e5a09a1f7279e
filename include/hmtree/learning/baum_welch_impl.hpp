// One run of EM.
#pragma once

#include <utility>

#include "hmtree/learning/baum_welch.hpp"
#include "hmtree/learning/em_loop.hpp"
#include "hmtree/learning/identical_states.hpp"

namespace hmtree::detail {

HMTREE_ENTRY FitResult<ErasedModel> climb(const Problem& start, const FitOptions& options, Likeness likeness,
                                          const Peers& peers) {
  EmLoop loop(start, options, options.threads, peers);
  EmRun run(start.model);
  loop.advance(run, options.max_iterations, [&](int iteration, double log_likelihood) {
    return !options.callback || options.callback({iteration, log_likelihood});
  });
  if (likeness != Likeness::ignored) {
    warn_of_identical_states(likeness == Likeness::of_start ? start.model : run.model, start.data, peers,
                             run.warnings);
  }
  return std::move(static_cast<FitResult<ErasedModel>&>(run));
}

}  // namespace hmtree::detail
