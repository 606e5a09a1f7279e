// Log-densities that come from a model of the caller's own.
#pragma once

#include <span>

#include "hmtree/emission/parameter_free.hpp"

namespace hmtree {
/// N columns: column s holds log b(observation | state s). -inf rules a state out, and a row of zeros says
/// nothing. NaN and +inf are errors.
template <int N = Eigen::Dynamic>
class LogDensities : public detail::ParameterFree<N> {
 public:
  /// The number of columns that it reads, or Eigen::Dynamic.
  static constexpr int kColumns = N;

  using detail::ParameterFree<N>::ParameterFree;

  /// The emission for `fit` to start from.
  static LogDensities blank(int states, const Observations& /*data*/) { return LogDensities(states); }

  /// One per state.
  int columns() const { return this->states(); }
  /// What a column holds.
  ColumnKind column_kind(int /*column*/) const { return ColumnKind::log_density; }
  /// row[state].
  double log_density(int state, std::span<const double> row) const { return detail::at(row, state); }
  /// Throws: only the model behind the log-densities could draw from it.
  void sample(int /*state*/, Random& /*random*/, std::span<double> /*row*/) const {
    detail::fail("LogDensities cannot be simulated: it does not know the model behind its columns");
  }
  /// NaN, for the same reason.
  Moments moments(int /*state*/, int /*column*/) const { return {detail::kMissing, detail::kMissing}; }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    return this->bind_fixed(data, [&](int node, int state) {
      const double x = data.observations(node, state);
      if (!(x < detail::kInfinity))
        detail::refuse_value(node, x, "a log-density must be finite or -inf", state);
      return x;
    });
  }
};

}  // namespace hmtree
