// Observations grouped by value, so that a costly density is evaluated at most once for each distinct one.
#pragma once

#include <span>
#include <vector>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/histogram.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// Its statistics are a Histogram for each state, over the distinct values of all peers. Its owner sets the
/// log-densities, and has the parameters.
class ValueTable : public Binding {
 public:
  /// `by_position` is NaN where there is nothing to tabulate.
  ValueTable(std::span<const double> by_position, int states, const BindingData& data);

  const std::vector<double>& values() const { return values_; }

  /// Sets the log-densities of one state to log_density(value), by interpolation where that is `smooth`.
  void tabulate(int state, const auto& log_density, bool smooth = true) {
    const auto on_point = [&](int k) {
      at(log_densities_, k * states_ + state) = log_density(at(values_, k));
    };
    const auto on_piece = [&](const ChebyshevPiece& piece, int first, int /*count*/,
                              const auto& /*samples*/) {
      piece.evaluate(&at(log_densities_, first * states_ + state), states_);
    };
    if (smooth) return cover_smoothly(values_, 0, count_of(values_), log_density, 1e-13, on_piece, on_point);
    for (int k = 0; k < count_of(values_); ++k) on_point(k);
  }

  void add_log_densities(BlockRange block, double* tiles) const final;

  void add_statistics(BlockRange block, const double* posteriors) final;

  int statistic_count() const final { return states_ * count_of(values_); }

  void collect(std::span<double> statistics) const final;

  Histogram histogram(int state, std::span<const double> statistics) const {
    return {values_, statistics.subspan(to_size(state) * values_.size(), values_.size())};
  }

 private:
  struct Entry {
    int position;
    int value;  ///< an index into values_
  };

  std::span<const Entry> entries_in(BlockRange block) const;

  int states_;
  std::vector<double> values_;         ///< ascending
  std::vector<Entry> entries_;         ///< by position
  std::vector<double> log_densities_;  ///< by value, then state
  /// Posteriors are kept in a row for each entry, or for each block and value if that makes fewer rows.
  std::size_t rows_ = 0;
  std::vector<double> weights_;
};

template <class D>
concept FitsHistogram = requires(D distribution, const Histogram& counts) {
  distribution.fit_histogram(counts);
};

/// The binding of distributions that have no short sufficient statistics, or a costly density.
template <class D>
class HistogramBinding final : public ValueTable {
 public:
  HistogramBinding(std::vector<D>& laws, const BindingData& data)
      : ValueTable(checked_values(laws[0], data), count_of(laws), data),
        laws_(laws),
        scale_(values(), alone(), false, data.least_spread) {}

  void prepare() override {
    for (int state = 0; state < count_of(laws_); ++state) {
      if constexpr (ContinuousFamily<D>) {
        tabulate(state,
                 [log_density = at(laws_, state).log_densities()](double x) { return log_density(x, x); });
      } else {
        tabulate(
            state, [&](double x) { return at(laws_, state).log_density(x); }, false);
      }
    }
  }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < count_of(laws_); ++state) {
      const Histogram counts = histogram(state, statistics);
      if (counts.total() < kNegligibleWeight) continue;
      at(laws_, state).fit_histogram(counts);
      keep_above_floor(at(laws_, state), scale_);
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return state_warnings(
        count_of(laws_), [&](int state) { return histogram(state, statistics).total(); },
        [&](int state, double weight) { return is_collapsed(at(laws_, state), weight, scale_); });
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    detail::visit_coordinates(laws_, scale_.unit(), visit);
  }

 private:
  static Buffer checked_values(const D& law, const BindingData& data) {
    check_support(law, data.observations);
    return data.column(0);
  }

  std::vector<D>& laws_;
  ColumnScale scale_;
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/emission/value_table_impl.hpp"
#endif
