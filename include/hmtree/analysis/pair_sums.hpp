// The sums behind a Pearson correlation, over all pairs of cells at each lineage distance.
//
// The pairs between two sets of cells need only each set's count, sum and sum of squares. So each node
// keeps those for its descendants k generations down, and no pair is ever visited.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/analysis/depth_first.hpp"
#include "hmtree/support/constants.hpp"

namespace hmtree {

/// The greatest `max_distance`.
inline constexpr int kMaxDistance = 64;

namespace detail {

/// The sums of x^0, x^1 and x^2 over some values.
struct Powers {
  double count = 0;
  double sum = 0;
  double squares = 0;

  /// Of one value, or of none if it is missing.
  static Powers of(double x) { return std::isnan(x) ? Powers{} : Powers{1, x, x * x}; }

  void add(const Powers& more, double weight = 1) {
    count += weight * more.count;
    sum += weight * more.sum;
    squares += weight * more.squares;
  }

  double mean() const { return sum / count; }

  /// NaN if it is no more than rounding.
  double variance() const {
    const double variance = squares / count - mean() * mean();
    return variance > 1e-12 * squares / count ? variance : kMissing;
  }
};

/// Over pairs of a cell that is nearer to their common ancestor and one that is further from it.
struct PairSums {
  Powers nearer;
  Powers further;
  double products = 0;

  /// Adds every pair of one value from each set.
  void add(const Powers& x, const Powers& y, double weight) {
    nearer.add(x, weight * y.count);
    further.add(y, weight * x.count);
    products += weight * x.sum * y.sum;
  }

  double correlation() const {
    const double covariance = products / nearer.count - nearer.mean() * further.mean();
    return std::clamp(covariance / std::sqrt(nearer.variance()) / std::sqrt(further.variance()), -1.0, 1.0);
  }
};

/// PairSums for each distance (m, n) with m <= n <= reach. At m = n a pair counts once in each order.
class PairTable {
 public:
  explicit PairTable(int reach) : reach_(checked(reach)), sums_(to_size((reach + 1) * (reach + 1))) {}

  int reach() const { return reach_; }
  const PairSums& operator()(int m, int n) const { return at(sums_, m * (reach_ + 1) + n); }

  /// Adds the pairs of x, m generations below a common ancestor, with y, n generations below it.
  void add(int m, const Powers& x, int n, const Powers& y, double weight = 1) {
    if (m <= n) at(sums_, m * (reach_ + 1) + n).add(x, y, weight);
    if (m >= n) at(sums_, n * (reach_ + 1) + m).add(y, x, weight);
  }

  /// Adds the pairs between two sets of branches of one ancestor. Entry k is k + 1 generations below it.
  void add_across(const Powers* first, const Powers* second, double weight = 1) {
    for (int m = 0; m < reach_; ++m) {
      if (first[m].count == 0) continue;
      for (int n = 0; n < reach_; ++n) {
        if (second[n].count != 0) add(m + 1, first[m], n + 1, second[n], weight);
      }
    }
  }

  void add(const PairTable& more) {
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      sums_[i].nearer.add(more.sums_[i].nearer);
      sums_[i].further.add(more.sums_[i].further);
      sums_[i].products += more.sums_[i].products;
    }
  }

 private:
  static int checked(int reach) {
    if (reach < 1 || reach > kMaxDistance) {
      fail("max_distance is ", reach, "; it must be from 1 to ", kMaxDistance);
    }
    return reach;
  }

  int reach_;
  std::vector<PairSums> sums_;
};

/// Of each pair, the cell that the walk meets first takes its value from `early`, and the other from `late`.
inline PairTable sum_pairs(std::span<const Step> walk, std::span<const Powers> early,
                           std::span<const Powers> late, int reach) {
  PairTable table(reach);
  int deepest = 0;
  for (const Step& step : walk) deepest = std::max(deepest, step.depth);
  // Walking backwards, row d holds what has been met of the subtree of the current node at depth d: entry k
  // is k generations below it.
  const int width = reach + 1;
  std::vector<Powers> early_rows(to_size(deepest + 1) * to_size(width));
  std::vector<Powers> late_rows(early_rows.size());
  for (int i = count_of(walk) - 1; i >= 0; --i) {
    const Step& step = at(walk, i);
    Powers* as_early = early_rows.data() + std::ptrdiff_t{step.depth} * width;
    Powers* as_late = late_rows.data() + std::ptrdiff_t{step.depth} * width;
    as_early[0] = at(early, step.node);
    as_late[0] = at(late, step.node);
    for (int n = 1; n <= reach; ++n) table.add(0, as_early[0], n, as_late[n]);
    if (step.depth > 0) {
      table.add_across(as_early, as_late - width + 1);
      for (int k = 0; k < reach; ++k) {
        as_early[k + 1 - width].add(as_early[k]);
        as_late[k + 1 - width].add(as_late[k]);
      }
    }
    std::fill_n(as_early, width, Powers{});
    std::fill_n(as_late, width, Powers{});
  }
  return table;
}

}  // namespace detail
}  // namespace hmtree
