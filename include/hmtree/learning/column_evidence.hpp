// Finds the slopes and the states of one column that the data bound on one side at most.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/learning/census.hpp"
#include "hmtree/math/quadratic_form.hpp"
#include "hmtree/math/running_moments.hpp"
#include "hmtree/model/term.hpp"
#include "hmtree/model/vital_rates.hpp"

namespace hmtree::detail {

/// Whether a warning says that the state has no proper cells, which explains whatever else it lacks.
inline bool is_degenerate(const std::vector<Warning>& warnings, int state) {
  for (const Warning& own : warnings) {
    if (own.state == state && (own.kind == Warning::Kind::empty || own.kind == Warning::Kind::collapsed))
      return true;
  }
  return false;
}

/// What the cells say of one column's slopes. Whenever a likelihood rises for ever, as under separation or
/// where a level has only censored cells, some cells' outcomes become certain, and then say nothing more. A
/// slope is unbounded if its term follows from the others among the cells that remain.
class ColumnEvidence {
 public:
  ColumnEvidence(const Problem& fitted, Session& session, int column)
      : model_(fitted.model),
        data_(fitted.data),
        session_(session),
        column_(column),
        first_term_(column + 1) {
    while (first_term_ < data_.cols() && is_flag(model_.column_kind(first_term_))) ++first_term_;
    for (end_ = first_term_; end_ < data_.cols() && model_.column_role(end_).term != nullptr;) ++end_;
    for (int own = first_term_; own < end_ && !model_.column_role(own).is_of_spread; ++own) {
      RunningMoments& moments = terms_.emplace_back();
      for (int node = 0; node < data_.rows(); ++node) {
        if (!std::isnan(data_(node, column) + data_(node, own))) moments.add(data_(node, own));
      }
    }
  }

  void warn(std::vector<Warning>& warnings) {
    const bool has_flags = first_term_ > column_ + 1;
    if (!has_flags && terms_.empty()) return;
    // The cells that are exact come free, and nearly always suffice.
    std::vector<double> telling = products(Cells::exact);
    if (has_flags) warn_of_censored_states(telling, warnings);
    if (!lacks_a_slope(telling)) return;
    const std::vector<double> all = products(Cells::all);
    telling = products(Cells::uncertain);
    for (int state = 0; state < (has_shared_slopes() ? 1 : model_.states()); ++state) {
      if (!has_shared_slopes() && is_degenerate(warnings, state)) continue;
      // The M-step names the last of some collinear terms. Each of them is as undetermined.
      bool is_collinear = false;
      for (int j = 0; j < terms(); ++j)
        is_collinear |= has(warnings, Warning::Kind::collinear, state, first_term_ + j);
      for (int j = 0; j < terms(); ++j) {
        if (!has_slope(j) || has(warnings, Warning::Kind::collinear, state, first_term_ + j)) continue;
        const double whole = information(all, state, j);
        if (is_collinear && whole == 0)
          warnings.push_back({Warning::Kind::collinear, state, first_term_ + j});
        if (information(telling, state, j) < kNextToNothing * std::min(whole, 1.0)) {
          warnings.push_back({Warning::Kind::unbounded, state, first_term_ + j});
        }
      }
    }
  }

 private:
  enum class Cells { exact, uncertain, all };

  /// In cells, for terms in standard deviations.
  static constexpr double kNextToNothing = 2e-3;

  int terms() const { return count_of(terms_); }
  int width() const { return (terms() + 1) * (terms() + 1); }
  bool has_slope(int term) const { return model_.column_role(first_term_ + term).term->has_slope(); }
  bool has_shared_slopes() const { return model_.column_role(first_term_).has_shared_slope; }

  static bool has(const std::vector<Warning>& warnings, Warning::Kind kind, int state, int column) {
    for (const Warning& own : warnings) {
      if (own.kind == kind && own.state == state && own.column == column) return true;
    }
    return false;
  }

