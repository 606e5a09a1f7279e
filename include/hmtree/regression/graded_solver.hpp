// The M-step of a graded regression, by Newton's method. The loading is the fallback's too, and the spread's
// slopes are those of all states, so all that shares a parameter is fitted together.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "hmtree/math/newton.hpp"
#include "hmtree/regression/level_tables.hpp"

namespace hmtree::detail {

/// One state, at the centre of all covariates. Part 0 has the slopes, and part 1 is the fallback.
struct GradedState {
  CellLaw in_part(int part, std::span<const double> spread) const {
    return {state, *at(laws, part), part == 0 ? slopes : std::span<const double>(), loading, spread};
  }

  int state;
  std::vector<LawPointer> laws;  ///< by part
  std::vector<double> slopes = {};
  double loading = 0;
  std::vector<int> fitted_parts = {};  ///< those that have cells, and no structural zero
};

struct GradedPoint {
  std::vector<GradedState> states;
  std::vector<double> spread;
};

/// What an M-step works from.
struct GradedData {
  Design spread;
  std::deque<GradedCells> parts = {};
  std::optional<LevelTables> tables = {};  ///< if there are any, they score the cells in place of the parts
  std::vector<Buffer> moments = {};        ///< by state: tiles of kLevelMoments
  int unshared = 0;                        ///< how many of the first terms have a slope for each state
  int held = 0;                            ///< how many of the last keep their slopes
};

/// The objective, as `newton_climb` takes it, for points of one shape.
class GradedSolver {
 public:
  GradedSolver(GradedData& data, const GradedPoint& shape, double weight)
      : data_(data),
        traits_(shape.states[0].laws[0]->traits),
        states_(count_of(shape.states)),
        parts_(count_of(data.parts)),
        terms_(data.parts[0].design.terms()),
        weight_(weight) {}

  // The variables. One that the earlier ones account for is held.

  int intercept(int i, int part) const { return i * parts_ + part; }
  int slope(int i, int j) const {
    return intercept(states_, 0) + j + (j < data_.unshared ? i : states_ - 1) * data_.unshared;
  }
  int loading(int i) const { return intercept(states_, 0) + terms_ + (states_ - 1) * data_.unshared + i; }
  int own(int i, int part) const { return loading(states_) + intercept(i, part) * (traits_.variables - 1); }
  int spread(int k) const { return own(states_, 0) + k; }

  NewtonStep step_from(const GradedPoint& point) {
    QuadraticForm form = expansion(point);
    NewtonStep step{form.solve(freedoms(point, form)), form.value(), form.gain, 0};
    is_held = form.is_held;
    const auto size = [&](int variable) { return std::abs(at(step.moves, variable)); };
    double longest_shift = 0;
    for (int i = 0; i < states_; ++i) {
      for (const int part : at(point.states, i).fitted_parts) {
        double shift = std::max(size(intercept(i, part)), size(loading(i)));
        for (int j = 0; part == 0 && j < terms_; ++j) shift = std::max(shift, size(slope(i, j)) * unit_of(j));
        longest_shift = std::max(longest_shift, shift);
        // Nothing is known of the unit of a user's shift. That of a logarithm or a logit has none.
        step.length = std::max(step.length, traits_.has_derivatives ? shift / law_at(point, i, part).spread
                                                                    : std::sqrt(2 * std::abs(step.gain)));
      }
    }
    for (int k = own(0, 0); k < form.size(); ++k)
      step.length =
          std::max(step.length, size(k) * (k < spread(0) ? 1 : at(data_.spread.units, k - spread(0))));
    if (traits_.has_derivatives && (traits_.log_scale || !traits_.has_spread))
      step.first_fraction = std::min(1.0, kLongestStep / longest_shift);
    if (step.value == -kInfinity) step.length = kInfinity;
    return step;
  }

  GradedPoint moved(GradedPoint point, std::span<const double> moves, double fraction) {
    for (int i = 0; i < states_; ++i) {
      GradedState& fit = at(point.states, i);
      for (const int part : fit.fitted_parts) {
        LawPointer& law = at(fit.laws, part);
        law = above_floor(part, law->moved(moves.subspan(to_size(own(i, part))), fraction)
                                    ->shifted(fraction * at(moves, intercept(i, part))));
      }
      for (int j = 0; j < terms_; ++j) at(fit.slopes, j) += fraction * at(moves, slope(i, j));
      fit.loading += fraction * at(moves, loading(i));
    }
    for (int k = 0; k < count_of(point.spread); ++k) at(point.spread, k) += fraction * at(moves, spread(k));
    return point;
  }

  static double negligible_gain() { return 1e-12; }

  LawPointer above_floor(int part, const LawPointer& law) {
    const double floor = traits_.has_spread ? at(data_.parts, part).scale.floor(law->centre, law->spread) : 0;
    return law->spread < floor ? law->with_spread(floor) : law;
  }

  std::vector<bool> is_held;  ///< by variable, in the last step

