// The binding and the M-step of values of which some were seen only in part.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/censoring.hpp"
#include "hmtree/emission/law_steps.hpp"
#include "hmtree/emission/parts_binding.hpp"
#include "hmtree/emission/sums_binding.hpp"
#include "hmtree/emission/value_table.hpp"

namespace hmtree::detail {

/// One state's weights on the values of one kind.
struct InexactValues {
  Histogram counts;
  SmoothTable* table = nullptr;
  bool are_bounds = false;
};

/// The objective of one state's M-step, as `climb_law` takes it.
template <class D>
class CensoredLikelihood {
 public:
  /// `exact` holds the statistics of the exact values under `current`. `tabulate` fills the tables.
  CensoredLikelihood(const D& current, const std::array<double, 3>& exact,
                     std::span<const InexactValues> inexact, FunctionRef<void(const D&)> tabulate,
                     ColumnScale& scale)
      : ends(exact[0]),
        current_(current),
        exact_(exact),
        inexact_(inexact),
        tabulate_(tabulate),
        scale_(scale) {
    for (const InexactValues& kind : inexact) (kind.are_bounds ? bounds : ends) += kind.counts.total();
  }

  /// The terms of the weighted log-likelihood, up to a constant.
  std::array<double, kQuadraticTerms> terms_at(const D& law) const {
    if (!law.is_moderate()) return {-kInfinity};
    tabulate_(law);
    auto terms = std::bit_cast<std::array<double, kQuadraticTerms>>(exact_terms(law));
    for (const InexactValues& kind : inexact_) kind.table->add_sums(kind.counts.weights, terms.data());
    return terms;
  }

  NewtonStep step_from(const D& law) const {
    if (!law.is_moderate()) return {{}, -kInfinity, 0, kInfinity};
    auto terms = terms_at(law);
    for (double& term : terms) term /= ends + bounds;
    // Lower bounds alone say nothing of the spread, so it stays as it is.
    std::array freedoms{Freedom{}, Freedom{0, 0}};
    if (ends >= kLeastGain * (ends + bounds)) limit_own_steps(law, scale_, std::span(freedoms).subspan(1));
    return step_of_law(terms.data(), freedoms);
  }

  D moved(const D& law, std::span<const double> moves, double fraction) const {
    D result = moved_by(law, moves[0], moves.subspan(1), fraction);
    keep_above_floor(result, scale_);
    return result;
  }

  /// As if all values were exact, and from the exact ones alone.
  void rough_estimates(auto use) const {
    std::array<double, 3> all = exact_;
    for (const InexactValues& kind : inexact_) {
      kind.counts.each([&, terms_of = current_.terms()](double x, double weight) {
        if (broken_rule(current_, x) != nullptr) return;
        const auto terms = terms_of(x, D::kLogScale ? std::log(x) : x);
        for (std::size_t k = 0; k < all.size(); ++k) all[k] += weight * terms[k];
      });
    }
    for (const std::array<double, 3>& sums : {all, exact_}) {
      if (sums[0] < kNegligibleWeight) continue;
      D law = current_;
      law.update(sums);
      use(law);
    }
  }

  /// Just above rounding, unless there is hardly an end to hold the state back.
  double negligible_gain() const {
    return ends < kNoObservations * (ends + bounds) ? kLeastGain : 1e-13 * ends / (ends + bounds);
  }

  /// Whether nearly all its ends come at a time of 0, which ever shorter lives explain ever better.
  bool ends_at_once() const {
    double weight = 0;
    for (const InexactValues& kind : inexact_)
      weight += kind.are_bounds ? 0 : kind.counts.sum([](double x) { return x == 0 ? 1 : 0; });
    return weight > 0.99 * ends;
  }

  double ends;        ///< the weight of the values that were seen to end
  double bounds = 0;  ///< that of the others

 private:
  /// Without ends the likelihood rises toward 1 for ever; it stops about this far short.
  static constexpr double kLeastGain = 1e-10;

  Quadratic exact_terms(const D& law) const {
    return exact_[0] < kNegligibleWeight ? Quadratic{} : law.sums_expansion(current_, exact_) * exact_[0];
  }

  D current_;
  std::array<double, 3> exact_;
  std::span<const InexactValues> inexact_;
  FunctionRef<void(const D&)> tabulate_;
  ColumnScale& scale_;
};

/// The exact values are bound as usual, and those of each other kind are tabulated. It refers to the policy.
template <class D, class Censoring>
class CensoredBinding final : public PartsBinding {
 public:
  /// Under a trait there may be a law for each level and state.
  CensoredBinding(std::vector<D>& laws, const Censoring& censoring, const BindingData& data, int levels = 1)
      : laws_(laws),
        states_(count_of(laws) / levels),
        censoring_(censoring),
        effort_(data.effort),
        values_(to_size(censoring.kinds())),
        tables_(values_.size()),
        tabulated_(laws.size() * values_.size()) {
    const std::vector<int> kinds = checked_kinds(censoring, laws[0], data.observations);
    const auto only = [&](int kind) {
      std::vector<double> values(kinds.size());
      for (int node = 0; node < count_of(kinds); ++node) {
        at(values, node) = at(kinds, node) == kind ? data.observations(node) : kMissing;
      }
      return data.with(std::move(values));
    };
    exact_ = add(new SumsBinding<D>(laws, only(kExact)));
    for (int kind = 0; kind < censoring.kinds(); ++kind) {
      at(values_, kind) = add(new ValueTable(only(kind).column(0), count_of(laws), data));
      at(tables_, kind).emplace(*at(values_, kind), D::kLogScale, data.fitting ? kQuadraticTerms : 1);
    }
  }

