// How narrow a state may be in one column, and whether it has collapsed.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/parallel/peers.hpp"
#include "hmtree/simd/tiles.hpp"

namespace hmtree::detail {

/// The distinct values of all peers, in ascending order and without NaN.
inline std::vector<double> distinct_values(std::span<const double> values, const Peers& peers) {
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

/// A state is judged by the values that it sits on, so neither the other states nor the order of the rows
/// matter. The values are sorted only once a state is narrow. All peers must ask the same questions.
class ColumnScale {
 public:
  /// Refers to `values`, which are NaN where missing. Logarithms have no unit. A positive
  /// `least_spread` takes the place of the floor, and rules collapse out.
  ColumnScale(std::span<const double> values, const Peers& peers, bool are_logarithms = false,
              double least_spread = 0)
      : values_(values), peers_(peers), are_logarithms_(are_logarithms), least_spread_(least_spread) {}

  /// 0 if there are no values.
  double mean() const {
    const double found = mean_of([](Pack x) { return x; });
    return unless_missing(found, found);
  }

  /// The standard deviation, or 1 if there is none.
  double unit() {
    if (unit_ > 0) return unit_;
    const double sd = std::sqrt(mean_of([middle = mean()](Pack x) { return (x - middle) * (x - middle); }));
    return unit_ = std::isnormal(sd) ? sd : 1;
  }

  /// The least spread of a state here, so that one on a single value keeps a finite density: a small share
  /// of the gap from that value to the next. It is 0 while `spread` is far above it.
  double floor(double centre, double spread) {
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

  /// Whether a state is at the floor, or sits on ties that rounding has split in two or three.
  bool is_collapsed(double centre, double spread, double weight) {
    if (!is_narrow(centre, spread)) return false;
    if (spread <= 1.01 * floor(centre, spread)) return true;
    const auto [first, last] = within(centre, 5 * spread);
    const auto count = static_cast<double>(last - first);
    return count >= 1 && count <= 3 && weight > 1.5 * count &&
           spread < kNarrow * std::min(gap_around(first, last), extent(centre));
  }

 private:
  static constexpr double kFloorShare = 1e-4;
  static constexpr double kNarrow = 1e-3;
  using Value = std::vector<double>::const_iterator;

  void each_pack(auto visit) const {
    int i = 0;
    for (; i + kLanes <= count_of(values_); i += kLanes) visit(load<Pack>(values_.data() + i));
    visit(from_lanes<Pack>([&](int k) { return i + k < count_of(values_) ? at(values_, i + k) : kMissing; }));
  }

  double mean_of(auto term) const {
    Pack total{};
    Pack count{};
    each_pack([&](Pack x) {
      total += unless_missing(x, term(x));
      count += unless_missing(x, splat<Pack>(1));
    });
    std::array sums{lane_sum(total), lane_sum(count)};
    peers_.sum(sums);
    return sums[0] / sums[1];
  }

  /// From the least value to the greatest. Without two values, the size of the state's centre stands in.
  double extent(double centre) {
    if (std::isnan(range_)) {
      Pack high = splat<Pack>(-kInfinity);
      Pack minus_low = high;
      each_pack([&](Pack x) { high = larger(x, high), minus_low = larger(-x, minus_low); });
      const auto greatest = [&](Pack x) {
        const std::vector<double> all = peers_.gather({fold_lanes(x, larger<Pack>)});
        return *std::max_element(all.begin(), all.end());
      };
      range_ = greatest(high);
      range_ += greatest(minus_low);
    }
    if (range_ > 0) return range_;
    return are_logarithms_ || centre == 0 ? 1 : std::abs(centre);
  }

  bool is_narrow(double centre, double spread) {
    if (least_spread_ > 0 || spread >= kNarrow * extent(centre)) return false;
    if (!is_sorted_) distinct_ = distinct_values(values_, peers_);
    return is_sorted_ = true;
  }

  std::pair<Value, Value> within(double centre, double reach) const {
    return {std::lower_bound(distinct_.begin(), distinct_.end(), centre - reach),
            std::upper_bound(distinct_.begin(), distinct_.end(), centre + reach)};
  }

  /// From some neighbouring values to the nearest other one.
  double gap_around(Value first, Value last) const {
    return std::min(first == distinct_.begin() ? kInfinity : *first - first[-1],
                    last == distinct_.end() ? kInfinity : *last - last[-1]);
  }

  std::span<const double> values_;
  const Peers& peers_;
  bool are_logarithms_;
  double least_spread_;
  double unit_ = 0;
  double range_ = kMissing;
  bool is_sorted_ = false;
  std::vector<double> distinct_;
};

}  // namespace hmtree::detail
