// Whether groups that must share their measurements plainly do not.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/learning/fit.hpp"
#include "hmtree/study/plates.hpp"

namespace hmtree::detail {

/// A model without shifts must explain a change in the measurements by its states, and so invents changes of
/// the roots and of inheritance. A short fit with shifts shows whether that is at hand.
inline void warn_of_shifted_groups(const SavedModel& saved, const Dataset& data, int threads, Call& call) {
  constexpr double kPlainly = 4;
  constexpr int kMostGroups = 200;
  const int groups = saved.model.groups();
  if (groups < 2 || groups > kMostGroups || group_parameters(saved.model.emission()) > 0) return;
  std::vector<ObservedColumn> observed = saved.observed;
  for (ObservedColumn& part : observed)
    part.shifts_groups = is_kind({.family = part.family, .regressed = true}) &&
                         count_of(part.covariates) + groups <= kMaxTerms;
  SavedModel shifted = saved;
  set_unseen_births(shifted, observed);
  const int parameters = group_parameters(shifted.model.emission());
  if (parameters == 0) return;
  const Observations wider = read_observations(shifted.observed, *data.table);
  FitOptions options{.max_iterations = 30,
                     .tolerance = 0.02,
                     .threads = threads,
                     .restarts = 2,
                     .diagnose = false,
                     .tied = saved.fit.value_or(FitRecord()).tied};
  options.callback = [&](const FitProgress& /*progress*/) { return !call.is_cancelled(); };
  const auto height = [](const FitResult<AnyModel>& fit) {
    return has_collapsed(fit.warnings) ? -kInfinity : fit.log_likelihood;
  };
  try {
    const double without = baum_welch(saved.model, data.forest, data.observations, options).log_likelihood;
    const double gain = std::max(height(baum_welch(shifted.model, data.forest, wider, options)),
                                 height(fit(shifted.model, data.forest, wider, options))) -
                        without;
    if (!(chi_square_score(2 * gain, parameters) > kPlainly)) return;
    call.warn("the measurements plainly differ among the groups: shifting them gains ",
              with_decimals(gain, 1),
              " in log-likelihood. This model must blame that on the roots and inheritance, so do not read "
              "those; try "
              "`differ=roots,inheritance,measurements`, or `compare`");
  } catch (const Error&) {
    return;  // a side question must not cost the user the answer to theirs
  }
}

}  // namespace hmtree::detail
