// The regression of a normal law on exact values, for which the weighted products are sufficient.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/regression/slope_binding.hpp"

namespace hmtree::detail {

class LeastSquaresBinding : public SlopeBinding {
 public:
  using SlopeBinding::SlopeBinding;

  void add_log_densities(BlockRange block, double* tiles) const override {
    for (const StateRegression& fit : fits_) {
      const GaussianDistribution normal{fit.law->centre, fit.law->spread};
      HMTREE_FASTEST(DesignLoops)
          .add_normal_scores(cells_.stretch(block, fit.slopes, states()), normal.log_densities(),
                             traits_.log_scale, tiles + fit.state * kTile);
    }
  }

 protected:
  /// Shared slopes depend on the spreads, so the two are fitted by turns.
  JointStates maximum(const JointStates& start, std::span<const double> statistics) override {
    constexpr int kMostRounds = 200;
    const double settled = effort_ == Effort::to_the_peak ? 1e-9 : 1e-3;
    const Variables variables = variables_of(start);
    JointStates best = start;
    bool is_settled = false;
    for (int round = 0; round < kMostRounds && !is_settled; ++round) {
      QuadraticForm form(variables.count());
      for (int i = 0; i < variables.states; ++i) {
        const double precision = std::pow(best[0].law->spread / at(best, i).law->spread, 2);
        add_squares(variables, i, products_of(at(start, i), statistics), precision, form);
      }
      const std::vector<double> change = form.solve(variables.freedoms(form, cells_.units));
      is_settled = true;
      for (int i = 0; i < variables.states; ++i) {
        const StateRegression& before = at(start, i);
        StateRegression& fit = at(best, i);
        const double spread = fit.law->spread;
        fit.law = above_floor(
            before.law->shifted(at(change, i))
                ->with_spread(spread_after(variables, i, products_of(before, statistics), change)));
        for (int j = 0; j < variables.terms; ++j)
          at(fit.slopes, j) = at(before.slopes, j) + at(change, variables.coefficient(i, 1 + j));
        is_settled =
            is_settled && (variables.states == 1 || std::abs(fit.law->spread - spread) < settled * spread);
      }
    }
    return best;
  }

 private:
  /// At least its rounding.
  static double spread_after(const Variables& variables, int i, const double* products,
                             const std::vector<double>& change) {
    const int residual = variables.terms + 1;
    const double before = Design::product(products, residual, residual);
    double squares = before;
    for (int j = 0; j < residual; ++j) {
      double factor = -2 * Design::product(products, residual, j);
      for (int k = 0; k < residual; ++k)
        factor += at(change, variables.coefficient(i, k)) * Design::product(products, j, k);
      squares += at(change, variables.coefficient(i, j)) * factor;
    }
    return std::max(std::sqrt(std::max(squares, 1e-14 * before) / products[0]), 1e-150);
  }
};

}  // namespace hmtree::detail
