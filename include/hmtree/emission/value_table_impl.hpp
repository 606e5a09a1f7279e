// Where each value lies, and the loops over those places.
#pragma once

#include <algorithm>
#include <limits>

#include "hmtree/emission/value_table.hpp"

namespace hmtree::detail {

HMTREE_ENTRY ValueTable::ValueTable(std::span<const double> by_position, int states, const BindingData& data)
    : states_(states),
      values_(distinct_values(by_position, data.peers)),
      stride_(whole_tiles(count_of(values_))) {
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
  log_densities_.assign(to_size(stride_ * states), 0.0);
  rows_ = std::min(entries_.size(), to_size(data.order.blocks) * values_.size());
  weights_.resize(data.fitting ? rows_ * to_size(states) : 0);
}

HMTREE_ENTRY void ValueTable::add_log_densities(BlockRange block, double* tiles) const {
  const std::span<const Entry> entries = entries_in(block);
  const int states = states_;
  for (int state = 0; state < states; ++state, tiles += kTile) {
    const double* own = log_densities_.data() + state * stride_;
    for (const Entry entry : entries)
      tiles[tile_offset(entry.position - block.begin, states)] += own[entry.value];
  }
}

HMTREE_ENTRY void ValueTable::add_statistics(BlockRange block, const double* posteriors) {
  const std::span<const Entry> entries = entries_in(block);
  const int states = states_;
  for (int state = 0; state < states; ++state, posteriors += kTile) {
    const auto posterior = [&](Entry entry) {
      return posteriors[tile_offset(entry.position - block.begin, states)];
    };
    double* own = weights_.data() + to_size(state) * rows_;
    if (rows_ == entries_.size()) {
      std::transform(entries.begin(), entries.end(), own + (entries.data() - entries_.data()), posterior);
      continue;
    }
    own += block.index * std::ssize(values_);
    std::fill_n(own, values_.size(), 0.0);
    for (const Entry entry : entries) own[entry.value] += posterior(entry);
  }
}

HMTREE_ENTRY void ValueTable::collect(std::span<double> statistics) const {
  std::fill(statistics.begin(), statistics.end(), 0.0);
  const double* weight = weights_.data();
  for (std::size_t state = 0; state < to_size(states_); ++state) {
    const std::span<double> sums = statistics.subspan(state * values_.size(), values_.size());
    if (rows_ == entries_.size()) {
      for (const Entry entry : entries_) at(sums, entry.value) += *weight++;
      continue;
    }
    for (std::size_t row = 0; row < rows_; row += sums.size()) {
      for (double& sum : sums) sum += *weight++;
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
