// Where the value of a covariate comes from.
#pragma once

#include <cmath>
#include <vector>

#include "hmtree/support/constants.hpp"

namespace hmtree {

/// One covariate of a Regression. Simulation works it out again from the values that it draws. Columns count
/// across the whole observations, as in a NodeError.
struct Term {
  /// What the term starts from.
  enum class Source { supplied, column, mother, generation };
  /// What is then done to it.
  enum class Step { log, square };

  Source source = Source::supplied;  ///< by default, the caller's own values
  int column = -1;                   ///< for the cell's own value or its mother's
  std::vector<Step> steps = {};      ///< in order

  /// Values that the model does not describe, such as a dose.
  static Term supplied() { return {}; }
  /// Another measurement of the same cell.
  static Term of_column(int column) { return {Source::column, column}; }
  /// The mother's measurement. It is missing at a root, and where that is censored.
  static Term mother(int column) { return {Source::mother, column}; }
  /// 0 at a root.
  static Term generation() { return {Source::generation}; }

  /// The logarithm of this term.
  Term log() const { return then(Step::log); }
  /// Its square.
  Term squared() const { return then(Step::square); }

  /// The term's value from that of its source. NaN for the logarithm of what is not positive.
  double apply(double x) const {
    for (const Step step : steps) x = step == Step::square ? x * x : x > 0 ? std::log(x) : detail::kMissing;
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
