// An emission whose law in each state depends on covariates.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/censored.hpp"
#include "hmtree/math/probability.hpp"
#include "hmtree/model/column_plan.hpp"
#include "hmtree/model/term.hpp"
#include "hmtree/regression/regression_binding.hpp"

namespace hmtree {

/// The most covariates of one measurement.
inline constexpr int kMaxTerms = 1000;

/// How the slopes of a Regression are fitted and stated.
struct SlopeOptions {
  /// Whether all states have the same slopes.
  bool shared = false;
  /// The covariates at which the family's own parameters hold; by default 0. A fit moves them to the
  /// covariates' means where it must, as when a rate at 0 would underflow.
  std::vector<double> origins = {};
};

/// The family E, which may be Censored or Filmed, with the sum of slope * covariate added to each state's
/// mean, location, meanlog, log scale, log rate, log mean or logit. It reads the columns of E, and then one
/// for each term; `with_covariates` makes those. A cell that lacks a covariate is scored by the fallback.
/// Loadings on a trait and the terms of a spread act on both laws. The latter have the last columns.
template <Emission E>
class Regression {
  using Law = std::remove_cvref_t<decltype(std::declval<const E&>()[0])>;
  static_assert(ShiftableDistribution<Law>,
                "to take covariates, a distribution needs `Self shifted(double eta) const`");

 public:
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = E::kStates;
  /// The number of columns is set at run time.
  static constexpr int kColumns = Eigen::Dynamic;
  /// Whether it can be fitted.
  static constexpr bool kFittable = detail::is_fittable<E>();

  /// `slopes` has a row per state and a column per term.
  Regression(E base, std::vector<Term> terms, Eigen::MatrixXd slopes, std::optional<E> fallback = {},
             SlopeOptions options = {})
      : base_(std::move(base)),
        terms_(std::move(terms)),
        slopes_{std::move(slopes), std::move(options.origins), options.shared},
        fallback_(std::move(fallback)) {
    if (slopes_.origins.empty()) slopes_.origins.resize(terms_.size());
    for (const Term& term : terms_) slopes_.of_groups += term.source == Term::Source::group ? 1 : 0;
    check();
  }

  /// Without covariates, to be given loadings or a spread.
  explicit Regression(E base)
      : base_(std::move(base)), slopes_{detail::constant_table(base_.states(), 0, 0), {}} {}

  /// The same, with loadings[state] * u added as a covariate's effect is, where u is the model's trait. With
  /// none, it ignores the trait.
  Regression with_loadings(const std::vector<double>& loadings) const {
    Regression loaded = *this;
    loaded.grading_.loadings = loadings;
    detail::check_grading(loaded.grading_, states(), detail::count_of(spread_terms_));
    return loaded;
  }

  /// The same, with the sum of slope * (term - origin) added to the logarithm of each state's sd, sdlog or
  /// Student's scale. The origins are as in SlopeOptions. A cell with a value needs each of these terms.
  Regression with_spread(const std::vector<Term>& terms, std::vector<double> slopes,
                         std::vector<double> origins = {}) const {
    if (!kTakesSpread && !terms.empty())
      detail::fail("emission: only the spread of a gaussian, a lognormal or a student_t can have terms");
    if (detail::count_of(terms) > kMaxTerms)
      detail::fail("emission: its spread has ", terms.size(), " terms; the limit is ", kMaxTerms);
    if (origins.empty()) origins.resize(terms.size());
    Regression widened = *this;
    widened.spread_terms_ = terms;
    widened.grading_ = {loadings(), std::move(slopes), std::move(origins)};
    detail::check_grading(widened.grading_, states(), detail::count_of(widened.spread_terms_));
    return widened;
  }

  /// Slopes of 0 on a placeholder `base`, for `fit` to replace.
  static Regression blank(const E& base, const std::vector<Term>& terms, bool shared_slopes = false) {
    return {base, terms, Eigen::MatrixXd::Zero(base.states(), std::ssize(terms)), base, {shared_slopes}};
  }

  /// The same, with a fallback just if a cell of `own`, its own columns, needs one. A new one starts as the
  /// base.
  Regression suited_to(const Observations& own) const {
    Regression suited = *this;
    suited.fallback_.reset();
    for (int node = 0; node < own.rows() && !suited.fallback_; ++node) {
      if (detail::lacked_covariate(own, node, base_.columns(), detail::count_of(terms_)) >= 0)
        suited.fallback_ = fallback_.value_or(base_);
    }
    return suited;
  }

