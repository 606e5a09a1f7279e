// Where the value of a covariate comes from.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "hmtree/support/constants.hpp"

namespace hmtree {

/// One covariate of a Regression. Simulation works it out again from the values that it draws. Columns count
/// across the whole observations, as in a NodeError.
struct Term {
  /// What the term starts from.
  enum class Source { supplied, column, mother, generation, group, product };
  /// What is then done to it.
  enum class Step { log, square, presence };

  Source source = Source::supplied;  ///< by default, the caller's own values
  int column = -1;                   ///< for the cell's own value or its mother's
  std::vector<Step> steps = {};      ///< in order
  bool takes_bounds = false;         ///< whether the cell's own value serves even where it is censored
  int group = -1;                    ///< the one in which a group's term is 1
  std::vector<int> factors = {};     ///< the columns of a product's other terms
  int generations = 1;               ///< how far up a mother's term goes: 2 for the grandmother

  /// Values that the model does not describe, such as a dose.
  static Term supplied() { return {}; }
  /// Another measurement of the same cell. It is missing where that is censored.
  static Term of_column(int column) { return {Source::column, column}; }
  /// The mother's measurement. It is missing at a root, and where that is censored.
  /// With 2 `generations` it is the grandmother's, and so on.
  static Term mother(int column, int generations = 1) {
    return {.source = Source::mother, .column = column, .generations = generations};
  }
  /// 0 at a root.
  static Term generation() { return {Source::generation}; }
  /// 1 in this group of the forest, and else 0. Its slope is the same in all states. Such terms go last.
  static Term of_group(int group) { return {.source = Source::group, .group = group}; }
  /// The product of the terms in these columns, which belong to the same measurement.
  static Term product(std::vector<int> columns) {
    return {.source = Source::product, .factors = std::move(columns)};
  }

  /// The logarithm of this term.
  Term log() const { return then(Step::log); }
  /// Its square.
  Term squared() const { return then(Step::square); }
  /// 0 where this term has a value. It has no slope, and only sends the other cells to the fallback.
  Term presence() const { return then(Step::presence); }

  /// Whether a fit chooses a slope for it.
  bool has_slope() const { return steps.empty() || steps.back() != Step::presence; }

  /// The term's value from that of its source. NaN for the logarithm of what is not positive.
  double apply(double x) const {
    for (const Step step : steps) {
      if (step == Step::square) x *= x;
      if (step == Step::log) x = x > 0 ? std::log(x) : detail::kMissing;
      if (step == Step::presence && !std::isnan(x)) x = 0;
    }
    return x;
  }

 private:
  Term then(Step step) const {
    Term next = *this;
    next.steps.push_back(step);
    return next;
  }
};

}  // namespace hmtree
