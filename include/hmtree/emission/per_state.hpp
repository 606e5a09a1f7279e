// An emission made of one distribution for each state.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/bound/per_state.hpp"
#include "hmtree/emission/bound/tabulated.hpp"
#include "hmtree/emission/concepts.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/support/by_state.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree {

/// One column of observations, which in state s follows `(*this)[s]`.
template <Distribution D, int N = Eigen::Dynamic>
class PerState {
 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = N;
  /// The number of columns that it reads.
  static constexpr int kColumns = 1;
  /// The type of one state's distribution.
  using DistributionType = D;

  /// One distribution per state.
  explicit PerState(std::vector<D> distributions) : distributions_(std::move(distributions)) {
    detail::checked_states(std::ssize(distributions_), N, "emission");
    for (int state = 0; state < states(); ++state) {
      detail::for_each_parameter((*this)[state], [&](const char* name, double value, auto range) {
        detail::check_parameter(name, state, value, range);
      });
    }
  }

  /// Placeholder parameters in the right shape for `data`, for `fit` to replace.
  static PerState blank(int states, const Observations& /*data*/) {
    return PerState(std::vector<D>(detail::to_size(detail::checked_states(states, N, "emission"))));
  }

  /// The number of hidden states.
  int states() const { return detail::count_of(distributions_); }
  /// The number of columns that it reads.
  int columns() const { return kColumns; }
  /// What a column holds.
  ColumnKind column_kind(int /*column*/) const { return detail::column_kind_of<D>(); }

  /// The distribution of one state. In the library's families it has a field for each parameter.
  const D& operator[](int state) const { return detail::at(distributions_, state); }
  /// The same, to change.
  D& operator[](int state) { return detail::at(distributions_, state); }

  /// log b(row | state); 0 for a missing value.
  double log_density(int state, std::span<const double> row) const {
    return std::isnan(row[0]) ? 0.0 : (*this)[state].log_density(row[0]);
  }

  /// Draws a row.
  void sample(int state, Random& random, std::span<double> row) const {
    static_assert(SampleableDistribution<D>,
                  "to be simulated, a distribution needs `double sample(Random&) const`");
    if constexpr (SampleableDistribution<D>) row[0] = (*this)[state].sample(random);
  }

  /// The distribution's `moments()`; else an estimate from 100,000 seeded samples; else NaN.
  Moments moments(int state, int /*column*/) const {
    if constexpr (requires(const D& distribution) { distribution.moments(); }) {
      return (*this)[state].moments();
    } else if constexpr (SampleableDistribution<D>) {
      Random random;
      detail::RunningMoments running;
      while (running.count < 100000) running.add((*this)[state].sample(random));
      return {running.mean, running.variance()};
    } else {
      return {detail::kMissing, detail::kMissing};
    }
  }

  /// Every parameter that the distributions name, state by state.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all;
    for (int state = 0; state < states(); ++state) {
      detail::for_each_parameter((*this)[state], [&](const char* name, double value, auto /*range*/) {
        all.push_back({detail::concat(name, '[', state, ']'), value, 0});
      });
    }
    return all;
  }

  /// The number of parameters that a fit chooses. A distribution that names none counts one per double.
  int free_parameters() const {
    const int named = detail::count_parameters(*this);
    constexpr std::size_t kBytes = sizeof(D);
    return named > 0 ? named : states() * static_cast<int>(kBytes / sizeof(double));
  }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { detail::reorder(distributions_, order); }

 private:
  std::vector<D> distributions_;
};

namespace detail {

template <class D, int N>
std::conditional_t<TabulatedDistribution<D>, BoundTabulated<D>, BoundPerState<D>> bound_of(
    const PerState<D, N>&);

/// Also serves classes derived from a PerState.
template <class E>
requires requires(const E& emission) { bound_of(emission); }
struct BoundOf<E> {
  using type = decltype(bound_of(std::declval<const E&>()));
};

/// Distributions {first[s], rest[s]...} from a vector per parameter.
template <class D, class... Rest>
std::vector<D> zip_parameters(const char* family, const ByState& first, const Rest&... rest) {
  if (((rest.values.size() != first.values.size()) || ...)) {
    fail(family, ": its parameters have lengths ", first.values.size(),
         concat(" and ", rest.values.size())..., "; each needs one value per state");
  }
  std::vector<D> distributions;
  for (std::size_t state = 0; state < first.values.size(); ++state) {
    distributions.push_back({first.values[state], rest.values[state]...});
  }
  return distributions;
}

/// One parameter of every state.
template <class D, int N>
Eigen::Vector<double, N> collect_parameter(const PerState<D, N>& emission, double D::*member) {
  Eigen::Vector<double, N> values;
  values.resize(emission.states());
  for (int state = 0; state < emission.states(); ++state) values[state] = emission[state].*member;
  return values;
}

}  // namespace detail
}  // namespace hmtree
