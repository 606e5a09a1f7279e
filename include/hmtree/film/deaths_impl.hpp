// Fits the rates of death beside the law that they compete with.
//
// With D deaths in a time T at risk, a rate m scores D log m - m T, and acts on the cells whose start went
// unseen through the law of their ages, by some R(m). That is nearly straight, so the M-step takes
// m = D / (T - R'), and goes only as far that way as truly gains.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/parts_binding.hpp"
#include "hmtree/film/deaths.hpp"
#include "hmtree/math/ranges.hpp"

namespace hmtree::detail {

/// Its statistics are the deaths, and then the times at risk, each by group and then by state.
class DeathCounts final : public Binding {
 public:
  DeathCounts(VitalRates& rates, const BindingData& data)
      : rates_(rates),
        states_(count_of(rates.death_rates)),
        cells_(std::max(rates.groups(), 1) * states_),
        times_(data.column(0)),
        died_(data.column(kDiedColumn)),
        groups_(rates.groups() > 0 ? data.column(group_column(rates)) : Buffer(times_.size(), 0.0)),
        sums_(data, 1, 2 * cells_) {
    for (double& time : times_) time = time < 0 ? 0 : time;
  }

  void prepare() override { by_cell_ = each_rate(); }

  void add_log_densities(BlockRange block, double* tiles) const override {
    each_entry(block, [&](int position, int cell, std::ptrdiff_t entry) {
      const double rate = at(by_cell_, cell);
      tiles[entry] += (at(died_, position) == 1 ? std::log(rate) : 0) - rate * at(times_, position);
    });
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    double* sums = sums_.cleared(block, 0);
    each_entry(block, [&](int position, int cell, std::ptrdiff_t entry) {
      sums[cell] += posteriors[entry] * at(died_, position);
      sums[cells_ + cell] += posteriors[entry] * at(times_, position);
    });
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void tie_groups() override {
    is_tied_ = true;
    std::fill(rates_.death_factors.begin(), rates_.death_factors.end(), 1.0);
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    for (double& rate : rates_.death_rates) visit_coordinate(rate, NonNegative(), 1, visit);
    for (int group = 1; group < count_of(rates_.death_factors); ++group)
      visit_coordinate(at(rates_.death_factors, group), NonNegative(), 1, visit);
  }

  /// `unseen()` gives R under the present rates, by group and then by state.
  void maximise(std::span<const double> statistics, FunctionRef<std::vector<double>()> unseen) {
    const auto deaths = statistics.first(to_size(cells_));
    const auto at_risk = statistics.last(to_size(cells_));
    const auto score = [&](const std::vector<double>& of_unseen) {
      double sum = 0;
      for (int cell = 0; const double rate : each_rate()) {
        sum += at(of_unseen, cell) - rate * at(at_risk, cell) +
               (at(deaths, cell) > 0 ? at(deaths, cell) * std::log(rate) : 0);
        ++cell;
      }
      return sum;
    };
    const VitalRates before = rates_;
    const std::vector<double> here = unseen();
    const double start = score(here);
    const VitalRates aim = best_rates(deaths, less_slopes(at_risk, here, unseen));
    const auto between = [](std::vector<double>& own, const auto& from, const auto& to, double share) {
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = share == 1 ? to[i] : std::lerp(from[i], to[i], share);
    };
    for (const double share : {1.0, 0.5, 0.1, 0.01, 0.0}) {
      between(rates_.death_rates, before.death_rates, aim.death_rates, share);
      between(rates_.death_factors, before.death_factors, aim.death_factors, share);
      if (share == 0 || score(unseen()) >= start - 1e-13 * std::abs(start)) return;
    }
  }

 private:
  /// Calls visit(position, group * states + state, entry of the tiles) for each cell that has a duration.
  void each_entry(BlockRange block, auto visit) const {
    for (int position = block.begin; position < block.end; ++position) {
      if (std::isnan(at(times_, position))) continue;
      const int first = static_cast<int>(at(groups_, position)) * states_;
      const std::ptrdiff_t entry = tile_offset(position - block.begin, states_);
      for (int state = 0; state < states_; ++state) visit(position, first + state, entry + state * kTile);
    }
  }

  std::vector<double> each_rate() const {
    std::vector<double> rates(to_size(cells_));
    for (int cell = 0; cell < cells_; ++cell) at(rates, cell) = rates_.death(cell % states_, cell / states_);
    return rates;
  }

  /// T - R'. Far from the peak R' is not to be trusted, so this is at least a tenth of T.
  std::vector<double> less_slopes(std::span<const double> at_risk, const std::vector<double>& here,
                                  FunctionRef<std::vector<double>()> unseen) {
    constexpr double kNudge = 1e-5;
    const std::vector<double> before = rates_.death_rates;
    const std::vector<double> rates = each_rate();
    for (double& rate : rates_.death_rates) rate *= 1 + kNudge;
    std::vector<double> times = unseen();
    rates_.death_rates = before;
    for (int cell = 0; cell < cells_; ++cell) {
      // Where a rate is next to 0, the difference is rounding.
      const bool is_felt = at(rates, cell) * at(at_risk, cell) > 1e-6;
      const double slope = (at(times, cell) - at(here, cell)) / (kNudge * at(rates, cell));
      at(times, cell) = std::fmax(at(at_risk, cell) - (is_felt ? slope : 0), at(at_risk, cell) / 10);
    }
    return times;
  }

  /// The states' rates and the groups' factors by turns. A rate of 0 stays.
  VitalRates best_rates(std::span<const double> deaths, const std::vector<double>& times) const {
    // Keeps the factors finite if no cell of the first group dies.
    constexpr double kLeastDeaths = 1e-9;
    VitalRates best = rates_;
    std::vector<double>& factors = best.death_factors;
    const int groups = cells_ / states_;
    const bool has_factors = !factors.empty() && !is_tied_;
    const auto refit = [&](double& own, int first, int step, int count, double least) {
      double seen = 0;
      double expected = 0;
      for (int cell = first; cell < first + step * count; cell += step) {
        seen += at(deaths, cell);
        expected += best.death(cell % states_, cell / states_) * at(times, cell);
      }
      if (expected > 0) own *= std::max(seen, least) / expected;
    };
    for (int round = 0; round < (has_factors ? 8 : 1); ++round) {
      for (int state = 0; state < states_; ++state)
        refit(at(best.death_rates, state), state, states_, groups, 0);
      for (int group = 0; has_factors && group < groups; ++group)
        refit(at(factors, group), group * states_, 1, states_, kLeastDeaths);
    }
    const double first = has_factors ? factors[0] : 1;
    for (double& rate : best.death_rates) rate *= first;
    for (double& factor : factors) factor /= first;
    return best;
  }

  VitalRates& rates_;
  int states_;
  int cells_;                     ///< groups times states
  Buffer times_, died_, groups_;  ///< by position
  BlockSums sums_;
  std::vector<double> by_cell_;
  bool is_tied_ = false;
};

/// The law, and then the rates.
class DeathBinding final : public PartsBinding {
 public:
  DeathBinding(BindingPointer law, VitalRates& rates, const BindingData& data)
      : law_(add(law.release())), deaths_(add(new DeathCounts(rates, data))) {}

  void update(std::span<const double> statistics) override {
    law_->update(share_of(0, statistics));
    deaths_->maximise(share_of(1, statistics), [&] {
      std::vector<double> scores(to_size(deaths_->statistic_count() / 2));
      law_->add_unseen_scores(share_of(0, statistics), scores);
      return scores;
    });
  }

 private:
  Binding* law_;
  DeathCounts* deaths_;
};

HMTREE_ENTRY BindingPointer with_deaths(BindingPointer law, VitalRates& rates, const BindingData& data) {
  return rates.has_deaths() ? BindingPointer(new DeathBinding(std::move(law), rates, data)) : std::move(law);
}

}  // namespace hmtree::detail
