// Durations from a film, whose start or end may have gone unseen.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/film/deaths.hpp"
#include "hmtree/film/unseen_birth.hpp"
#include "hmtree/model/model.hpp"
#include "hmtree/model/unseen_root.hpp"

namespace hmtree {

/// A Gaussian, Lognormal or Gamma duration over three columns: the time that was seen, a flag that is 1 where
/// its end was not, and a flag that is 1 where its start was not. One that began before the film has the law
/// of what is left of it in a culture that grows steadily, as e^(growth_rate * t).
///
/// If cells die, a fourth column is 1 where one did; that cuts the duration off, so its first flag is 1 too.
/// If groups have rates of their own, a last column holds the group. `with_covariates` fills that in.
template <class E>
class Filmed {
  using Law = typename E::DistributionType;
  static_assert(detail::CensorableDistribution<Law>, "Filmed wraps a Gaussian, a Lognormal or a Gamma");

 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = E::kStates;
  /// The number of columns that it reads, without deaths or groups.
  static constexpr int kColumns = 3;

  /// From the law of whole durations. The rate is per unit of the duration, and no fit changes it.
  Filmed(E whole, double growth_rate) : Filmed(std::move(whole), VitalRates{growth_rate}) {}

  /// With deaths, or with rates for each group. A fit chooses the rates of death, but for those that are 0.
  Filmed(E whole, VitalRates rates) : whole_(std::move(whole)), censoring_{std::move(rates)} {
    detail::check_vital_rates(censoring_.rates, states());
  }

  /// Placeholder parameters, for `fit` to replace.
  static Filmed blank(int states, double growth_rate) { return {E::blank(states, {}), growth_rate}; }

  /// The law of whole durations.
  const E& uncensored() const { return whole_; }
  /// That law in one state.
  const Law& operator[](int state) const { return whole_[state]; }
  /// The same, to change.
  Law& operator[](int state) { return whole_[state]; }
  /// The number of hidden states.
  int states() const { return whole_.states(); }
  /// That of the culture.
  double growth_rate() const { return rates().growth_rate; }
  /// Those of growth and death.
  const VitalRates& rates() const { return censoring_.rates; }
  /// The number of columns that it reads.
  int columns() const { return censoring_.columns(); }
  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return column == 0                              ? ColumnKind::continuous
           : column == 1                            ? ColumnKind::censored
           : column == 2                            ? ColumnKind::unseen_start
           : column < detail::group_column(rates()) ? ColumnKind::died
                                                    : ColumnKind::group;
  }
  /// For the library's routines.
  detail::ColumnRole column_role(int /*column*/) const { return {.vitals = &rates()}; }

  /// log P(whole duration > x | state), were there no death.
  double log_survival(int state, double x) const {
    return detail::score_row(detail::kRightCensoring, state, whole_[state], std::array{x, 1.0});
  }

  /// log b(row | state); 0 for a missing value.
  double log_density(int state, std::span<const double> row) const {
    return detail::score_row(censoring_, state, whole_[state], row);
  }

  /// Draws a whole duration, so its flags are 0. A simulation then lets death compete with it.
  void sample(int state, Random& random, std::span<double> row) const {
    whole_.sample(state, random, row);
    std::fill_n(&row[1], detail::group_column(rates()) - 1, 0.0);
  }

  /// Those of `sample`.
  Moments moments(int state, int column) const { return column == 0 ? whole_.moments(state, 0) : Moments{}; }

