// The binding of a regression that has loadings on the trait, or a spread with terms.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/regression/graded_solver.hpp"
#include "hmtree/regression/regression_binding.hpp"
#include "hmtree/transition/trait.hpp"

namespace hmtree::detail {

/// Its statistics are the weight, and two moments of y, for each state and part. The M-step goes back to the
/// cells.
class GradedBinding final : public Binding {
 public:
  /// `parts` has what Design takes for the slopes, and for the fallback if there is one. So has `spread`.
  /// `by_level` may be null.
  GradedBinding(const RegressionParts& regression, std::span<const BindingData> parts,
                const BindingData& spread, std::unique_ptr<LevelLaws> by_level)
      : slopes_(regression.slopes),
        grading_(regression.grading),
        traits_(regression.laws[0]->traits),
        first_covariate_(regression.first_covariate),
        have_slopes_(regression.have_slopes),
        effort_(spread.effort),
        data_{Design(spread, false)},
        sums_(spread, count_of(regression.laws), count_of(parts) * kSums) {
    const int states = count_of(regression.laws);
    for (int level = 0; level < (is_loaded() ? spread.levels : 1); ++level)
      trait_.push_back(is_loaded() ? Trait{spread.levels}.value(level) : 0);
    for (const BindingData& part : parts)
      data_.parts.emplace_back(part, traits_, regression.kinds, data_.spread, LevelTiles{trait_, states});
    if (by_level) data_.tables.emplace(std::move(by_level), LevelTiles{trait_, states});
    data_.unshared = slopes_.are_shared ? 0 : design().terms() - slopes_.of_groups;
    for (int state = 0; state < states; ++state) {
      GradedState& fit = point_.states.emplace_back(GradedState{state, {at(regression.laws, state)}});
      if (parts.size() > 1) fit.laws.push_back(at(regression.fallback_laws, state));
      data_.moments.emplace_back(spread.fitting ? spread.order.node_at.size() * kLevelMoments : 0);
    }
  }

  void prepare() override {
    centre_laws();
    if (!data_.tables) return;
    for (const GradedState& fit : point_.states) data_.tables->set(fit.in_part(0, {}));
    data_.tables->binding().prepare();
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    if (!is_loaded()) score(block, tiles);
  }
  void add_log_densities_by_level(BlockRange block, double* tiles) const override {
    if (is_loaded()) score(block, tiles);
  }
  bool is_all_by_level() const override { return is_loaded(); }

