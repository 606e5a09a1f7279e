// What goes into a fit.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>

#include "hmtree/model/fit_result.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {

/// What a callback is told after each update.
struct FitProgress {
  int iteration = 0;          ///< the updates of this start so far
  double log_likelihood = 0;  ///< after the last of them
  int restart = 0;            ///< which start this is, from 0
  int restarts = 1;           ///< how many there are
};

/// Whether the law of a root's state is fitted, gives all states equal shares, or is the one that the
/// model tends to: by its rates if it has branches, and else as `stationary_law` gives it.
enum class RootLaw { free, equal, stationary };

/// Options of `baum_welch` and `fit`.
struct FitOptions {
  /// The most updates of one start.
  int max_iterations = 2000;
  /// Stop once an EM update gains less log-likelihood than this. 0 asks for exactly `max_iterations`
  /// textbook updates, without acceleration.
  double tolerance = 1e-6;
  /// `fit` only: fixes the starting points.
  std::uint64_t seed = 0;
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
  /// `fit` only: the number of starts. 0 chooses by the size of the data.
  int restarts = 0;
  /// For `fit<Model>`, the state count where N is Eigen::Dynamic. Elsewhere 0, or that of the model.
  int states = 0;
  /// The parts to leave alone.
  Frozen freeze = {};
  /// Added to the expected count of each entry of the root law and transition that is not 0 at the start.
  /// The fit then maximises log-likelihood + pseudocount * sum of log(entry).
  double pseudocount = 0;
  /// Extrapolate along EM's path, where that raises the likelihood.
  bool accelerate = true;
  /// `fit` only: give up on starts that have fallen behind.
  bool drop_restarts = true;
  /// Called after each update, never from two threads at once. Returning false stops the fit.
  std::function<bool(const FitProgress&)> callback = {};
  /// Warn of what the data do not determine, and in `fit` of rival peaks. Textbook updates never do.
  bool diagnose = true;
  /// The parts that all groups share, unless they are frozen. A start is first made to obey this.
  Tied tied = {};
  /// Unless it is free, a start is first made to obey it, and the root law has no parameters.
  RootLaw root_law = RootLaw::free;
};

namespace detail {

/// A root law that follows a rule is not fitted either.
inline FitOptions with_root_law(FitOptions options) {
  options.freeze.initial = options.freeze.initial || options.root_law != RootLaw::free;
  return options;
}

/// Whether a fit that ended so is at a peak, and worth a few more passes.
inline bool wants_diagnosis(const FitOptions& options, Stop stop) {
  constexpr int kPatient = 500;  // EM creeps just where the likelihood is flat
  const bool crept = stop == Stop::iteration_limit && options.max_iterations >= kPatient;
  return options.diagnose && options.tolerance > 0 &&
         (stop == Stop::converged || stop == Stop::likelihood_fell || crept);
}

inline void check_options(const FitOptions& options) {
  const auto check = [](const char* name, auto value) {
    if (!(value >= 0) || std::isinf(value)) fail(name, " is ", value, "; it must be finite and not negative");
  };
  check("max_iterations", options.max_iterations);
  check("tolerance", options.tolerance);
  check("threads", options.threads);
  check("restarts", options.restarts);
  check("pseudocount", options.pseudocount);
}

inline void check_options(const FitOptions& options, int states) {
  check_options(options);
  if (options.states != 0 && options.states != states) {
    fail("states is ", options.states, " but the model has ", states, "; leave it 0 when passing a model");
  }
}

}  // namespace detail
}  // namespace hmtree
