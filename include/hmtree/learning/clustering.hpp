// k-means on the nodes, which gives a start its first guess at their states.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/simd/lanes.hpp"
#include "hmtree/support/indices.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree::detail {

/// Points may have NaN coordinates, which count for nothing.
class KMeans {
 public:
  /// `points` lie one after another. `spread_out` seeds as k-means++ does, and otherwise at random points.
  KMeans(std::span<const double> points, int dimensions, int clusters, bool spread_out, Random& random)
      : points_(points), dimensions_(to_size(dimensions)), count_(count_of(points) / dimensions) {
    std::vector<double> distance(to_size(count_), 1.0);
    for (int cluster = 0; cluster < clusters; ++cluster) {
      const int seed = random.choose(count_, [&](int i) { return at(distance, i); });
      for (const double x : point(seed)) centres_.push_back(std::isnan(x) ? 0 : x);
      for (int i = 0; spread_out && i < count_; ++i) {
        at(distance, i) = distance_to(nearest(point(i)), point(i));
      }
    }
  }

  /// Lloyd's iterations, until nothing moves.
  void refine(int iterations) {
    for (std::vector<double> before; iterations > 0 && before != centres_; --iterations) {
      before = centres_;
      std::vector<double> sums(centres_.size());
      std::vector<double> counts(centres_.size());
      for (int i = 0; i < count_; ++i) {
        std::size_t k = to_size(nearest(point(i))) * dimensions_;
        for (const double x : point(i)) {
          sums[k] += std::isnan(x) ? 0 : x;
          counts[k++] += std::isnan(x) ? 0 : 1;
        }
      }
      for (std::size_t k = 0; k < centres_.size(); ++k) {
        centres_[k] = counts[k] > 0 ? sums[k] / counts[k] : centres_[k];
      }
    }
  }

  int nearest(std::span<const double> x) const {
    int best = 0;
    double least = kInfinity;
    for (int cluster = 0; to_size(cluster) * dimensions_ < centres_.size(); ++cluster) {
      const double distance = distance_to(cluster, x);
      best = distance < least ? cluster : best;
      least = std::min(least, distance);
    }
    return best;
  }

 private:
  std::span<const double> point(int index) const {
    return points_.subspan(to_size(index) * dimensions_, dimensions_);
  }

  double distance_to(int cluster, std::span<const double> x) const {
    double sum = 0;
    for (std::size_t k = 0; k < dimensions_; ++k) {
      const double gap = x[k] - centres_[to_size(cluster) * dimensions_ + k];
      sum += unless_missing(gap, gap * gap);
    }
    return sum;
  }

  std::span<const double> points_;
  std::size_t dimensions_;
  int count_;
  std::vector<double> centres_;
};

}  // namespace hmtree::detail