  /// The law where the covariates are at their origins.
  const E& base() const { return base_; }
  /// The covariates.
  const std::vector<Term>& terms() const { return terms_; }
  /// A row per state and a column per term.
  const Eigen::MatrixXd& slopes() const { return slopes_.values; }
  /// The law of the cells that lack a covariate, if there is one. They grow and die as the base says.
  const std::optional<E>& fallback() const { return fallback_; }
  /// With an origin for each term.
  SlopeOptions slope_options() const { return {slopes_.are_shared, slopes_.origins}; }
  /// By state; empty if it ignores the trait.
  const std::vector<double>& loadings() const { return grading_.loadings; }
  /// The terms of the spread.
  const std::vector<Term>& spread_terms() const { return spread_terms_; }
  /// One for each of those.
  const std::vector<double>& spread_slopes() const { return grading_.spread_slopes; }
  /// Likewise.
  const std::vector<double>& spread_origins() const { return grading_.spread_origins; }

  /// The number of hidden states.
  int states() const { return base_.states(); }
  /// Those of E, and one for each term.
  int columns() const { return first_of_spread() + detail::count_of(spread_terms_); }
  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return column < base_.columns() ? base_.column_kind(column) : ColumnKind::covariate;
  }
  /// For the library's routines.
  detail::ColumnRole column_role(int column) const {
    if (column >= first_of_spread())
      return {.term = &detail::at(spread_terms_, column - first_of_spread()),
              .has_shared_slope = true,
              .is_of_spread = true};
    if (column < base_.columns()) {
      detail::ColumnRole role = detail::role_of(base_, column);
      if (column == 0) role.loadings = loadings();
      return role;
    }
    return {.term = &detail::at(terms_, column - base_.columns()),
            .has_shared_slope = slopes_.are_shared || column >= first_of_spread() - slopes_.of_groups};
  }

  /// For the library's routines: see `move_trait_of`.
  void move_trait(double scale, double shift) {
    for (int state = 0; double& loading : grading_.loadings) {
      base_[state] = base_[state].shifted(loading * shift);
      if (fallback_) (*fallback_)[state] = (*fallback_)[state].shifted(loading * shift);
      loading *= scale;
      ++state;
    }
  }

  /// log b(row | state), where the trait is 0; 0 for a missing value.
  double log_density(int state, std::span<const double> row) const {
    if (std::isnan(row[0])) return 0;
    const std::optional<Law> law = law_of(state, row);
    if (!law) detail::fail("emission: ", std::isnan(widening(row)) ? detail::kNoSpread : detail::kNoFallback);
    return detail::score_row(detail::censoring_of(base_), state, *law, row);
  }

  /// Draws a value, given the covariates in the row. It is missing if they give it no law.
  void sample(int state, Random& random, std::span<double> row) const {
    const std::optional<Law> law = law_of(state, row);
    for (int column = 1; column < base_.columns(); ++column) {
      if (base_.column_kind(column) != ColumnKind::group) detail::at(row, column) = 0;
    }
    row[0] = law ? law->sample(random) : detail::kMissing;
  }

  /// Where the trait is 0. NaN if they depend on covariates.
  Moments moments(int state, int column) const {
    return columns() == base_.columns() ? detail::moments_of(base_, state, column)
                                        : Moments{detail::kMissing, detail::kMissing};
  }

