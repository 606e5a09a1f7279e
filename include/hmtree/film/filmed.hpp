// Durations from a film, whose start or end may have gone unseen.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/per_state.hpp"
#include "hmtree/film/unseen_birth.hpp"
#include "hmtree/model/model.hpp"

namespace hmtree {

/// A Gaussian, Lognormal or Gamma duration over three columns: the time that was seen, a flag that is 1 where
/// its end was not, and a flag that is 1 where its start was not. One that began before the film has the law
/// of what is left of it in a culture that grows steadily, as e^(growth_rate * t).
template <class E>
class Filmed {
  using Law = typename E::DistributionType;
  static_assert(detail::CensorableDistribution<Law>, "Filmed wraps a Gaussian, a Lognormal or a Gamma");

 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = E::kStates;
  /// The number of columns that it reads.
  static constexpr int kColumns = 3;

  /// From the law of whole durations. The rate is per unit of the duration, and no fit changes it.
  Filmed(E whole, double growth_rate) : whole_(std::move(whole)), sight_{growth_rate} {
    if (!(growth_rate >= 0 && growth_rate < detail::kInfinity)) {
      detail::fail("emission: growth_rate is ", growth_rate, "; it must be finite and not negative");
    }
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
  double growth_rate() const { return sight_.growth_rate; }
  /// The number of columns that it reads.
  int columns() const { return kColumns; }
  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return column == 0   ? ColumnKind::continuous
           : column == 1 ? ColumnKind::censored
                         : ColumnKind::unseen_start;
  }
  /// For the library's routines.
  detail::ColumnRole column_role(int /*column*/) const { return {.growth_rate = growth_rate()}; }

  /// log P(whole duration > x | state).
  double log_survival(int state, double x) const { return log_density(state, std::array{x, 1.0, 0.0}); }

  /// log b(row | state); 0 for a missing value.
  double log_density(int state, std::span<const double> row) const {
    return detail::score_row(sight_, whole_[state], row);
  }

  /// Draws a whole duration, so its flags are 0.
  void sample(int state, Random& random, std::span<double> row) const {
    whole_.sample(state, random, row);
    row[1] = row[2] = 0;
  }

  /// Those of `sample`.
  Moments moments(int state, int column) const { return column == 0 ? whole_.moments(state, 0) : Moments{}; }

  /// Those of E.
  std::vector<Parameter> parameters() const { return whole_.parameters(); }
  /// Those of E.
  int free_parameters() const { return whole_.free_parameters(); }
  /// False: it has no zeros.
  bool fixes_state_order() const { return false; }
  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { whole_.relabel(order); }

  /// The same emission with a run-time state count.
  auto with_dynamic_states() const {
    return Filmed<decltype(whole_.with_dynamic_states())>(whole_.with_dynamic_states(), growth_rate());
  }

  /// For the library's routines, as is the next.
  const detail::FilmSight& sight() const { return sight_; }
  detail::BindingPointer bind(const detail::BindingData& data) {
    return detail::BindingPointer(
        new detail::CensoredBinding<Law, detail::FilmSight>(detail::Distributions::of(whole_), sight_, data));
  }

 private:
  E whole_;
  detail::FilmSight sight_;
};

/// (daughters - divisions) / (the sum of all recorded durations): the growth rate of a culture. `durations`
/// has a column of lifetimes, or one for each phase of the cycle.
inline double growth_rate(const Forest<>& forest, const Observations& durations) {
  detail::check_observations(forest, durations, durations.cols());
  double gained = 0;
  double watched = 0;
  for (int node = 0; node < forest.size(); ++node) {
    gained += std::max(detail::count_of(forest.children(node)) - 1, 0);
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
  Observations observations;  ///< the lifetimes, and the two flags
  double growth_rate = 0;     ///< as `growth_rate` estimates it
};

/// From lifetimes and the flags of Censored. A root whose flag is 1 was born before the film, and it ended if
/// it has children.
inline FilmedLifetimes filmed_lifetimes(const Forest<>& forest, const Observations& lifetimes,
                                        const Observations& censored) {
  detail::check_observations(forest, lifetimes, 1);
  detail::check_observations(forest, censored, 1);
  std::vector<double> cut_end(forest.parents().size());
  std::vector<double> unseen_start(cut_end.size());
  for (int node = 0; node < forest.size(); ++node) {
    const bool unseen = forest.parent(node) < 0 && censored(node) == 1;
    detail::at(unseen_start, node) = unseen ? 1 : 0;
    detail::at(cut_end, node) = unseen && !forest.children(node).empty() ? 0 : censored(node);
  }
  return {columns(lifetimes, std::move(cut_end), std::move(unseen_start)), growth_rate(forest, lifetimes)};
}

}  // namespace hmtree
