// What the tests of one model against a larger share: the gain is ranked among those of data simulated from
// the smaller, because its chi-square law fails where probabilities are near 0.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "hmtree/analysis/replicate_simulator.hpp"
#include "hmtree/analysis/replicates.hpp"
#include "hmtree/model/fit_result.hpp"

namespace hmtree::detail {

/// Lets another climb take a fit's place if it is higher, unless it has a collapsed state.
template <class M>
void keep_better(FitResult<M>& fit, FitResult<M> rival) {
  const auto merit = [](const FitResult<M>& one) {
    return std::pair(!has_collapsed(one.warnings), one.log_likelihood);
  };
  if (!(merit(rival) > merit(fit))) return warn_if_passed_over(fit, rival);
  warn_if_passed_over(rival, fit);
  rival.free_parameters = fit.free_parameters;
  fit = std::move(rival);
}

inline void check_comparable(const char* owner, int states, const std::vector<Warning>& warnings) {
  if (!has_collapsed(warnings)) return;
  fail(owner, ": with ", states,
       " states, one collapses onto a few values, so the likelihoods cannot be compared; try fewer states");
}

/// statistic(replicate, its data, random) of data sets from the smaller model. Those for which it throws or
/// gives NaN are left out.
inline std::vector<double> simulated_statistics(const char* owner, ModelView smaller,
                                                const Observations& data, int replicates,
                                                const Running& running,
                                                FunctionRef<double(int, const Film&, Random&)> statistic) {
  const ReplicateSimulator simulator(std::move(smaller), data, ReplicateUse::test);
  std::vector<double> all(to_size(replicates));
  run_replicates(replicates, running, [&](int replicate, Random& random) {
    const Film copy = simulator.draw(random);
    try {
      at(all, replicate) = statistic(replicate, copy, random);
    } catch (const Error&) {
      at(all, replicate) = kMissing;
    }
  });
  std::erase_if(all, [](double value) { return std::isnan(value); });
  check_survivors(owner, count_of(all), replicates);
  return all;
}

inline double bootstrap_p_value(double statistic, const std::vector<double>& replicates) {
  // Gains that differ by less are equal but for where the climbs stopped.
  constexpr double kTie = 1e-3;
  double as_large = 1;
  for (const double value : replicates) as_large += value >= statistic - kTie ? 1 : 0;
  return as_large / (count_of(replicates) + 1);
}

}  // namespace hmtree::detail
