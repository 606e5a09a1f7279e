// Where each value lies, and the loops over those places.
#pragma once

#include <algorithm>
#include <limits>

#include "hmtree/emission/value_table.hpp"

namespace hmtree::detail {

HMTREE_ENTRY ValueTable::ValueTable(std::span<const double> by_position, int states, const BindingData& data)
    : states_(states), values_(distinct_values(by_position, data.peers)) {
  if (std::ssize(values_) * states > std::numeric_limits<int>::max()) {
    fail("observations: ", values_.size(), " distinct values in ", states,
         " states are too many to tabulate");
  }
  for (int position = 0; position < count_of(by_position); ++position) {
    const double x = at(by_position, position);
    if (std::isnan(x)) continue;
    const auto found = std::lower_bound(values_.begin(), values_.end(), x);
    entries_.push_back({position, static_cast<int>(found - values_.begin())});
  }
  entries_.shrink_to_fit();
  log_densities_.resize(values_.size() * to_size(states));
  rows_ = std::min(entries_.size(), to_size(data.layout.blocks) * values_.size());
  weights_.resize(data.fitting ? rows_ * to_size(states) : 0);
}

HMTREE_ENTRY void ValueTable::add_log_densities(BlockRange block, double* tiles) const {
  const int states = states_;
  for (const Entry& entry : entries_in(block)) {
    double* out = tiles + tile_offset(entry.position - block.begin, states);
    const double* own = &at(log_densities_, entry.value * states);
    for (int state = 0; state < states; ++state) out[state * kTile] += own[state];
  }
}

HMTREE_ENTRY void ValueTable::add_statistics(BlockRange block, const double* posteriors) {
  const int states = states_;
  const std::span<const Entry> entries = entries_in(block);
  const bool by_entry = rows_ == entries_.size();
  const std::ptrdiff_t first =
      by_entry ? entries.data() - entries_.data() : block.index * std::ssize(values_);
  double* rows = weights_.data() + first * states;
  std::fill_n(rows, (by_entry ? std::ssize(entries) : std::ssize(values_)) * states, 0.0);
  for (const Entry& entry : entries) {
    const double* posterior = posteriors + tile_offset(entry.position - block.begin, states);
    double* row = rows + (by_entry ? &entry - entries.data() : entry.value) * states;
    for (int state = 0; state < states; ++state) row[state] += posterior[state * kTile];
  }
}

HMTREE_ENTRY void ValueTable::collect(std::span<double> statistics) const {
  std::fill(statistics.begin(), statistics.end(), 0.0);
  const double* weight = weights_.data();
  for (std::size_t row = 0; row < rows_; ++row) {
    const std::size_t k = rows_ == entries_.size() ? to_size(entries_[row].value) : row % values_.size();
    for (std::size_t state = 0; state < to_size(states_); ++state) {
      statistics[state * values_.size() + k] += *weight++;
    }
  }
}

HMTREE_ENTRY std::span<const ValueTable::Entry> ValueTable::entries_in(BlockRange block) const {
  const auto first_from = [&](int position) {
    return std::partition_point(entries_.begin(), entries_.end(),
                                [&](const Entry& entry) { return entry.position < position; });
  };
  return {first_from(block.begin), first_from(block.end)};
}

}  // namespace hmtree::detail
