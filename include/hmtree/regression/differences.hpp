// The derivatives of a user's law, which gives only log-densities.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/regression/cell_likelihood.hpp"

namespace hmtree::detail {

/// Writes what ShiftedLaw::expand would, for exact values.
inline void expand_by_differences(const ShiftedLaw& law, Points cells, Terms out) {
  const int variables = law.traits.variables;
  std::vector<double> steps(to_size(variables));
  // The first `count` values, after a step in variables j and k; in only one if they are the same.
  const auto values_at = [&](int j, int k, double sign, int count) {
    std::vector<double> move(steps.size());
    for (const int variable : {j, k}) at(move, variable) = sign * at(steps, variable);
    Buffer values(to_size(count));
    const KindRun run{kExact, 0, count};
    law.moved(std::span(move).subspan(1), 1)->shifted(move[0])->expand({&run, 1}, cells, {values.data(), 1});
    return values;
  };
  const Buffer here = values_at(0, 0, 0, cells.count);
  for (int i = 0; i < cells.count; ++i) out.of(i) = at(here, i);

  for (int j = 0; j < variables; ++j) {
    // A step over which the second difference is well above rounding and still small.
    const auto mean_bend = [&, count = std::min(cells.count, 20)](double step) {
      at(steps, j) = step;
      const Buffer up = values_at(j, j, 1, count);
      const Buffer down = values_at(j, j, -1, count);
      double sum = 0;
      for (int i = 0; i < count; ++i)
        sum += std::isfinite(at(here, i)) ? std::abs(at(up, i) + at(down, i) - 2 * at(here, i)) : 0;
      return sum / count;
    };
    double step = 1e-4;
    for (int tries = 0; tries < 30 && !(mean_bend(step) < 1e-6); ++tries) step /= 10;
    while (step < (j == 0 ? 1e30 : 1e-2) && mean_bend(step) < 1e-9 && mean_bend(10 * step) < 1e-6) step *= 10;
    at(steps, j) = step;

    const auto curve = [&](int a, int b) { return curve_term(variables, a, b); };
    for (int k = j; k >= 0; --k) {
      const Buffer up = values_at(j, k, 1, cells.count);
      const Buffer down = values_at(j, k, -1, cells.count);
      const double other = at(steps, k);
      for (int i = 0; i < cells.count; ++i) {
        double bend = (at(up, i) - at(here, i)) + (at(down, i) - at(here, i));
        if (k == j) out.of(i, 1 + j) = (at(up, i) - at(down, i)) / (2 * step);
        if (k != j)
          bend = (bend - out.of(i, curve(j, j)) * step * step - out.of(i, curve(k, k)) * other * other) / 2;
        out.of(i, curve(j, k)) = bend / (step * other);
      }
    }
  }
}

}  // namespace hmtree::detail