  void add_statistics(BlockRange block, const double* posteriors) override {
    if (!is_loaded()) weigh(block, posteriors);
  }
  void add_statistics_by_level(BlockRange block, const double* posteriors) override {
    if (is_loaded()) weigh(block, posteriors);
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void update(std::span<const double> statistics) override {
    prepare();
    if (data_.tables) data_.tables->collect_statistics();
    for (auto& [point, weight] : joint_points(statistics, kNegligibleWeight)) {
      GradedSolver solver(data_, point, weight);
      NewtonStep step = solver.step_from(point);
      if (traits_.has_spread && is_far(step))
        try_start(solver, rough_estimate(point, statistics, solver), point, step);
      point = newton_climb(solver, std::move(point), std::move(step), effort_);
      point_.spread = point.spread;
      for (const GradedState& fit : point.states) at(point_.states, fit.state) = fit;
      for (GradedState& other : point_.states)
        std::copy_n(point.states[0].slopes.rbegin(), design().terms() - data_.unshared,
                    other.slopes.rbegin());
    }
    store();
  }

  /// The trait takes over that share of a law's standard deviation. A count gets half of it, as a logarithm.
  void start_loadings(FunctionRef<double()> next_share) override {
    if (!is_loaded()) return;
    centre_laws();
    for (GradedState& fit : point_.states) {
      const double share = next_share();
      fit.loading = share * (traits_.has_spread ? fit.laws[0]->spread : 0.5);
      for (LawPointer& law : fit.laws) law = widened(law, std::log1p(-share * share) / 2);
    }
    store();
  }

  void add_unseen_scores(std::span<const double> /*statistics*/, std::span<double> scores) override {
    prepare();
    std::vector<double> sums(scores.size());
    if (data_.tables) {
      data_.tables->add_unseen_scores(sums);
    } else {
      each_law([&](const GradedCells& cells, const CellLaw& law) { cells.add_unseen_scores(law, sums); });
    }
    data_.spread.peers.sum(sums);
    for (std::size_t i = 0; i < sums.size(); ++i) scores[i] += sums[i];
  }

  void tie_groups() override {
    data_.held = slopes_.of_groups;
    for (int j = design().terms() - data_.held; j < design().terms(); ++j) {
      for (const GradedState& fit : point_.states) slopes_.values(fit.state, j) = 0;
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    centre_laws();
    std::vector<Warning> found = state_warnings(
        count_of(point_.states), [&](int state) { return *sums_of(state, 0, statistics); },
        [&](int state, double weight) {
          const ShiftedLaw& law = *at(point_.states, state).laws[0];
          return traits_.has_spread && data_.parts[0].scale.is_collapsed(law.centre, law.spread, weight);
        });
    if (design().terms() + data_.spread.terms() == 0) return found;
    for (const auto& [point, weight] : joint_points(statistics, kNoObservations)) {
      GradedSolver solver(data_, point, weight);
      solver.step_from(point);
      const auto warn_if_held = [&](int variable, int state, int term) {
        if (at(solver.is_held, variable) && at(have_slopes_, term))
          found.push_back({Warning::Kind::collinear, state, first_covariate_ + term});
      };
      for (int j = 0; j < design().terms() - data_.held; ++j) {
        for (int i = 0; i < (j < data_.unshared ? count_of(point.states) : 1); ++i)
          warn_if_held(solver.slope(i, j), at(point.states, i).state, j);
      }
      for (int k = 0; k < data_.spread.terms(); ++k)
        warn_if_held(solver.spread(k), point.states[0].state, design().terms() + k);
    }
    return found;
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    centre_laws();
    const double unit = traits_.values_have_unit ? data_.parts[0].scale.unit() : 1;
    for (GradedState& fit : point_.states) {
      for (LawPointer& law : fit.laws) law = law->with_coordinates(unit, visit);
      for (int j = 0; j < design().terms(); ++j)
        visit_coordinate(at(fit.slopes, j), Range::real, unit / at(design().units, j), visit);
      if (is_loaded()) visit_coordinate(fit.loading, Range::real, unit, visit);
    }
    for (int k = 0; k < data_.spread.terms(); ++k)
      visit_coordinate(at(point_.spread, k), Range::real, 1 / at(data_.spread.units, k), visit);
    store();
  }

 private:
  static constexpr int kSums = 3;

  bool is_loaded() const { return !grading_.loadings.empty(); }
  const Design& design() const { return data_.parts[0].design; }

  const double* sums_of(int state, int part, std::span<const double> statistics) const {
    return sums_.of(state, statistics) + part * kSums;
  }

  static LawPointer widened(const LawPointer& law, double by_log) {
    return by_log == 0 ? law : law->with_spread(law->spread * std::exp(by_log));
  }

  /// Moves each law from the origins to the centres of the covariates.
  void centre_laws() {
    const double widening = data_.spread.shift_at_centre(grading_.spread_slopes, grading_.spread_origins);
    point_.spread = data_.spread.working_slopes(grading_.spread_slopes);
    for (GradedState& fit : point_.states) {
      fit.slopes.resize(to_size(design().terms()));
      for (int j = 0; j < design().terms(); ++j) at(fit.slopes, j) = slopes_.values(fit.state, j);
      for (LawPointer& law : fit.laws) law = widened(law->stated(), widening);
      fit.laws[0] = fit.laws[0]->shifted(design().shift_at_centre(fit.slopes, slopes_.origins));
      fit.slopes = design().working_slopes(std::move(fit.slopes));
      fit.loading = is_loaded() ? at(grading_.loadings, fit.state) : 0;
    }
  }

  void each_law(FunctionRef<void(const GradedCells&, const CellLaw&)> visit) const {
    for (int part = 0; part < count_of(data_.parts); ++part) {
      for (const GradedState& fit : point_.states)
        visit(at(data_.parts, part), fit.in_part(part, point_.spread));
    }
  }

  void score(BlockRange block, double* tiles) const {
    if (data_.tables) return data_.tables->binding().add_log_densities(block, tiles);
    each_law(
        [&](const GradedCells& cells, const CellLaw& law) { cells.add_log_densities(block, law, tiles); });
  }

  void weigh(BlockRange block, const double* posteriors) {
    if (data_.tables) {
      data_.tables->binding().add_statistics(block, posteriors);
    } else {
      for (GradedCells& cells : data_.parts) cells.take_posteriors(block, posteriors);
    }
    for (const GradedState& fit : point_.states) {
      double* moments = &at(at(data_.moments, fit.state), tile_offset(block.begin, kLevelMoments));
      HMTREE_FASTEST(GradedLoops)
          .take_moments(block.size(), {trait_, count_of(point_.states)}, posteriors + fit.state * kTile,
                        moments);
      double* sums = sums_.cleared(block, fit.state);
      for (int part = 0; part < count_of(data_.parts); ++part) {
        HMTREE_FASTEST(DesignLoops)
            .add_products(at(data_.parts, part).design.stretch(block, {}, kLevelMoments), moments,
                          at(fit.laws, part)->centre, sums + part * kSums);
      }
    }
  }

  /// The states that are fitted together, with their weight.
  std::vector<std::pair<GradedPoint, double>> joint_points(std::span<const double> statistics,
                                                           double least_weight) const {
    const bool are_joined = data_.unshared < design().terms() || !point_.spread.empty();
    std::vector<std::pair<GradedPoint, double>> all;
    for (GradedState fit : point_.states) {
      double weight = 0;
      fit.fitted_parts.clear();
      for (int part = 0; part < count_of(fit.laws); ++part) {
        const double own = *sums_of(fit.state, part, statistics);
        if (own < least_weight || at(fit.laws, part)->is_fixed) continue;
        fit.fitted_parts.push_back(part);
        weight += own;
      }
      if (weight == 0) continue;
      if (all.empty() || !are_joined) all.push_back({{{}, point_.spread}, 0});
      all.back().first.states.push_back(std::move(fit));
      all.back().second += weight;
    }
    return all;
  }

  /// Each law gets the mean and the spread of its cells, and nothing else has a part in them.
  GradedPoint rough_estimate(GradedPoint point, std::span<const double> statistics,
                             GradedSolver& solver) const {
    std::fill(point.spread.begin(), point.spread.end(), 0.0);
    for (GradedState& fit : point.states) {
      std::fill(fit.slopes.begin(), fit.slopes.end(), 0.0);
      for (const int part : fit.fitted_parts) {
        const double* sums = sums_of(fit.state, part, statistics);
        const double mean = sums[1] / sums[0];
        const double variance = std::max({sums[2] / sums[0] - mean * mean, 1e-14 * mean * mean, 1e-300});
        LawPointer& law = at(fit.laws, part);
        law = solver.above_floor(part, law->shifted(mean)->with_spread(std::sqrt(variance)));
      }
    }
    return point;
  }

  /// Moves the laws back to covariates of 0. Where they cannot be stated there, the centres become the
  /// origins.
  void store() {
    constexpr double kMostWidening = 200;
    grading_.spread_slopes = data_.spread.stated_slopes(point_.spread);
    const auto widening = [&] {
      return data_.spread.shift_at_centre(grading_.spread_slopes, grading_.spread_origins);
    };
    grading_.spread_origins.assign(point_.spread.size(), 0);
    if (std::abs(widening()) > kMostWidening) grading_.spread_origins = data_.spread.centres;
    const auto shift = [&](const GradedState& fit) {
      return design().shift_at_centre(design().stated_slopes(fit.slopes), slopes_.origins);
    };
    slopes_.origins.assign(design().centres.size(), 0);
    const auto survives = [&](const GradedState& fit) { return fit.laws[0]->survives(-shift(fit)); };
    if (!std::all_of(point_.states.begin(), point_.states.end(), survives))
      slopes_.origins = design().centres;
    for (const GradedState& fit : point_.states) {
      for (int part = 0; part < count_of(fit.laws); ++part)
        widened(at(fit.laws, part), -widening())->shifted(part == 0 ? -shift(fit) : 0)->store();
      for (int j = 0; const double stated : design().stated_slopes(fit.slopes))
        slopes_.values(fit.state, j++) = stated;
      if (is_loaded()) at(grading_.loadings, fit.state) = fit.loading;
    }
  }

  Slopes& slopes_;
  Grading& grading_;
  LawTraits traits_;
  int first_covariate_;
  std::vector<bool> have_slopes_;  ///< by term, the spread's included
  Effort effort_;
  std::vector<double> trait_;  ///< u, by level; one 0 without loadings
  GradedData data_;
  GradedPoint point_;
  BlockSums sums_;
};

}  // namespace hmtree::detail