  /// Those of the base, the slopes, those of the fallback, the loadings and the spread's slopes.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all = base_.parameters();
    for (int state = 0; state < states(); ++state) {
      for (int j = 0; j < slopes().cols(); ++j) {
        if (detail::at(terms_, j).has_slope()) all.push_back({slope_name(state, j), slopes()(state, j), 0});
      }
    }
    for (const Parameter& own : fallback_ ? laws_of(*fallback_).parameters() : std::vector<Parameter>()) {
      all.push_back({"fallback." + own.name, own.value, 0, own.range});
    }
    detail::append_parameters(all, grading_);
    return all;
  }

  /// The number of parameters that a fit chooses.
  int free_parameters() const {
    int sloped = 0;
    for (const Term& term : terms_) sloped += term.has_slope() ? 1 : 0;
    return base_.free_parameters() + (slopes_.are_shared ? 1 : states()) * (sloped - slopes_.of_groups) +
           slopes_.of_groups + (fallback_ ? laws_of(*fallback_).free_parameters() : 0) +
           detail::count_of(loadings()) + detail::count_of(spread_terms_);
  }

  /// Whether structural zeros give the states' numbers a meaning.
  bool fixes_state_order() const { return base_.fixes_state_order(); }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) {
    base_.relabel(order);
    if (fallback_) fallback_->relabel(order);
    if (!loadings().empty()) detail::reorder(grading_.loadings, order);
    const Eigen::MatrixXd before = slopes();
    for (Eigen::Index i = 0; i < before.size(); ++i)
      slopes_.values(i) = before(detail::at(order, i % states()), i / states());
  }

  /// The same emission with a run-time state count.
  auto with_dynamic_states() const requires requires(const E& base) { base.with_dynamic_states(); }
  {
    using Dynamic = decltype(base_.with_dynamic_states());
    const Regression<Dynamic> sloped =
        terms_.empty()
            ? Regression<Dynamic>(base_.with_dynamic_states())
            : Regression<Dynamic>(base_.with_dynamic_states(), terms_, slopes(),
                                  fallback_ ? std::optional(fallback_->with_dynamic_states()) : std::nullopt,
                                  slope_options());
    return sloped.with_loadings(loadings()).with_spread(spread_terms_, spread_slopes(), spread_origins());
  }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    using namespace detail;
    const int first = base_.columns();
    RegressionParts parts{
        slopes_, grading_, first,
        checked_kinds(censoring_of(base_), base_[0], data.observations.middle_cols(0, first))};
    for (int state = 0; state < states(); ++state) {
      parts.laws.push_back(ShiftedLawOf<E>::make(base_, censoring_of(base_), state, base_[state]));
      if (fallback_)
        parts.fallback_laws.push_back(
            ShiftedLawOf<E>::make(*fallback_, censoring_of(base_), state, (*fallback_)[state]));
    }
    for (const Term& term : terms_) parts.have_slopes.push_back(term.has_slope());
    parts.have_slopes.resize(terms_.size() + spread_terms_.size(), true);
    const auto bind_fallback = [&](const BindingData& own) {
      if constexpr (kIsFilmed) {
        return fallback_->bind_law(base_, own);
      } else {
        return bind_emission(*fallback_, own);
      }
    };
    if (fallback_) parts.bind_fallback = bind_fallback;
    if constexpr (kIsFilmed) {
      return base_.bind_deaths(bind_regression(parts, data), data);
    } else {
      return bind_regression(parts, data);
    }
  }

 private:
  static constexpr bool kIsFilmed = requires(const E& base) { base.rates(); };

  static constexpr bool kTakesSpread =
      detail::NormalFamily<Law> || (detail::ContinuousFamily<Law> && !detail::OnLogScale<Law>);

  /// Without its deaths.
  static const auto& laws_of(const E& emission) {
    if constexpr (kIsFilmed) {
      return emission.uncensored();
    } else {
      return emission;
    }
  }

  static std::string slope_name(int state, int term) {
    return detail::concat("slopes[", state, "][", term, ']');
  }

  int first_of_spread() const { return base_.columns() + detail::count_of(terms_); }

  /// Of the logarithm of the spread.
  double widening(std::span<const double> row) const {
    return detail::shift_by(row.subspan(detail::to_size(first_of_spread()), spread_terms_.size()),
                            spread_origins(), [&](int j) { return detail::at(spread_slopes(), j); });
  }

  /// That of a cell with these covariates, if it has one.
  std::optional<Law> law_of(int state, std::span<const double> row) const {
    const double eta = detail::shift_by(row.subspan(detail::to_size(base_.columns()), terms_.size()),
                                        slopes_.origins, [&](int j) { return slopes()(state, j); });
    const double by_log = widening(row);
    if (std::isnan(by_log) || (std::isnan(eta) && !fallback_)) return {};
    Law law = std::isnan(eta) ? (*fallback_)[state] : base_[state].shifted(eta);
    if constexpr (kTakesSpread) law.widen(law.spread() * std::exp(by_log));
    return law;
  }

  void check() const {
    const int terms = detail::count_of(terms_);
    if (terms < 1 || terms > kMaxTerms)
      detail::fail("emission: ", terms, " covariates; there must be from 1 to ", kMaxTerms);
    if (slopes().rows() != states() || slopes().cols() != terms ||
        detail::count_of(slopes_.origins) != terms) {
      detail::fail("emission: slopes is ", slopes().rows(), " x ", slopes().cols(), " with ",
                   slopes_.origins.size(), " origins; it needs a row for each of the ", states(),
                   " states, and a column and an origin for each of the ", terms, " terms");
    }
    if (fallback_ && fallback_->states() != states()) {
      detail::fail("emission: fallback has ", fallback_->states(), " states; it must have ", states());
    }
    for (int j = 0; j < terms; ++j) {
      detail::check_parameter("origins", j, detail::at(slopes_.origins, j), Range::real);
      const bool is_of_group = detail::at(terms_, j).source == Term::Source::group;
      if (is_of_group != (j >= terms - slopes_.of_groups))
        detail::fail("emission: term ", j, " is out of order; the groups' terms must come last");
      for (int state = 0; state < states(); ++state) {
        detail::check_parameter(detail::concat("slopes[", state, ']').c_str(), j, slopes()(state, j),
                                Range::real);
        if (!(slopes_.are_shared || is_of_group) || slopes()(state, j) == slopes()(0, j)) continue;
        detail::fail("emission: ", slope_name(state, j), " is ", slopes()(state, j),
                     "; shared slopes must be equal in all states");
      }
    }
  }

  E base_;
  std::vector<Term> terms_;
  detail::Slopes slopes_;
  std::optional<E> fallback_;
  std::vector<Term> spread_terms_;
  detail::Grading grading_;
};

/// The family E, with a loading on the model's trait in each state.
template <Emission E>
Regression<E> loaded(E family, std::vector<double> loadings) {
  return Regression<E>(std::move(family)).with_loadings(std::move(loadings));
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/regression/regression_binding_impl.hpp"
#endif
