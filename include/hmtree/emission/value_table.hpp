// Observations grouped by value, so that a costly density is evaluated at most once for each distinct one.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/histogram.hpp"
#include "hmtree/math/smooth_table.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// Its statistics are a Histogram for each state, over the distinct values of all peers. Its owner sets the
/// log-densities, and has the parameters.
class ValueTable : public Binding {
 public:
  /// `by_position` is NaN where there is nothing to tabulate.
  ValueTable(std::span<const double> by_position, int states, const BindingData& data);

  const std::vector<double>& values() const { return values_; }

  int states() const { return states_; }

  /// Those of one state, by value, in whole tiles.
  double* log_densities(int state) { return log_densities_.data() + state * stride_; }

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
  std::vector<double> values_;  ///< ascending
  std::vector<Entry> entries_;  ///< by position
  std::ptrdiff_t stride_;
  Buffer log_densities_;  ///< by state, then value
  /// Posteriors are kept in a row for each entry, or for each block and value if that makes fewer rows.
  std::size_t rows_ = 0;
  std::vector<double> weights_;  ///< by state, then row
};

/// A SmoothTable for each state of a ValueTable, which sets its log-densities.
class SmoothTables {
 public:
  SmoothTables(ValueTable& table, bool log_scale, int terms) : y_(table.values()) {
    for (double& y : y_) y = log_scale ? std::log(y) : y;
    const Points points{table.values().data(), y_.data(), nullptr, count_of(y_)};
    for (int state = 0; state < table.states(); ++state)
      by_state_.emplace_back(points, log_scale, terms, table.log_densities(state));
  }
  SmoothTables(const SmoothTables&) = delete;
  SmoothTables& operator=(const SmoothTables&) = delete;

  SmoothTable& operator[](int state) { return at(by_state_, state); }

 private:
  std::vector<double> y_;
  std::vector<SmoothTable> by_state_;
};

/// The ValueTable of a column, with a law for each state.
template <class D>
class TableBinding : public ValueTable {
 public:
  TableBinding(std::vector<D>& laws, const BindingData& data)
      : ValueTable(checked_values(laws[0], data), count_of(laws), data),
        laws_(laws),
        scale_(values(), alone(), false, data.least_spread) {}

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return state_warnings(
        count_of(laws_), [&](int state) { return histogram(state, statistics).total(); },
        [&](int state, double weight) { return is_collapsed(at(laws_, state), weight, scale_); });
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    detail::visit_coordinates(laws_, scale_.unit(), visit);
  }

 protected:
  std::vector<D>& laws_;
  ColumnScale scale_;

 private:
  static Buffer checked_values(const D& law, const BindingData& data) {
    check_support(law, data.observations);
    return data.column(0);
  }
};

template <class D>
concept FitsHistogram = requires(D distribution, const Histogram& counts) {
  distribution.fit_histogram(counts);
};

/// The binding of counts and symbols.
template <class D>
class HistogramBinding final : public TableBinding<D> {
 public:
  using TableBinding<D>::TableBinding;

  void prepare() override {
    for (int state = 0; state < this->states(); ++state) {
      double* out = this->log_densities(state);
      for (const double x : this->values()) *out++ = at(this->laws_, state).log_density(x);
    }
  }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < this->states(); ++state) {
      const Histogram counts = this->histogram(state, statistics);
      if (counts.total() >= kNegligibleWeight) at(this->laws_, state).fit_histogram(counts);
    }
  }
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/emission/value_table_impl.hpp"
#endif
