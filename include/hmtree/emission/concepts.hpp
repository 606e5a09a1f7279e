// What an emission policy provides. Scoring, fitting and sampling are separate capabilities.
//
// A Distribution is the law of one value in one state: write one, and PerState turns it into an Emission.
#pragma once

#include <concepts>
#include <span>
#include <vector>

#include "hmtree/emission/observations.hpp"
#include "hmtree/support/parameter.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree {

/// Scores a value. It is never asked about a missing one.
template <class D>
concept Distribution = std::copyable<D> && requires(const D& distribution, double x) {
  { distribution.log_density(x) } -> std::convertible_to<double>;
};

/// Can be fitted: `statistics(x)` gives a std::array of doubles, and `update` receives their sum over the
/// nodes, each weighted by its probability of being in this state.
template <class D>
concept FittableDistribution = Distribution<D> && requires(D distribution, double x) {
  distribution.update(distribution.statistics(x));
};

/// Can be simulated.
template <class D>
concept SampleableDistribution = Distribution<D> && requires(const D& distribution, Random& random) {
  { distribution.sample(random) } -> std::convertible_to<double>;
};

/// What a column of the observations holds.
enum class ColumnKind {
  continuous,    ///< a measurement
  count,         ///< a measurement in whole numbers
  category,      ///< a symbol, whose number means nothing
  censored,      ///< 1 where the true value is greater than that in the column before
  known_state,   ///< which states a node may be in
  log_density,   ///< the caller's own log-density of one state
  unseen_start,  ///< 1 where the duration two columns before began before the film
  covariate,     ///< what the measurement before it depends on
  died,          ///< 1 where the duration before it was cut off by the cell's death
  group,         ///< the cell's group, by which the duration before it has its rates of growth and death
};

struct Term;
struct VitalRates;

namespace detail {

inline bool is_censoring_flag(ColumnKind kind) {
  return kind == ColumnKind::censored || kind == ColumnKind::unseen_start;
}

/// Whether it tells the circumstances of the duration before it.
inline bool is_flag(ColumnKind kind) {
  return is_censoring_flag(kind) || kind == ColumnKind::died || kind == ColumnKind::group;
}

inline bool is_measurement(ColumnKind kind) { return !is_flag(kind) && kind != ColumnKind::covariate; }

/// What the library needs to know of a column, beside its kind.
struct ColumnRole {
  const VitalRates* vitals = nullptr;     ///< of a duration whose start may be unseen
  const Term* term = nullptr;             ///< of a covariate
  bool has_shared_slope = false;          ///< whether a covariate's slope is the same in all states
  bool is_of_spread = false;              ///< whether a covariate acts on the spread
  std::span<const double> loadings = {};  ///< of a measurement on the trait, by state
};

}  // namespace detail

/// The mean and variance of one column in one state.
struct Moments {
  double mean = 0;      ///< of the true value, before any censoring
  double variance = 0;  ///< likewise
};

/// The law of a node's whole row of observations in every state. These members are enough to score and
/// decode. Fitting needs `statistics(state, row)`, `update(state, sums)` and `free_parameters()`.
template <class E>
concept Emission = std::copyable<E> && requires(const E& emission, int index, std::span<const double> row) {
  { E::kStates } -> std::convertible_to<int>;
  { emission.states() } -> std::same_as<int>;
  { emission.columns() } -> std::same_as<int>;
  { emission.column_kind(index) } -> std::same_as<ColumnKind>;
  { emission.log_density(index, row) } -> std::same_as<double>;
};

}  // namespace hmtree
