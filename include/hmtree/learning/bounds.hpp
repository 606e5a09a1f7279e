// What confidence intervals ask of the likelihood itself: its peaks, and how far it reaches around each.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/inference/problem.hpp"
#include "hmtree/learning/options.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// A fitted model, in which state order[s] stands for state s of another.
struct MatchedFit {
  ErasedModel model;
  std::vector<int> order;
  bool has_collapsed = false;
};

/// Climbs from the problem's model, and matches the result to `reference`.
HMTREE_ENTRY MatchedFit refit(const Problem& start, const ErasedModel& reference, const FitOptions& options);

struct Survey {
  std::vector<MatchedFit> peaks;  ///< of the likelihood without a prior: the model's own, then its rivals
  std::vector<Warning>
      warnings;  ///< of laws without cells, of a rival, and of a model that is not quite at its peak
};

/// `open` is the fitted model without the zeros that are mere estimates. Throws if the model is too far below
/// its peak to be even the truth behind the data.
HMTREE_ENTRY Survey survey_peaks(const Problem& fitted, const ErasedModel& open, int free_parameters,
                                 const FitOptions& options);

/// An infinite one is lacking.
struct Bounds {
  double low;
  double high;

  void hold(const Bounds& other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
};

struct ProfileOptions {
  std::vector<Parameter> (*parameters_of)(const ErasedModel&);
  double usual_drop;     ///< of the log-likelihood at a bound: z^2 / 2
  double boundary_drop;  ///< the same for an event that was never seen: -log(tail), which is then exact
  bool keep_zeros;
  FitOptions fit;
};

/// Widens the parameters' bounds to where the profile of the likelihood around this peak reaches.
HMTREE_ENTRY void widen_by_profiles(const Problem& peak, const ErasedModel& open,
                                    const ProfileOptions& options, std::vector<Bounds>& bounds);

/// By group and then state: the expected mothers that have a measured descendant.
HMTREE_ENTRY std::vector<double> count_mothers(const Problem& problem);

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/learning/bounds_impl.hpp"
#endif
