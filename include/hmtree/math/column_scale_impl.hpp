// Summaries of a column over all peers, and the rules for a narrow state.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "hmtree/math/column_scale.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<double> distinct_values(std::span<const double> values, const Peers& peers) {
  const auto distinct = [](std::span<const double> all) {
    std::vector<double> kept;
    for (const double x : all) {
      if (!std::isnan(x)) kept.push_back(x);
    }
    if (!std::is_sorted(kept.begin(), kept.end())) std::sort(kept.begin(), kept.end());
    return std::vector<double>(kept.begin(), std::unique(kept.begin(), kept.end()));
  };
  return distinct(peers.gather(distinct(values)));
}

HMTREE_ENTRY double ColumnScale::mean() const {
  const double found = mean_of([](double x) { return x; });
  return unless_missing(found, found);
}

HMTREE_ENTRY double ColumnScale::unit() {
  if (unit_ > 0) return unit_;
  const double sd = std::sqrt(mean_of([middle = mean()](double x) { return (x - middle) * (x - middle); }));
  return unit_ = std::isnormal(sd) ? sd : 1;
}

HMTREE_ENTRY double ColumnScale::floor(double centre, double spread) {
  if (!is_narrow(centre, spread)) return least_spread_;
  auto nearest = within(centre, 0).first;
  if (nearest != distinct_.begin() &&
      (nearest == distinct_.end() || centre - nearest[-1] < *nearest - centre)) {
    --nearest;
  }
  const double gap = nearest == distinct_.end() ? kInfinity : gap_around(nearest, nearest + 1);
  const double rounding = 1e-14 * std::max(std::abs(centre), are_logarithms_ ? 100.0 : 0.0);
  return std::max(kFloorShare * std::min(gap, extent(centre)), rounding);
}

HMTREE_ENTRY bool ColumnScale::is_collapsed(double centre, double spread, double weight) {
  if (!is_narrow(centre, spread)) return false;
  if (spread <= 1.01 * floor(centre, spread)) return true;
  const auto [first, last] = within(centre, 5 * spread);
  const auto count = static_cast<double>(last - first);
  return count >= 1 && count <= 3 && weight > 1.5 * count &&
         spread < kNarrow * std::min(gap_around(first, last), extent(centre));
}

template <class Term>
double ColumnScale::mean_of(Term term) const {
  std::array sums{0.0, 0.0};
  for (const double x : values_) {
    sums[0] += unless_missing(x, term(x));
    sums[1] += unless_missing(x, 1.0);
  }
  peers_.sum(sums);
  return sums[0] / sums[1];
}

HMTREE_ENTRY double ColumnScale::extent(double centre) {
  if (std::isnan(range_)) {
    double high = -kInfinity;
    double minus_low = high;
    for (const double x : values_) high = larger(x, high), minus_low = larger(-x, minus_low);
    const auto greatest = [&](double x) {
      const std::vector<double> all = peers_.gather({x});
      return *std::max_element(all.begin(), all.end());
    };
    range_ = greatest(high);
    range_ += greatest(minus_low);
  }
  if (range_ > 0) return range_;
  return are_logarithms_ || centre == 0 ? 1 : std::abs(centre);
}

HMTREE_ENTRY bool ColumnScale::is_narrow(double centre, double spread) {
  if (least_spread_ > 0 || spread >= kNarrow * extent(centre)) return false;
  if (!is_sorted_) distinct_ = distinct_values(values_, peers_);
  return is_sorted_ = true;
}

HMTREE_ENTRY std::pair<ColumnScale::Value, ColumnScale::Value> ColumnScale::within(double centre,
                                                                                   double reach) const {
  return {std::lower_bound(distinct_.begin(), distinct_.end(), centre - reach),
          std::upper_bound(distinct_.begin(), distinct_.end(), centre + reach)};
}

HMTREE_ENTRY double ColumnScale::gap_around(Value first, Value last) const {
  double gap = kInfinity;
  if (first != distinct_.begin()) gap = *first - first[-1];
  return last == distinct_.end() ? gap : std::min(gap, *last - last[-1]);
}

}  // namespace hmtree::detail
