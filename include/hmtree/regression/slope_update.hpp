// The M-step of a regression: Newton's method over the states that share their slopes, or over one state.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/math/quadratic_form.hpp"
#include "hmtree/regression/cell_likelihood.hpp"

namespace hmtree::detail {

/// Numbers the variables: each state's intercept, the slopes, then each state's step along the direction.
struct Variables {
  int states;
  int terms;

  int count() const { return 2 * states + terms; }
  /// Of a state's intercept for j = 0, and of slope j - 1 otherwise.
  int coefficient(int state, int j) const { return j == 0 ? state : states + j - 1; }
  int other(int state) const { return states + terms + state; }

  /// Below this share of its own curvature, what the earlier variables leave of a variable's is rounding.
  std::vector<double> least_curvatures(QuadraticForm& form, const std::vector<double>& units) const {
    std::vector<double> least(to_size(count()));
    double intercepts = 0;
    for (int i = 0; i < states; ++i) {
      intercepts += std::abs(form.curve(i, i));
      at(least, other(i)) = 1e-6 * std::abs(form.curve(other(i), other(i)));
    }
    for (int j = 0; j < terms; ++j) {
      at(least, states + j) = 1e-9 * std::max(std::abs(form.curve(states + j, states + j)),
                                              intercepts * std::pow(at(units, j), 2));
    }
    return least;
  }
};

template <class D>
class SlopeUpdate {
 public:
  /// Adds the weighted log-likelihood of lines[i] to the form.
  using Expand = FunctionRef<void(int i, const Line<D>&, QuadraticForm&)>;

  SlopeUpdate(const Design& cells, const Variables& variables, int direction, ColumnScale& scale,
              Expand expand)
      : cells_(cells), variables_(variables), direction_(direction), scale_(scale), expand_(expand) {}

  /// Climbs to a maximum, and never to a lower point. `weight` is that of all the lines' cells.
  void maximise(std::vector<Line<D>>& lines, double weight) const {
    constexpr int kMostEvaluations = 200;
    QuadraticForm here = expand(lines);
    std::vector<double> step = newton_step(here, lines);
    double reach = 1;
    for (int evaluation = 0; evaluation < kMostEvaluations && reach > 1e-9; ++evaluation) {
      const double length = length_of(step);
      if (here.gain < 1e-9 * weight && length < 1e-3) {
        lines = moved(lines, step, 1);  // the error that remains is the square of this step
        return;
      }
      if (!(here.gain > 1e-12 * weight)) return;
      std::vector<Line<D>> trial = moved(lines, step, reach * std::min(1.0, 2 / length));
      QuadraticForm there = expand(trial);
      if (!(there.value() > here.value())) {
        reach /= 4;
        continue;
      }
      lines = std::move(trial);
      here = std::move(there);
      step = newton_step(here, lines);
      reach = std::min(1.0, 4 * reach);
    }
  }

 private:
  /// A shift of a logarithm or of a logit has no unit, and a long one is not to be trusted.
  static constexpr bool kIsUnitless = OnLogScale<D> || HasShiftExpansions<D>;

  QuadraticForm expand(const std::vector<Line<D>>& lines) const {
    QuadraticForm form(variables_.count());
    for (int i = 0; i < count_of(lines); ++i) {
      if constexpr (HasDensityExpansions<D>) {
        if (!at(lines, i).law.is_moderate()) form.value() = -kInfinity;
      }
      if (form.value() > -kInfinity) expand_(i, at(lines, i), form);
    }
    return form;
  }

  std::vector<double> newton_step(QuadraticForm& form,
                                  [[maybe_unused]] const std::vector<Line<D>>& lines) const {
    std::vector<double> least = variables_.least_curvatures(form, cells_.units);
    if constexpr (HasDensityExpansions<D>) {
      for (int i = 0; i < count_of(lines); ++i) {
        const D& law = at(lines, i).law;
        const bool is_at_floor = law.spread() <= 1.001 * scale_.floor(law.centre(), law.spread());
        if (is_at_floor && form.slope(variables_.other(i)) > 0) at(least, variables_.other(i)) = kInfinity;
      }
    }
    return form.solve(least);
  }

  /// The largest move among the variables that have no unit.
  double length_of(const std::vector<double>& step) const {
    double length = 0;
    for (int i = 0; i < variables_.states; ++i) {
      length = std::max(
          {length, std::abs(at(step, variables_.other(i))), kIsUnitless ? std::abs(at(step, i)) : 0});
    }
    for (int j = 0; kIsUnitless && j < variables_.terms; ++j) {
      length = std::max(length, std::abs(at(step, variables_.states + j)) * at(cells_.units, j));
    }
    return length;
  }

  std::vector<Line<D>> moved(std::vector<Line<D>> lines, const std::vector<double>& step,
                             double fraction) const {
    for (int i = 0; i < count_of(lines); ++i) {
      Line<D>& line = at(lines, i);
      line.law = moved_along(line.law, direction_, fraction * at(step, variables_.other(i)))
                     .shifted(fraction * at(step, i));
      keep_above_floor(line.law, scale_);
      for (int j = 0; j < variables_.terms; ++j)
        at(line.slopes, j) += fraction * at(step, variables_.states + j);
    }
    return lines;
  }

  const Design& cells_;
  Variables variables_;
  int direction_;
  ColumnScale& scale_;
  Expand expand_;
};

}  // namespace hmtree::detail