  /// Those of E, and of death.
  std::vector<Parameter> parameters() const {
    return detail::with_death_parameters(whole_.parameters(), rates());
  }
  /// Likewise.
  int free_parameters() const { return whole_.free_parameters() + detail::free_death_parameters(rates()); }
  /// Whether some states never die and others do.
  bool fixes_state_order() const {
    const auto immortal = std::count(rates().death_rates.begin(), rates().death_rates.end(), 0.0);
    return immortal > 0 && immortal < states();
  }
  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) {
    whole_.relabel(order);
    const std::vector<double> before = rates().death_rates;
    for (int s = 0; s < detail::count_of(before); ++s)
      detail::at(censoring_.rates.death_rates, s) = detail::at(before, detail::at(order, s));
  }

  /// The same emission with a run-time state count.
  auto with_dynamic_states() const {
    return Filmed<decltype(whole_.with_dynamic_states())>(whole_.with_dynamic_states(), rates());
  }

  /// For the library's routines, as are the rest.
  const detail::FilmCensoring& censoring() const { return censoring_; }
  detail::BindingPointer bind(const detail::BindingData& data) {
    return bind_deaths(bind_law(*this, data), data);
  }
  /// Under the rates of `owner`.
  detail::BindingPointer bind_law(const Filmed& owner, const detail::BindingData& data) {
    return detail::BindingPointer(new detail::CensoredBinding<Law, detail::FilmCensoring>(
        detail::Distributions::of(whole_), owner.censoring_, data));
  }
  detail::BindingPointer bind_deaths(detail::BindingPointer law, const detail::BindingData& data) {
    return detail::with_deaths(std::move(law), censoring_.rates, data);
  }

 private:
  E whole_;
  detail::FilmCensoring censoring_;
};

/// (daughters - divisions - deaths) / (the sum of all recorded durations), and at least 0: the growth rate of
/// a culture. `durations` has a column of lifetimes, or one for each phase of the cycle. `died` has any
/// number of columns, which are 1 where a cell did. With a `group`, only its cells count.
inline double growth_rate(const Forest<>& forest, const Observations& durations,
                          const Observations& died = {}, int group = -1) {
  detail::check_observations(forest, durations, durations.cols());
  if (died.cols() > 0) detail::check_observations(forest, died, died.cols());
  double gained = 0;
  double watched = 0;
  for (int node = 0; node < forest.size(); ++node) {
    if (group >= 0 && forest.group(node) != group) continue;
    gained += std::max(detail::count_of(forest.children(node)) - 1, 0);
    for (int column = 0; column < died.cols(); ++column) gained -= died(node, column) == 1 ? 1 : 0;
    for (int column = 0; column < durations.cols(); ++column) {
      const double x = durations(node, column);
      if (std::isinf(x)) detail::refuse_value(node, x, detail::kFiniteRule, column);
      watched += x > 0 ? x : 0;
    }
  }
  if (gained > 0 && watched == 0)
    detail::fail("growth rate: cells divide, but the recorded durations sum to 0");
  return gained > 0 ? gained / watched : 0;
}

/// Lifetimes as Filmed takes them.
struct FilmedLifetimes {
  Observations observations;  ///< the lifetimes, and their flags
  double growth_rate = 0;     ///< as `growth_rate` estimates it
};

/// From lifetimes and the flags of Censored. A root whose flag is 1 was born before the film, and it ended if
/// it has children. `died`, if it is given, is 1 where a cell did, and becomes the fourth column.
inline FilmedLifetimes filmed_lifetimes(const Forest<>& forest, const Observations& lifetimes,
                                        const Observations& censored, const Observations& died = {}) {
  if (died.cols() > 0) detail::check_observations(forest, died, 1);
  detail::check_observations(forest, lifetimes, 1);
  detail::check_observations(forest, censored, 1);
  std::vector<double> cut_end(forest.parents().size());
  std::vector<double> unseen_start(cut_end.size());
  for (int node = 0; node < forest.size(); ++node) {
    const auto unseen =
        detail::unseen_ends(censored(node) == 1, forest.parent(node) < 0, !forest.children(node).empty());
    detail::at(unseen_start, node) = unseen.start ? 1 : 0;
    detail::at(cut_end, node) = unseen.start && !unseen.end ? 0 : censored(node);
    if (died.cols() == 0 || died(node) != 1) continue;
    if (!forest.children(node).empty()) throw NodeError(node, "it died, and yet has children");
    detail::at(cut_end, node) = 1;
  }
  FilmedLifetimes film{columns(lifetimes, std::move(cut_end), std::move(unseen_start)),
                       growth_rate(forest, lifetimes, died)};
  if (died.cols() > 0) film.observations.append(columns(died));
  return film;
}

}  // namespace hmtree
