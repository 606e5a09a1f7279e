// The binding and the M-step of values of which some were seen only in part.
//
// A Sight policy sorts the values that are not exact into kKinds kinds by their flags, and scores each kind:
//   kind_of(row)                -1 for an exact value
//   is_bound(kind)              whether it says only that the true value is greater
//   broken_rule(kind, x)        what a recorded x breaks, or null
//   with_scores(law, use)       calls use(f), where f(kind, x) is the log-likelihood of a recorded x
//   with_expansions(law, use)   the same, where f gives its Quadratic in the law's steps (u, v)
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/parts_binding.hpp"
#include "hmtree/emission/sums_binding.hpp"
#include "hmtree/emission/value_table.hpp"
#include "hmtree/math/newton.hpp"

namespace hmtree::detail {

template <class D>
concept CensorableDistribution = requires(const D& law) {
  law.log_survivals();
};

/// The kind of a missing value, and of a bound that every value exceeds.
inline constexpr int kUninformative = -2;

template <class Sight>
int informative_kind(const auto& law, std::span<const double> row) {
  const int kind = Sight::kind_of(row);
  return std::isnan(row[0]) || (kind >= 0 && Sight::is_bound(kind) && broken_rule(law, row[0]) != nullptr)
             ? kUninformative
             : kind;
}

/// The kind of each node. Throws for a bad value or flag.
template <class Sight>
std::vector<int> checked_kinds(const auto& law, const Observations& data) {
  std::vector<int> kinds(to_size(data.rows()), kUninformative);
  std::vector<double> row(to_size(data.cols()));
  for (int node = 0; node < data.rows(); ++node) {
    read_row(data, node, row);
    if (std::isnan(row[0])) continue;
    for (int column = 1; column < data.cols(); ++column) {
      const double flag = at(row, column);
      if (flag == 0 || flag == 1) continue;
      const std::string found = std::isnan(flag) ? "missing" : concat(flag);
      throw NodeError(node, "the censoring flag is " + found + "; beside a value it must be 0 or 1", column);
    }
    const int kind = Sight::kind_of(row);
    const char* rule =
        kind < 0 || std::isinf(row[0]) ? broken_rule(law, row[0]) : Sight::broken_rule(kind, row[0]);
    if (rule != nullptr) refuse_value(node, row[0], rule);
    at(kinds, node) = informative_kind<Sight>(law, row);
  }
  return kinds;
}

/// The log-likelihood of one row.
template <class Sight>
double score_row(const Sight& sight, const auto& law, std::span<const double> row) {
  const int kind = informative_kind<Sight>(law, row);
  double result = kind == -1 ? law.log_density(row[0]) : 0;
  if (kind >= 0) sight.with_scores(law, [&](const auto& score) { result = score(kind, row[0]); });
  return result;
}

/// The objective of one state's M-step, per unit of weight, in the form that `newton_maximum` takes.
template <class D, class Sight>
class CensoredLikelihood {
 public:
  using Histograms = std::array<Histogram, Sight::kKinds>;

  /// `exact` holds the statistics of the exact values under `current`.
  CensoredLikelihood(const D& current, const std::array<double, 3>& exact, const Histograms& inexact,
                     const Sight& sight, ColumnScale& scale)
      : current_(current), exact_(exact), inexact_(inexact), sight_(sight), scale_(scale) {
    for (int kind = 0; kind < Sight::kKinds; ++kind)
      (Sight::is_bound(kind) ? bounds : ends) += at(inexact, kind).total();
  }

  D maximum() const {
    D start = current_;
    keep_above_floor(start, scale_);
    Quadratic here = expand(start);
    // From afar Newton's method is slow, and ignoring the censoring gives a nearer start.
    const NewtonStep step(here, room(start));
    if (!(std::abs(step.u) + std::abs(step.v) < 0.5 && step.gain < 0.5)) {
      for (const bool with_inexact : {true, false}) {
        const D naive = as_if_exact(with_inexact);
        const Quadratic there = expand(naive);
        if (!(there.value > here.value || std::isnan(here.value))) continue;
        start = naive;
        here = there;
      }
    }
    D best = newton_maximum(*this, start, here);
    keep_above_floor(best, scale_);
    return best;
  }

  Quadratic expand(const D& law) const {
    if (!law.is_moderate()) return {-kInfinity};
    const double total = ends + bounds;
    Quadratic sum;
    if (exact_[0] >= kNegligibleWeight) sum = law.sums_expansion(current_, exact_) * (exact_[0] / total);
    sight_.with_expansions(law, [&](const auto& expansion) {
      for (int kind = 0; kind < Sight::kKinds; ++kind) {
        at(inexact_, kind)
            .each_smooth([&](double x) { return expansion(kind, x); }, 1e-30 * total,
                         [&](double weight, const Quadratic& term) { sum = sum + term * (weight / total); });
      }
    });
    sum.uu = -std::abs(sum.uu);  // unseen births can make it convex
    // Lower bounds alone say nothing of the spread, so it stays as it is.
    if (ends < kLeastGain * total) return {sum.value, sum.u, 0, sum.uu, 0, sum.uu};
    return sum;
  }