  void prepare() override {
    for (int state = 0; state < count_of(laws_); ++state) tabulate(state, at(laws_, state));
  }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < count_of(laws_); ++state) {
      const auto exact = exact_->sums_of(state, statistics);
      const auto inexact = inexact_values(state, statistics);
      const auto fill_tables = [&](const D& law) { tabulate(state, law); };
      D& law = at(laws_, state);
      const CensoredLikelihood<D> likelihood(law, exact, inexact, fill_tables, exact_->scale());
      if (likelihood.bounds >= kNegligibleWeight || likelihood.ends > exact[0]) {
        climb_law(likelihood, law, exact_->scale(), effort_);
      } else if (exact[0] >= kNegligibleWeight) {
        law.update(exact);
        keep_above_floor(law, exact_->scale());
      }
    }
  }

  /// For another's M-step: those of one law's values, under `trial`.
  std::array<double, kQuadraticTerms> terms_at(int state, const D& trial,
                                               std::span<const double> statistics) {
    const auto fill_tables = [&](const D& law) { tabulate(state, law); };
    return CensoredLikelihood<D>(at(laws_, state), exact_->sums_of(state, statistics),
                                 inexact_values(state, statistics), fill_tables, exact_->scale())
        .terms_at(trial);
  }

  void add_unseen_scores(std::span<const double> statistics, std::span<double> scores) override {
    prepare();
    for (int state = 0; state < count_of(laws_); ++state) {
      for (int kind = 0; const InexactValues& own : inexact_values(state, statistics)) {
        const int group = culture_of(kind++);
        if (group >= 0) at(scores, group * states_ + state % states_) += own.table->sum(own.counts.weights);
      }
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    std::vector<Warning> found = exact_->warnings(statistics);
    for (Warning& warning : found) {
      if (warning.kind != Warning::Kind::empty) continue;
      const auto inexact = inexact_values(warning.state, statistics);
      const CensoredLikelihood<D> likelihood({}, exact_->sums_of(warning.state, statistics), inexact, {},
                                             exact_->scale());
      if (likelihood.ends + likelihood.bounds >= kNoObservations) warning.kind = Warning::Kind::only_censored;
      if (likelihood.ends >= kNoObservations && likelihood.ends_at_once())
        warning.kind = Warning::Kind::collapsed;
    }
    return found;
  }

 private:
  struct Tabulated {
    D law;
    double discount = kMissing;

    bool operator==(const Tabulated&) const = default;
  };

  /// The derivatives that come with an E-step's log-densities serve the M-step after it.
  void tabulate(int state, const D& law) {
    const auto is_stale = [&](int kind) {
      const int group = culture_of(kind);
      const Tabulated now{law, group < 0 ? 0 : censoring_.discount(state % states_, group)};
      return std::exchange(at(tabulated_, state * censoring_.kinds() + kind), now) != now;
    };
    int kind = 0;
    while (kind < censoring_.kinds() && !is_stale(kind)) ++kind;
    if (kind == censoring_.kinds()) return;
    censoring_.with_expansions(state % states_, law, [&](KindExpansion f) {
      for (const int first = kind; kind < censoring_.kinds(); ++kind) {
        if (kind == first || is_stale(kind))
          (*at(tables_, kind))[state].evaluate([&](Points points, Terms out) { f(kind, points, out); });
      }
    });
  }

  auto inexact_values(int state, std::span<const double> statistics) {
    std::vector<InexactValues> inexact(values_.size());
    for (int kind = 0; kind < censoring_.kinds(); ++kind) {
      at(inexact, kind) = {at(values_, kind)->histogram(state, share_of(1 + kind, statistics)),
                           &(*at(tables_, kind))[state], Censoring::is_bound(kind)};
    }
    return inexact;
  }

  std::vector<D>& laws_;
  int states_;
  const Censoring& censoring_;
  Effort effort_;
  SumsBinding<D>* exact_;
  std::vector<ValueTable*> values_;  ///< by kind, as is the next
  std::vector<std::optional<SmoothTables>> tables_;
  std::vector<Tabulated> tabulated_;  ///< by state, then kind
};

}  // namespace hmtree::detail