 private:
  /// A variable moves one of the terms' own, by a covariate if it has one.
  struct Link {
    int variable;
    int of_terms;
    int covariate;
    double unit;
  };

  static const ShiftedLaw& law_at(const GradedPoint& point, int i, int part) {
    return *at(at(point.states, i).laws, part);
  }
  double unit_of(int term) const { return at(data_.parts[0].design.units, term); }

  std::vector<Freedom> freedoms(const GradedPoint& point, QuadraticForm& form) {
    std::vector<Freedom> all(to_size(form.size()));
    for (int i = 0; i < states_; ++i) {
      for (const int part : at(point.states, i).fitted_parts) {
        law_at(point, i, part)
            .limit_own_steps(at(data_.parts, part).scale,
                             std::span(all).subspan(to_size(own(i, part)), to_size(traits_.variables - 1)));
      }
      for (int j = 0; j < terms_; ++j) {
        double& least = at(all, slope(i, j)).least_curve;
        least += 1e-9 * std::abs(form.curve(intercept(i, 0), intercept(i, 0))) * std::pow(unit_of(j), 2);
        if (j >= terms_ - data_.held) least = kInfinity;
      }
    }
    for (int k = 0; k < count_of(point.spread); ++k) {
      // A term that marks a few tied values would narrow them without end.
      constexpr double kSteepest = 10;
      const double unit = at(data_.spread.units, k);
      const double now = at(point.spread, k) * unit;
      at(all, spread(k)) = {-std::clamp(kSteepest + now, 0.0, 1.0) / unit,
                            std::clamp(kSteepest - now, 0.0, 1.0) / unit, 1e-9 * unit * unit};
    }
    // One of a user's parameters may be what the shift moves.
    for (int k = 0; k < form.size(); ++k) {
      double& least = at(all, k).least_curve;
      least = std::max(least, (k >= own(0, 0) && k < spread(0) ? 1e-6 : 1e-9) * std::abs(form.curve(k, k)));
    }
    return all;
  }

  std::vector<Link> links_of(int i, int part, const CellLaw& cells) const {
    const double unit = cells.law.spread;
    const int slopes = count_of(cells.slopes);
    std::vector<Link> links{{intercept(i, part), 0, -1, unit}};
    if (at(data_.parts, part).is_loaded()) links.push_back({loading(i), traits_.variables, -1, unit});
    for (int j = 0; j < slopes; ++j) links.push_back({slope(i, j), 0, j, unit});
    for (int k = 1; k < traits_.variables; ++k) links.push_back({own(i, part) + k - 1, k, -1, 1});
    for (int k = 0; k < count_of(cells.spread); ++k) links.push_back({spread(k), 1, slopes + k, -1});
    return links;
  }

  void add_cells(const CellTerms& cells, std::span<const Link> links, QuadraticForm& form) const {
    const auto covariate = [&](const Link& link) {
      return link.covariate < 0 ? nullptr : cells.covariates[link.covariate].data() + cells.first;
    };
    const auto sum = [&](int term, const double* factor, const double* other_factor) {
      return HMTREE_FASTEST(GradedLoops)
          .sum(cells.count, {&cells.terms.of(0, term), cells.terms.count, factor, other_factor});
    };
    form.value() += sum(0, nullptr, nullptr);
    for (const Link& a : links) {
      form.slope(a.variable) += sum(1 + a.of_terms, covariate(a), nullptr) / a.unit;
      for (const Link& b : std::span(links.data(), &a + 1)) {
        const int term = curve_term(traits_.variables + 1, std::max(a.of_terms, b.of_terms),
                                    std::min(a.of_terms, b.of_terms));
        form.curve(a.variable, b.variable) -= sum(term, covariate(a), covariate(b)) / a.unit / b.unit;
      }
    }
  }

  /// The mean log-likelihood over all peers.
  QuadraticForm expansion(const GradedPoint& point) const {
    [[maybe_unused]] const FlushDenormals flush;
    QuadraticForm form(spread(count_of(point.spread)));
    for (int i = 0; i < states_; ++i) {
      const GradedState& fit = at(point.states, i);
      for (const int part : fit.fitted_parts) {
        const CellLaw law = fit.in_part(part, point.spread);
        if (!law.law.is_moderate) form.value() = -kInfinity;
        if (form.value() == -kInfinity) continue;
        const std::vector<Link> links = links_of(i, part, law);
        const auto take = [&](const CellTerms& cells) { add_cells(cells, links, form); };
        if (data_.tables) {
          data_.tables->expand(law, take);
        } else {
          at(data_.parts, part).expand(law, at(data_.moments, fit.state).data(), take);
        }
      }
    }
    data_.spread.peers.sum(form.numbers);
    for (double& number : form.numbers) number /= weight_;
    return form;
  }

  GradedData& data_;
  LawTraits traits_;
  int states_, parts_, terms_;
  double weight_;
};

}  // namespace hmtree::detail
