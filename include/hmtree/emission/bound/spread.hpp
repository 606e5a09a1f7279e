// The scale of a column, and how narrow a state may be on that scale.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/parallel/peers.hpp"
#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

/// A typical small distance between unequal values: the lower quartile over a sample of pairs. Unlike a
/// standard deviation, outliers and far-apart states do not inflate it.
inline double data_scale(std::span<const double> values, const Peers& peers) {
  constexpr std::size_t kSample = 256;
  std::vector<double> gaps;
  double previous = kMissing;
  for (const std::size_t step : {values.size() / kSample | 1U, std::size_t{1}}) {
    for (std::size_t i = 0; i < values.size() && gaps.size() < kSample; i += step) {
      if (std::isnan(values[i])) continue;
      if (std::abs(values[i] - previous) > 0) gaps.push_back(std::abs(values[i] - previous));
      previous = values[i];
    }
  }
  if (gaps.empty() && std::abs(previous) > 0) gaps.push_back(std::abs(previous));
  gaps = peers.gather(std::move(gaps));
  if (gaps.empty()) return 1;
  const auto smaller = [&](int a, int b) { return at(gaps, a) < at(gaps, b); };
  return at(gaps, at(sorted_indices(count_of(gaps), smaller), count_of(gaps) / 4));
}

/// The standard deviation, or 1 if there is none: the unit of extrapolation. Unlike data_scale, it does not
/// depend on how the data are shared among peers, and so neither does the path of a fit.
inline double data_unit(std::span<const double> values, const Peers& peers) {
  const auto mean_of = [&](auto term) {
    Pack total{};
    Pack count{};
    const auto add = [&](Pack x) {
      total += unless_missing(x, term(x));
      count += unless_missing(x, splat<Pack>(1));
    };
    int i = 0;
    for (; i + kLanes <= count_of(values); i += kLanes) add(load<Pack>(values.data() + i));
    add(from_lanes<Pack>([&](int k) { return i + k < count_of(values) ? at(values, i + k) : kMissing; }));
    std::array sums{lane_sum(total), lane_sum(count)};
    peers.sum(sums);
    return sums[0] / sums[1];
  };
  const double mean = mean_of([](Pack x) { return x; });
  const double sd = std::sqrt(mean_of([&](Pack x) { return (x - mean) * (x - mean); }));
  return std::isnormal(sd) ? sd : 1;
}

/// The least standard deviation of a state, so that one on tied values keeps a finite density.
inline double spread_floor(double scale) { return 1e-4 * scale; }

/// Whether a state sits at the floor, or is a narrow spike on a handful of values.
inline bool is_collapsed(double spread, double weight, double scale) {
  return spread <= 1.01 * spread_floor(scale) || (weight < 10 && spread < 0.1 * scale);
}

}  // namespace hmtree::detail
