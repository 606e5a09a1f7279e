// k-means on the nodes, which gives a start its first guess at their states.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/simd/lanes.hpp"
#include "hmtree/support/indices.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree::detail {

/// A list of all the points' values for each coordinate. Values may be NaN, and then count for nothing.
using PointsByAxis = std::vector<std::vector<double>>;

class KMeans {
 public:
  /// `spread_out` seeds as k-means++ does, and otherwise at random points.
  KMeans(const PointsByAxis& points, int clusters, bool spread_out, Random& random) : points_(points) {
    std::vector<double> least(points[0].size(), 1.0);
    for (int cluster = 0; cluster < clusters; ++cluster) {
      const int seed = random.choose(count_of(least), [&](int i) { return at(least, i); });
      for (const std::vector<double>& values : points)
        centres_.push_back(unless_missing(at(values, seed), at(values, seed)));
      if (!spread_out) continue;
      const std::vector<double> own = distances(cluster, points);
      for (std::size_t i = 0; i < own.size(); ++i)
        least[i] = cluster == 0 ? own[i] : std::min(least[i], own[i]);
    }
  }

  /// Lloyd's iterations, until nothing moves.
  void refine(int iterations) {
    for (std::vector<double> before; iterations > 0 && before != centres_; --iterations) {
      before = centres_;
      const std::vector<int> labels = nearest(points_);
      std::vector<double> sums(centres_.size());
      std::vector<double> counts(centres_.size());
      for (std::size_t i = 0; i < labels.size(); ++i) {
        std::size_t k = to_size(labels[i]) * points_.size();
        for (const std::vector<double>& values : points_) {
          sums[k] += unless_missing(values[i], values[i]);
          counts[k++] += unless_missing(values[i], 1.0);
        }
      }
      for (std::size_t k = 0; k < centres_.size(); ++k) {
        centres_[k] = counts[k] > 0 ? sums[k] / counts[k] : centres_[k];
      }
    }
  }

  /// The cluster of each of any points.
  std::vector<int> nearest(const PointsByAxis& points) const {
    std::vector<double> least = distances(0, points);
    std::vector<int> best(least.size());
    for (int cluster = 1; to_size(cluster) * points.size() < centres_.size(); ++cluster) {
      const std::vector<double> own = distances(cluster, points);
      for (std::size_t i = 0; i < own.size(); ++i) {
        best[i] = std::max(best[i], cluster * static_cast<int>(own[i] < least[i]));  // without a branch
        least[i] = std::min(least[i], own[i]);
      }
    }
    return best;
  }

 private:
  /// Squared.
  std::vector<double> distances(int cluster, const PointsByAxis& points) const {
    std::vector<double> sums(points[0].size());
    for (std::size_t k = to_size(cluster) * points.size(); const std::vector<double>& values : points) {
      const double centre = centres_[k++];
      for (std::size_t i = 0; i < sums.size(); ++i) {
        const double square = (values[i] - centre) * (values[i] - centre);
        sums[i] += unless_missing(square, square);
      }
    }
    return sums;
  }

  const PointsByAxis& points_;
  std::vector<double> centres_;  ///< one after another
};

}  // namespace hmtree::detail