  double room(const D& law) const { return law.room_above(scale_.floor(law.centre(), law.spread())); }

  /// Whether nearly all its ends come at a time of 0, which ever shorter lives explain ever better.
  bool ends_at_once() const {
    double weight = 0;
    for (int kind = 0; kind < Sight::kKinds; ++kind) {
      weight += Sight::is_bound(kind) ? 0 : at(inexact_, kind).sum([](double x) { return x == 0 ? 1 : 0; });
    }
    return weight > 0.99 * ends;
  }

  /// Just above rounding, unless there is hardly an end to hold the state back.
  double negligible_gain() const {
    return ends < kNoObservations * (ends + bounds) ? kLeastGain : 1e-13 * ends / (ends + bounds);
  }

 private:
  /// Without ends the likelihood rises toward 1 for ever; it stops about this far short.
  static constexpr double kLeastGain = 1e-10;

  D as_if_exact(bool with_inexact) const {
    std::array<double, 3> sums = exact_;
    for (int kind = 0; with_inexact && kind < Sight::kKinds; ++kind) {
      at(inexact_, kind).each([&](double x, double weight) {
        if (broken_rule(current_, x) != nullptr) return;
        const auto terms = current_.statistics(x);
        for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += weight * terms[k];
      });
    }
    D law = current_;
    if (sums[0] >= kNegligibleWeight) law.update(sums);
    keep_above_floor(law, scale_);
    return law;
  }

  D current_;
  std::array<double, 3> exact_;
  Histograms inexact_;
  const Sight& sight_;
  ColumnScale& scale_;

 public:
  double ends = exact_[0];  ///< the weight of the values that were seen to end
  double bounds = 0;        ///< that of the others
};

/// The exact values are bound as usual, and those of each other kind are tabulated.
template <class D, class Sight>
class CensoredBinding final : public PartsBinding {
 public:
  CensoredBinding(std::vector<D>& laws, const Sight& sight, const BindingData& data)
      : laws_(laws), sight_(sight) {
    const std::vector<int> kinds = checked_kinds<Sight>(laws[0], data.observations);
    const auto only = [&](int kind) {
      std::vector<double> values(kinds.size());
      for (int node = 0; node < count_of(kinds); ++node) {
        at(values, node) = at(kinds, node) == kind ? data.observations(node) : kMissing;
      }
      return data.with(std::move(values));
    };
    exact_ = add(new SumsBinding<D>(laws, only(-1)));
    for (int kind = 0; kind < Sight::kKinds; ++kind) {
      at(tables_, kind) = add(new ValueTable(only(kind).column(0), count_of(laws), data));
    }
  }

  void prepare() override {
    for (int state = 0; state < count_of(laws_); ++state) {
      sight_.with_scores(at(laws_, state), [&](const auto& score) {
        for (int kind = 0; kind < Sight::kKinds; ++kind) {
          at(tables_, kind)->tabulate(state, [&](double x) { return score(kind, x); });
        }
      });
    }
  }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < count_of(laws_); ++state) {
      const auto exact = exact_->sums_of(state, statistics);
      const CensoredLikelihood<D, Sight> likelihood = likelihood_of(state, statistics);
      if (likelihood.bounds >= kNegligibleWeight || likelihood.ends > exact[0]) {
        at(laws_, state) = likelihood.maximum();
      } else if (exact[0] >= kNegligibleWeight) {
        at(laws_, state).update(exact);
        keep_above_floor(at(laws_, state), exact_->scale());
      }
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    std::vector<Warning> found = exact_->warnings(statistics);
    for (Warning& warning : found) {
      if (warning.kind != Warning::Kind::empty) continue;
      const CensoredLikelihood<D, Sight> likelihood = likelihood_of(warning.state, statistics);
      if (likelihood.ends + likelihood.bounds >= kNoObservations) warning.kind = Warning::Kind::only_censored;
      if (likelihood.ends >= kNoObservations && likelihood.ends_at_once())
        warning.kind = Warning::Kind::collapsed;
    }
    return found;
  }

 private:
  CensoredLikelihood<D, Sight> likelihood_of(int state, std::span<const double> statistics) {
    std::array<Histogram, Sight::kKinds> inexact;
    for (int kind = 0; kind < Sight::kKinds; ++kind) {
      at(inexact, kind) = at(tables_, kind)->histogram(state, share_of(1 + kind, statistics));
    }
    return {at(laws_, state), exact_->sums_of(state, statistics), inexact, sight_, exact_->scale()};
  }

  std::vector<D>& laws_;
  Sight sight_;
  SumsBinding<D>* exact_;
  std::array<ValueTable*, Sight::kKinds> tables_{};
};

}  // namespace hmtree::detail
