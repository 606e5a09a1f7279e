// An emission made of one distribution for each state.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/newton_binding.hpp"
#include "hmtree/emission/sums_binding.hpp"
#include "hmtree/emission/value_table.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/support/by_state.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree {
namespace detail {

/// For the wrappers that hold a family.
struct Distributions {
  static auto& of(auto& emission) { return emission.distributions_; }
};

}  // namespace detail

/// One column of observations, which in state s follows `(*this)[s]`.
template <Distribution D, int N = Eigen::Dynamic>
class PerState {
 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = N;
  /// The number of columns that it reads.
  static constexpr int kColumns = 1;
  /// Whether it can be fitted.
  static constexpr bool kFittable =
      FittableDistribution<D> || detail::FitsHistogram<D> || detail::HasExpansions<D>;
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
      detail::for_each_parameter((*this)[state], [&](const char* name, double value, auto range) {
        all.push_back({detail::concat(name, '[', state, ']'), value, 0, detail::range_of(range)});
      });
    }
    return all;
  }

  /// The number of parameters that a fit chooses. A distribution that names none counts one per double.
  int free_parameters() const {
    constexpr std::size_t kBytes = sizeof(D);
    const int named = detail::count_of(parameters());
    return named > 0 ? named - fixed_parameters() : states() * static_cast<int>(kBytes / sizeof(double));
  }

  /// Whether structural zeros give the states' numbers a meaning.
  bool fixes_state_order() const { return fixed_parameters() > 0; }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { detail::reorder(distributions_, order); }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    if constexpr (detail::FitsHistogram<D>) {
      return detail::BindingPointer(new detail::HistogramBinding<D>(distributions_, data));
    } else if constexpr (detail::HasExpansions<D> && !FittableDistribution<D>) {
      return detail::BindingPointer(new detail::NewtonBinding<D>(distributions_, data));
    } else {
      return detail::BindingPointer(new detail::SumsBinding<D>(distributions_, data));
    }
  }

 protected:
  friend struct detail::Distributions;

  std::vector<D> distributions_;

 private:
  /// Those that a structural zero takes out of a fit.
  int fixed_parameters() const {
    int count = 0;
    for (const D& distribution : distributions_) count += detail::fixed_parameters_of(distribution);
    return count;
  }
};

namespace detail {

/// What the library's families of one column share. Self is the family, and D its distribution.
template <template <int> class Self, class D, int N>
class Family : public PerState<D, N> {
 public:
  /// Its name in the tool and the model file.
  static constexpr std::string_view kName = D::kName;

  /// From a distribution per state.
  explicit Family(PerState<D, N> base) : PerState<D, N>(std::move(base)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Self<N> blank(int states, const Observations& data) {
    return Self<N>(PerState<D, N>::blank(states, data));
  }

  /// The same emission with a run-time state count.
  Self<Eigen::Dynamic> with_dynamic_states() const {
    return Self<Eigen::Dynamic>(PerState<D>(this->distributions_));
  }

 protected:
  /// From a vector for each of D's fields.
  template <class... Rest>
  explicit Family(const ByState& first, const Rest&... rest) : PerState<D, N>(zip(first, rest...)) {}

  /// One field of every state.
  Eigen::Vector<double, N> by_state(double D::*field) const {
    Eigen::Vector<double, N> values;
    values.resize(this->states());
    for (int state = 0; state < this->states(); ++state) values[state] = (*this)[state].*field;
    return values;
  }

 private:
  static std::vector<D> zip(const ByState& first, const auto&... rest) {
    if (((rest.values.size() != first.values.size()) || ...)) {
      fail(kName, ": its parameters have lengths ", first.values.size(),
           concat(" and ", rest.values.size())..., "; each needs one value per state");
    }
    std::vector<D> distributions;
    for (std::size_t state = 0; state < first.values.size(); ++state) {
      distributions.push_back({first.values[state], rest.values[state]...});
    }
    return distributions;
  }
};

}  // namespace detail
}  // namespace hmtree
