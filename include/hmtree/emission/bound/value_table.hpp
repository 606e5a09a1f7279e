// Observations grouped by value, so that a costly density is evaluated once for each distinct one.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "hmtree/emission/bound/bound.hpp"

namespace hmtree::detail {

/// The weight that one state gives to each distinct value.
struct Histogram {
  std::span<const double> values;
  std::span<const double> weights;

  /// Calls visit(value, weight) for the values that have any weight.
  void each(auto visit) const {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (weights[k] > 0) visit(values[k], weights[k]);
    }
  }

  /// The weighted sum of term(value).
  double sum(auto term) const {
    double result = 0;
    each([&](double value, double weight) { result += weight * term(value); });
    return result;
  }

  double total() const {
    return sum([](double /*value*/) { return 1.0; });
  }

  double mean() const {
    return sum([](double value) { return value; }) / total();
  }
};

/// Its statistics are a Histogram for each state, over the distinct values of all peers.
class ValueTable {
 public:
  ValueTable() = default;

  /// `by_position` is NaN where there is nothing to tabulate.
  ValueTable(std::span<const double> by_position, int states, int blocks, const Peers& peers)
      : states_(states), values_(distinct(peers.gather(distinct(by_position)))) {
    if (std::ssize(values_) * states > std::numeric_limits<int>::max()) {
      fail("observations: ", values_.size(), " distinct values in ", states,
           " states are too many to tabulate");
    }
    entries_.reserve(to_size(std::count_if(by_position.begin(), by_position.end(), is_present)));
    for (int position = 0; position < count_of(by_position); ++position) {
      const double x = at(by_position, position);
      if (!is_present(x)) continue;
      const auto found = std::lower_bound(values_.begin(), values_.end(), x);
      entries_.push_back({position, static_cast<int>(found - values_.begin())});
    }
    log_densities_.resize(to_size(statistic_count()));
    rows_ = std::min(entries_.size(), to_size(blocks) * values_.size());
    weights_.resize(rows_ * to_size(states));
  }

  /// Sets the log-densities of one state to log_density(value).
  void tabulate(int state, auto log_density) {
    for (std::size_t k = 0; k < values_.size(); ++k) {
      log_densities_[k * to_size(states_) + to_size(state)] = log_density(values_[k]);
    }
  }

  void add_log_densities(BlockRange block, double* tiles) const {
    const int states = states_;
    for (const Entry& entry : entries_in(block)) {
      double* out = tiles + tile_offset(entry.position - block.begin, states);
      const double* own = &at(log_densities_, entry.value * states);
      for (int state = 0; state < states; ++state) out[state * kLanes] += own[state];
    }
  }

  void accumulate(BlockRange block, const double* tiles) {
    const int states = states_;
    const std::span<const Entry> entries = entries_in(block);
    const bool by_entry = rows_ == entries_.size();
    const std::ptrdiff_t first =
        by_entry ? entries.data() - entries_.data() : block.index * std::ssize(values_);
    double* rows = weights_.data() + first * states;
    std::fill_n(rows, (by_entry ? std::ssize(entries) : std::ssize(values_)) * states, 0.0);
    for (const Entry& entry : entries) {
      const double* posterior = tiles + tile_offset(entry.position - block.begin, states);
      double* row = rows + (by_entry ? &entry - entries.data() : entry.value) * states;
      for (int state = 0; state < states; ++state) row[state] += posterior[state * kLanes];
    }
  }

  int statistic_count() const { return states_ * count_of(values_); }

  void collect(std::span<double> statistics) const {
    std::fill(statistics.begin(), statistics.end(), 0.0);
    const double* weight = weights_.data();
    for (std::size_t row = 0; row < rows_; ++row) {
      const std::size_t k = rows_ == entries_.size() ? to_size(entries_[row].value) : row % values_.size();
      for (std::size_t state = 0; state < to_size(states_); ++state) {
        statistics[state * values_.size() + k] += *weight++;
      }
    }
  }

  Histogram histogram(int state, std::span<const double> statistics) const {
    return {values_, statistics.subspan(to_size(state) * values_.size(), values_.size())};
  }

 private:
  struct Entry {
    int position;
    int value;  ///< an index into values_
  };

  static bool is_present(double x) { return !std::isnan(x); }

  static std::vector<double> distinct(std::span<const double> all) {
    std::vector<double> values;
    for (const double x : all) {
      if (is_present(x)) values.push_back(x);
    }
    std::sort(values.begin(), values.end());
    return {values.begin(), std::unique(values.begin(), values.end())};
  }

  std::span<const Entry> entries_in(BlockRange block) const {
    const auto first_from = [&](int position) {
      return std::partition_point(entries_.begin(), entries_.end(),
                                  [&](const Entry& entry) { return entry.position < position; });
    };
    return {first_from(block.begin), first_from(block.end)};
  }

  int states_ = 0;
  std::vector<double> values_;         ///< ascending
  std::vector<Entry> entries_;         ///< by position
  std::vector<double> log_densities_;  ///< by value, then state
  /// Posteriors are kept in a row for each entry, or for each block and value if that makes fewer rows.
  std::size_t rows_ = 0;
  std::vector<double> weights_;
};

}  // namespace hmtree::detail
