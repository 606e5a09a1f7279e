// Each cell's log-likelihood under a law that its covariates shift, and the derivatives for the M-step.
//
// A family needs only `shifted(eta)`; its derivatives are then taken by differences. The library's own are
// quicker: a continuous one shifts the value in place of the law, and most have their derivatives in closed
// form.
#pragma once

#include <cmath>
#include <concepts>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/regression/design.hpp"

namespace hmtree {

/// Can depend on covariates: `shifted(eta)` is the law with eta added to its linear predictor, such as a mean
/// or the logarithm of a rate. Two shifts must add up.
template <class D>
concept ShiftableDistribution = Distribution<D> && requires(const D& distribution) {
  { distribution.shifted(0.0) } -> std::same_as<D>;
};

namespace detail {

template <class D>
concept HasDensityExpansions = requires(const D& law) {
  law.density_expansions();
};

template <class D>
concept HasShiftExpansions = requires(const D& law) {
  law.shift_expansions();
};

/// From a function of (x, y), the same function of (x, y, eta) under the law shifted by eta.
template <class D>
auto shifting_values(auto log_density) {
  return [log_density](double x, double y, double eta) {
    return D::kLogScale ? log_density(x * std::exp(-eta), y - eta) + -eta : log_density(x - eta, y - eta);
  };
}

template <class D>
auto shifted_log_densities(const D& law) {
  if constexpr (ContinuousFamily<D>) {
    return shifting_values<D>(law.log_densities());
  } else {
    return [law](double x, double /*y*/, double eta) -> double { return law.shifted(eta).log_density(x); };
  }
}

/// Calls visit(position, result) for the cells in [begin, end) that are `wanted`. An exact value goes to
/// exact(x, y, eta), and the others to what with(law, use) gives, as in a Sight.
template <class Sight, class D>
void each_cell(const Design& cells, const Line<D>& line, int begin, int end, auto wanted, const auto& exact,
               [[maybe_unused]] auto with, auto visit) {
  const auto eta_at = [&](int i) { return cells.shift(line.slopes, i); };
  const auto kind_at = [&](int i) {
    return std::isnan(at(cells.x, i)) || !wanted(i) ? -2 : Sight::kKinds > 0 ? at(cells.kinds, i) : -1;
  };
  for (int i = begin; i < end; ++i) {
    if (kind_at(i) == -1) visit(i, exact(at(cells.x, i), at(cells.y, i), eta_at(i)));
  }
  if constexpr (Sight::kKinds > 0) {
    with(line.law, [&](const auto& inexact) {
      for (int i = begin; i < end; ++i) {
        if (kind_at(i) != 0) continue;
        visit(i,
              inexact(0, D::kLogScale ? at(cells.x, i) * std::exp(-eta_at(i)) : at(cells.x, i) - eta_at(i)));
      }
    });
    // The age of a cell with an unseen start does not scale with its law. Neighbours often share a shift.
    for (int i = begin; i < end;) {
      if (kind_at(i) < 1) {
        ++i;
        continue;
      }
      const double eta = eta_at(i);
      with(line.law.shifted(eta), [&](const auto& inexact) {
        for (; i < end && (kind_at(i) < 1 || eta_at(i) == eta); ++i) {
          if (kind_at(i) >= 1) visit(i, inexact(kind_at(i), at(cells.x, i)));
        }
      });
    }
  }
}

/// The M-step moves the shift together with one other parameter at a time: a direction.
template <class D>
int direction_count(D law) {
  int count = 0;
  for_each_parameter(law, [&](const char* /*name*/, double /*value*/, auto /*range*/) { ++count; });
  return HasDensityExpansions<D> || HasShiftExpansions<D> ? 1 : std::max(count, 1);
}

template <class D>
D moved_along(D law, [[maybe_unused]] int direction, [[maybe_unused]] double v) {
  if constexpr (requires { law.moved(0, v); }) return law.moved(0, v);
  if constexpr (!HasShiftExpansions<D>) {
    for_each_parameter(law, [&](const char* /*name*/, double& value, auto range) {
      if (direction-- == 0) visit_coordinate(value, range, 1, [&](double& x) { x += v; });
    });
  }
  return law;
}

/// A step over which `bend(step)`, a second difference, is well above rounding and still small.
inline double differencing_step(double largest, FunctionRef<double(double)> bend) {
  double step = 1e-4;
  for (int tries = 0; tries < 30 && !(bend(step) < 1e-6); ++tries) step /= 10;
  while (step < largest && bend(step) < 1e-9 && bend(10 * step) < 1e-6) step *= 10;
  return step;
}

/// A function from (x, y, eta) to the Quadratic of an exact value's log-density, in the shift and along a
/// direction.
template <class D>
auto differenced_expansions(const Design& cells, const Line<D>& line, int direction) {
  const auto along = [&](double v) { return shifted_log_densities(moved_along(line.law, direction, v)); };
  const auto mean_bend = [&, here = along(0)](const auto& up, const auto& down, double h) {
    constexpr int kTrials = 20;
    double sum = 0;
    for (int i = 0, seen = 0; i < count_of(cells.x) && seen < kTrials; ++i) {
      const double x = at(cells.x, i);
      const double y = at(cells.y, i);
      const double eta = cells.shift(line.slopes, i);
      if (std::isnan(x) || !std::isfinite(here(x, y, eta))) continue;
      ++seen;
      sum += std::abs(up(x, y, eta + h) + down(x, y, eta - h) - 2 * here(x, y, eta)) / kTrials;
    }
    return sum;
  };
  const double h = differencing_step(1e30, [&](double step) { return mean_bend(along(0), along(0), step); });
  const double k =
      differencing_step(1e-2, [&](double step) { return mean_bend(along(step), along(-step), 0); });
  return [h, k, here = along(0), up = along(k), down = along(-k)](double x, double y, double eta) {
    const double f = here(x, y, eta);
    const double right = here(x, y, eta + h) - f;
    const double left = here(x, y, eta - h) - f;
    const double above = up(x, y, eta) - f;
    const double below = down(x, y, eta) - f;
    const double both = (up(x, y, eta + h) - f) + (down(x, y, eta - h) - f) - right - left - above - below;
    return Quadratic{f,
                     (right - left) / (2 * h),
                     (above - below) / (2 * k),
                     (right + left) / (h * h),
                     both / (2 * h * k),
                     (above + below) / (k * k)};
  };
}

/// Calls visit(position, Quadratic) for the cells that are `wanted`. Its u is the shift, and its v the
/// direction.
template <class D, class Sight>
void each_expansion(const Design& cells, const Line<D>& line, const Sight& sight,
                    [[maybe_unused]] int direction, auto wanted, auto visit) {
  const auto with = [&](const auto& law, auto use) { sight.with_expansions(law, use); };
  const auto run = [&](const auto& exact, auto use) {
    each_cell<Sight>(cells, line, 0, count_of(cells.x), wanted, exact, with, use);
  };
  if constexpr (HasDensityExpansions<D>) {
    run(shifting_values<D>(line.law.density_expansions()),
        [&, per = 1 / line.law.spread()](int i, const Quadratic& f) {
          visit(i, Quadratic{f.value, f.u * per, f.v, f.uu * per * per, f.uv * per, f.vv});
        });
  } else if constexpr (HasShiftExpansions<D>) {
    run([own = line.law.shift_expansions()](double x, double /*y*/, double eta) { return own(x, eta); },
        visit);
  } else {
    run(differenced_expansions(cells, line, direction), visit);
  }
}

}  // namespace detail
}  // namespace hmtree
