// The likelihood of a cell that was already alive when the film began.
//
// In a culture that grows as e^(g t), a living cell's age a has a density proportional to e^(-g a) S(a)
// (Powell 1956), where S is the survival of its lifetime and f the density. With integrals over a > 0, let
//   A(r) = integral of e^(-g a) f(a + r),   B(r) = integral of e^(-g a) S(a + r).
// The cell ends after r more with density A(r) / B(0), and outlasts r with probability B(r) / B(0).
// Where cells also die at a rate m, g + m takes the place of g.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "hmtree/emission/censored.hpp"
#include "hmtree/math/tail_integral.hpp"
#include "hmtree/model/vital_rates.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// A law, as the integrals need it.
struct LifetimeLaw {
  Expansion density;
  Expansion survival;
  FunctionRef<void(double rate, Points, Terms)> discounted;  ///< log A, if it has a closed form
  Smoothness smoothness;
  bool log_scale;
};

struct FilmCensoring;

HMTREE_ENTRY void with_film_expansions(const LifetimeLaw& law, const FilmCensoring& censoring, int state,
                                       FunctionRef<void(KindExpansion)> use);

/// The Censoring of a film, as CensoredBinding takes it. A row is (duration, end unseen, start unseen), and
/// then `died` and the group if the rates need them. A death cuts the duration off.
struct FilmCensoring {
  static constexpr bool kCensors = true;
  /// The last two come again for each further group.
  enum Kind { kCutEnd, kUnseenStart, kNeitherSeen };

  int kinds() const { return 1 + 2 * std::max(rates.groups(), 1); }
  int columns() const { return group_column(rates) + (rates.groups() > 0 ? 1 : 0); }

  int kind_of(std::span<const double> row) const {
    if (row[2] != 1 || rates.starts_as_bounds) return row[1] == 1 || row[2] == 1 ? kCutEnd : kExact;
    return (row[1] == 1 ? kNeitherSeen : kUnseenStart) + 2 * group_in(rates, row);
  }
  static bool is_bound(int kind) { return kind % 2 == 0; }

  double discount(int state, int group) const { return rates.growth(group) + rates.death(state, group); }

  HMTREE_ENTRY void check_row(int node, std::span<const double> row) const;

  double score_of_death(int state, std::span<const double> row) const {
    return detail::score_of_death(rates, state, row);
  }

  static const char* broken_rule(int kind, double x) {
    return kind > kCutEnd && x < 0 ? "the time that a cell was watched must be 0 or more" : nullptr;
  }

  template <class D>
  void with_expansions(int state, const D& law, FunctionRef<void(KindExpansion)> use) const {
    using Discounted = decltype(LifetimeLaw::discounted);
    const ExpansionLoops loops = expansion_loops<D>();
    const auto tail = law.tail_expansions();
    const auto survival = [&](Points points, Terms out) { loops.survival(&tail, points, out); };
    const auto discounted = [&](double rate, Points points, Terms out) {
      loops.discounted(&tail, rate, points, out);
    };
    with_film_expansions({density_expansion(law),
                          survival,
                          loops.discounted != nullptr ? Discounted(discounted) : Discounted(),
                          {law.centre(), law.spread(), D::kLogScale ? 1.5 : kInfinity},
                          D::kLogScale},
                         *this, state, use);
  }

  VitalRates rates;
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/film/unseen_birth_impl.hpp"
#endif
