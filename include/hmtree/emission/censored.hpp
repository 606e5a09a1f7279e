// Right censoring: values that are only known to exceed what was recorded.
#pragma once

#include <cmath>
#include <span>

#include "hmtree/emission/censored_binding.hpp"

namespace hmtree {

/// A Gaussian, Lognormal or Gamma over two columns: the value, and a flag that is 1 where the true value is
/// greater. It has the constructors and accessors of E: `Censored<Gamma<3>>(shape, scale).shape()`.
template <class E>
class Censored : public E {
  using Law = typename E::DistributionType;
  static_assert(detail::CensorableDistribution<Law>, "Censored wraps a Gaussian, a Lognormal or a Gamma");

 public:
  /// The number of columns that it reads.
  static constexpr int kColumns = 2;

  using E::E;
  /// From the law of the true values.
  explicit Censored(E uncensored) : E(std::move(uncensored)) {}

  /// Placeholder parameters, for `fit` to replace.
  static Censored blank(int states, const Observations& data) { return Censored(E::blank(states, data)); }

  /// The law of the true values.
  const E& uncensored() const { return *this; }
  /// The number of columns that it reads.
  int columns() const { return kColumns; }
  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return column == 0 ? ColumnKind::continuous : ColumnKind::censored;
  }

  /// log P(true value > x | state).
  double log_survival(int state, double x) const { return log_density(state, std::array{x, 1.0}); }

  /// The log-survival of a censored value, the log-density of an exact one, and 0 for a missing one.
  double log_density(int state, std::span<const double> row) const {
    return detail::score_row(censoring(), state, (*this)[state], row);
  }

  /// Draws a true value, so its flag is 0.
  void sample(int state, Random& random, std::span<double> row) const {
    E::sample(state, random, row);
    row[1] = 0;
  }

  /// Those of `sample`.
  Moments moments(int state, int column) const { return column == 0 ? E::moments(state, 0) : Moments{}; }

  /// The same emission with a run-time state count.
  auto with_dynamic_states() const {
    return Censored<decltype(E::with_dynamic_states())>(E::with_dynamic_states());
  }

  /// For the library's routines, as is the next.
  static const detail::RightCensoring& censoring() { return detail::kRightCensoring; }
  detail::BindingPointer bind(const detail::BindingData& data) {
    return detail::BindingPointer(
        new detail::CensoredBinding<Law, detail::RightCensoring>(this->distributions_, censoring(), data));
  }
};

}  // namespace hmtree
