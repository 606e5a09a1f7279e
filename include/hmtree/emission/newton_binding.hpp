// The binding of a continuous family that has no short sufficient statistics.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hmtree/emission/expansion_loops.hpp"
#include "hmtree/emission/law_steps.hpp"
#include "hmtree/emission/value_table.hpp"

namespace hmtree::detail {

template <class D>
class NewtonBinding final : public TableBinding<D> {
 public:
  NewtonBinding(std::vector<D>& laws, const BindingData& data)
      : TableBinding<D>(laws, data),
        tables_(*this, D::kLogScale, data.fitting ? kTerms : 1),
        tabulated_(laws.size()),
        effort_(data.effort) {}

  void prepare() override {
    for (int state = 0; state < count_of(tabulated_); ++state) table_of(state, at(this->laws_, state));
  }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < count_of(tabulated_); ++state) {
      const Histogram counts = this->histogram(state, statistics);
      const Likelihood likelihood{*this, state, counts, counts.total()};
      if (likelihood.total >= kNegligibleWeight)
        climb_law(likelihood, at(this->laws_, state), this->scale_, effort_);
    }
  }

 private:
  static constexpr int kTerms = term_count(D::kVariables);

  /// The objective of one state's M-step.
  struct Likelihood {
    NewtonStep step_from(const D& law) const {
      std::array<double, kTerms> terms{};
      owner.table_of(state, law).add_sums(counts.weights, terms.data());
      for (double& term : terms) term /= total;
      std::array<Freedom, D::kVariables> freedoms;
      limit_own_steps(law, owner.scale_, std::span(freedoms).subspan(1));
      return step_of_law(terms.data(), freedoms);
    }

    D moved(const D& law, std::span<const double> moves, double fraction) const {
      D result = moved_by(law, moves[0], moves.subspan(1), fraction);
      keep_above_floor(result, owner.scale_);
      return result;
    }

    /// With the mean and the standard deviation of the values.
    void rough_estimates(auto use) const {
      const double mean = counts.mean();
      D law = at(owner.laws_, state);
      law.widen(std::sqrt(counts.sum([&](double x) { return (x - mean) * (x - mean); }) / total));
      use(law.shifted(mean - law.centre()));
    }

    static double negligible_gain() { return 1e-13; }

    NewtonBinding& owner;
    int state;
    Histogram counts;
    double total;
  };

  /// The derivatives that come with an E-step's log-densities serve the M-step after it.
  SmoothTable& table_of(int state, const D& law) {
    if (at(tabulated_, state) != law) tables_[state].evaluate(density_expansion(law));
    at(tabulated_, state) = law;
    return tables_[state];
  }

  SmoothTables tables_;
  std::vector<std::optional<D>> tabulated_;  ///< by state
  Effort effort_;
};

}  // namespace hmtree::detail
