// Newton's steps in the variables of one law: u, which shifts it, and then its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/math/quadratic_form.hpp"

namespace hmtree::detail {

/// A longer step in a logarithm is not to be trusted.
inline constexpr double kLongestStep = 2;

/// Sets what each of the law's own variables may do.
template <class D>
void limit_own_steps([[maybe_unused]] const D& law, [[maybe_unused]] ColumnScale& scale,
                     std::span<Freedom> own) {
  for (Freedom& freedom : own) freedom = {-kLongestStep, kLongestStep};
  if constexpr (ContinuousFamily<D>)
    own[0].high = std::clamp(law.v_to_reach(scale.floor(law.centre(), law.spread())), 0.0, kLongestStep);
  if constexpr (requires { law.freedom_of_w(); }) own[1] = law.freedom_of_w();
}

template <HasExpansions D>
D moved_by(const D& law, double u, [[maybe_unused]] std::span<const double> own,
           [[maybe_unused]] double fraction) {
  if constexpr (D::kVariables == 1) return law.shifted(fraction * u);
  if constexpr (D::kVariables == 2) return law.moved(fraction * u, fraction * own[0]);
  if constexpr (D::kVariables == 3) return law.moved(fraction * u, fraction * own[0], fraction * own[1]);
}

/// From the terms of a law's mean log-likelihood.
inline NewtonStep step_of_law(const double* terms, std::span<const Freedom> freedoms) {
  constexpr double kMostSpreads = 20;
  QuadraticForm form = QuadraticForm::of_terms(count_of(freedoms), terms);
  NewtonStep step{form.solve(freedoms), terms[0], form.gain, 0};
  for (const double move : step.moves) step.length = std::max(step.length, std::abs(move));
  step.first_fraction = std::min(1.0, kMostSpreads / std::abs(step.moves[0]));
  return step;
}

/// The M-step of one law. The objective is as `newton_climb` takes it, and has `rough_estimates(use)`.
template <class D>
void climb_law(auto objective, D& law, ColumnScale& scale, Effort effort) {
  keep_above_floor(law, scale);
  NewtonStep step = objective.step_from(law);
  if (is_far(step)) {
    objective.rough_estimates([&](D rough) {
      keep_above_floor(rough, scale);
      try_start(objective, rough, law, step);
    });
  }
  law = newton_climb(objective, law, std::move(step), effort);
}

}  // namespace hmtree::detail