  void warn_of_censored_states(const std::vector<double>& exact, std::vector<Warning>& warnings) const {
    constexpr double kHardlyAnEnd = 0.02;
    for (int state = 0; state < model_.states(); ++state) {
      if (at(exact, state * width()) >= kHardlyAnEnd || is_degenerate(warnings, state)) continue;
      if (has(warnings, Warning::Kind::only_censored, state, column_)) continue;
      warnings.push_back({Warning::Kind::only_censored, state, column_});
    }
  }

  bool lacks_a_slope(const std::vector<double>& products) const {
    for (int i = 0; i < model_.states() * terms(); ++i) {
      if (has_slope(i % terms()) && information(products, i / terms(), i % terms()) < kNextToNothing)
        return true;
    }
    return false;
  }

  /// No slope acts on that.
  double score_of_death(int state, std::span<const double> row) const {
    const VitalRates* rates = model_.column_role(column_).vitals;
    return rates == nullptr ? 0 : detail::score_of_death(*rates, state, row.subspan(to_size(column_)));
  }

  /// z = (1, standardised terms).
  std::vector<double> z_of(int node) const {
    std::vector<double> z{1};
    z.reserve(terms_.size() + 1);
    for (const RunningMoments& moments : terms_) {
      const double sd = moments.squares > 0 ? std::sqrt(moments.variance()) : kInfinity;
      z.push_back((data_(node, first_term_ + count_of(z) - 1) - moments.mean) / sd);
    }
    return z;
  }

  /// For each state, the sum of posterior * z z' over these cells.
  std::vector<double> products(Cells wanted) const {
    const double certain = -std::min(1e-4, 0.01 / data_.rows());
    const bool is_continuous = model_.column_kind(column_) == ColumnKind::continuous;
    const auto add = [&](int node, const double* posterior, double* sums) {
      for (int own = column_; own < first_term_ + terms(); ++own) {
        if (std::isnan(data_(node, own))) return;
      }
      const bool is_exact = is_continuous && (first_term_ == column_ + 1 || data_(node, column_ + 1) == 0);
      if (!is_exact && wanted == Cells::exact) return;
      std::vector<double> row(is_exact || wanted == Cells::all ? 0 : to_size(data_.cols()), kMissing);
      for (int own = column_; !row.empty() && own < end_; ++own) at(row, own) = data_(node, own);
      const std::vector<double> z = z_of(node);
      for (int state = 0; state < model_.states(); ++state) {
        if (!row.empty() && model_.log_density(state, row) - score_of_death(state, row) > certain) continue;
        double* sum = sums + state * width();
        for (const double left : z) {
          for (const double right : z) *sum++ += posterior[state * kTile] * left * right;
        }
      }
    };
    return sum_over_cells(session_, model_, model_.states() * width(), add);
  }

  /// The sum of squares of a term that the intercepts and the other terms leave; 0 if that is rounding.
  double information(const std::vector<double>& products, int state, int term) const {
    QuadraticForm form(terms());
    const auto entry_of = [&](int i) { return 1 + (term + 1 + i) % terms(); };  // `term` goes last
    double cells = 0;
    for (int own = 0; own < model_.states(); ++own) {
      const double* sums = &at(products, own * width());
      if ((own != state && !has_shared_slopes()) || !(sums[0] > 0)) continue;
      cells += sums[0];
      for (int i = 0; i < terms(); ++i) {
        for (int j = 0; j <= i; ++j) {
          form.curve(i, j) += sums[entry_of(i) * (terms() + 1) + entry_of(j)] -
                              sums[entry_of(i)] * sums[entry_of(j)] / sums[0];
        }
      }
    }
    form.solve(std::vector(terms_.size(), Freedom{.least_curve = 1e-9 * cells}));
    return form.is_held.back() ? 0 : form.curve(terms() - 1, terms() - 1);
  }

  const ErasedModel& model_;
  const Observations& data_;
  Session& session_;
  int column_;
  int first_term_;
  int end_ = 0;  ///< of its columns, of which the spread's terms are the last
  std::vector<RunningMoments> terms_;
};

}  // namespace hmtree::detail
