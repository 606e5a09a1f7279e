// Baum-Welch from a given start.
#pragma once

#include <utility>

#include "hmtree/learning/em_loop.hpp"
#include "hmtree/learning/identical_states.hpp"

namespace hmtree {

namespace detail {

template <class M>
FitResult<M> baum_welch_with(const Peers& peers, const M& start, const Forest<>& forest,
                             const Observations& data, const FitOptions& options) {
  peers.together([&] { check_options(options, start.states()); });
  EmLoop<M> loop(start, forest, data, options, options.threads, peers);
  EmRun<M> run(start);
  loop.advance(run, options.max_iterations, [&](int iteration, double log_likelihood) {
    return !options.callback || options.callback({iteration, log_likelihood});
  });
  run.free_parameters = free_parameters(start, options.freeze);
  warn_of_identical_states(run, start, data, options.freeze, peers);
  return std::move(static_cast<FitResult<M>&>(run));
}

}  // namespace detail

/// Climbs from `start` to a local maximum of the likelihood. States keep their order, and probabilities that
/// are 0 stay 0. Throws ImpossibleData if the start's likelihood is 0.
template <class T, class E>
FitResult<Model<T, E>> baum_welch(const Model<T, E>& start, const Forest<>& forest, const Observations& data,
                                  const FitOptions& options = {}) {
  return detail::baum_welch_with(detail::alone(), start, forest, data, options);
}

}  // namespace hmtree
