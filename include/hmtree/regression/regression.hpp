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
#include "hmtree/model/term.hpp"
#include "hmtree/regression/regression_binding.hpp"

namespace hmtree {

/// The most covariates of one measurement.
inline constexpr int kMaxTerms = 100;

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
    check();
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
      if (detail::lacked_covariate(own, node, base_.columns()) >= 0)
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
  /// The law of the cells that lack a covariate, if there is one.
  const std::optional<E>& fallback() const { return fallback_; }
  /// With an origin for each term.
  SlopeOptions slope_options() const { return {slopes_.are_shared, slopes_.origins}; }

  /// The number of hidden states.
  int states() const { return base_.states(); }
  /// Those of E, and one for each term.
  int columns() const { return base_.columns() + detail::count_of(terms_); }
  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return column < base_.columns() ? base_.column_kind(column) : ColumnKind::covariate;
  }
  /// For the library's routines.
  detail::ColumnRole column_role(int column) const {
    if (column < base_.columns()) return detail::role_of(base_, column);
    return {.term = &detail::at(terms_, column - base_.columns())};
  }

  /// log b(row | state); 0 for a missing value.
  double log_density(int state, std::span<const double> row) const {
    if (std::isnan(row[0])) return 0;
    const double eta = shift(state, row);
    if (!std::isnan(eta)) return detail::score_row(detail::sight_of(base_), base_[state].shifted(eta), row);
    if (!fallback_) detail::fail("emission: ", detail::kNoFallback);
    return fallback_->log_density(state, row);
  }

  /// Draws a value, given the covariates in the row. It is missing if they are and there is no fallback.
  void sample(int state, Random& random, std::span<double> row) const {
    const double eta = shift(state, row);
    std::fill_n(row.begin(), base_.columns(), 0.0);
    row[0] = !std::isnan(eta) ? base_[state].shifted(eta).sample(random)
             : fallback_      ? (*fallback_)[state].sample(random)
                              : detail::kMissing;
  }

  /// NaN, since they depend on the covariates.
  Moments moments(int /*state*/, int /*column*/) const { return {detail::kMissing, detail::kMissing}; }

  /// Those of the base, the slopes, and those of the fallback.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all = base_.parameters();
    for (int state = 0; state < states(); ++state) {
      for (int j = 0; j < slopes().cols(); ++j) all.push_back({slope_name(state, j), slopes()(state, j), 0});
    }
    for (const Parameter& own : fallback_ ? fallback_->parameters() : std::vector<Parameter>()) {
      all.push_back({"fallback." + own.name, own.value, 0});
    }
    return all;
  }

  /// The number of parameters that a fit chooses.
  int free_parameters() const {
    return base_.free_parameters() + (slopes_.are_shared ? 1 : states()) * detail::count_of(terms_) +
           (fallback_ ? fallback_->free_parameters() : 0);
  }

  /// Whether structural zeros give the states' numbers a meaning.
  bool fixes_state_order() const { return base_.fixes_state_order(); }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) {
    base_.relabel(order);
    if (fallback_) fallback_->relabel(order);
    const Eigen::MatrixXd before = slopes();
    for (Eigen::Index i = 0; i < before.size(); ++i)
      slopes_.values(i) = before(detail::at(order, i % states()), i / states());
  }

  /// The same emission with a run-time state count.
  auto with_dynamic_states() const requires requires(const E& base) { base.with_dynamic_states(); }
  {
    using Dynamic = decltype(base_.with_dynamic_states());
    return Regression<Dynamic>(base_.with_dynamic_states(), terms_, slopes(),
                               fallback_ ? std::optional(fallback_->with_dynamic_states()) : std::nullopt,
                               slope_options());
  }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    return detail::BindingPointer(new detail::RegressionBinding(base_, slopes_, fallback_, data));
  }

 private:
  static std::string slope_name(int state, int term) {
    return detail::concat("slopes[", state, "][", term, ']');
  }

  /// NaN if a covariate is missing.
  double shift(int state, std::span<const double> row) const {
    double sum = 0;
    for (int j = 0; j < slopes().cols(); ++j) {
      sum += slopes()(state, j) * (detail::at(row, base_.columns() + j) - detail::at(slopes_.origins, j));
    }
    return sum;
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
      for (int state = 0; state < states(); ++state) {
        detail::check_parameter(detail::concat("slopes[", state, ']').c_str(), j, slopes()(state, j),
                                Range::real);
        if (!slopes_.are_shared || slopes()(state, j) == slopes()(0, j)) continue;
        detail::fail("emission: ", slope_name(state, j), " is ", slopes()(state, j),
                     "; shared slopes must be equal in all states");
      }
    }
  }

  E base_;
  std::vector<Term> terms_;
  detail::Slopes slopes_;
  std::optional<E> fallback_;
};

}  // namespace hmtree
