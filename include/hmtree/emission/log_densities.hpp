// Log-densities that come from a model of the caller's own.
#pragma once

#include <span>

#include "hmtree/emission/parameter_free.hpp"

namespace hmtree {
namespace detail {

class LogDensitiesBinding final : public Binding {
 public:
  LogDensitiesBinding(int states, const BindingData& data)
      : states_(states), tiles_(data.layout.node_at.size() * to_size(states), 0.0) {
    data.peers.together([&] { copy(data.observations, data.layout); });
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    const double* own = tiles_.data() + tile_offset(block.begin, states_);
    for (std::ptrdiff_t i = 0; i < tile_offset(block.size(), states_); ++i) tiles[i] += own[i];
  }

 private:
  void copy(const Observations& data, const Layout& layout) {
    for (int position = 0; position < count_of(layout.node_at); ++position) {
      const int node = at(layout.node_at, position);
      for (int state = 0; node >= 0 && state < states_; ++state) {
        const double x = data(node, state);
        if (!(x < kInfinity)) refuse_value(node, x, "a log-density must be finite or -inf", state);
        at(tiles_, tile_offset(position, states_) + state * kLanes) = x;
      }
    }
  }

  int states_;
  Buffer tiles_;
};

}  // namespace detail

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
    return detail::BindingPointer(new detail::LogDensitiesBinding(this->states(), data));
  }
};

}  // namespace hmtree
