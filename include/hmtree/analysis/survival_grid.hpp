// The survival of a censored column over one cohort's range, tabulated by state, to serve any mixture of the
// states.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/analysis/censoring_law.hpp"
#include "hmtree/analysis/series.hpp"

namespace hmtree::detail {

/// `weights` always points at one probability per hidden value.
class SurvivalGrid {
 public:
  SurvivalGrid(const ModelView& model, const Observations& data, const Series& series,
               std::span<const int> cohort)
      : width_(model.width), points_(choose_points(model, data, series.column, cohort)) {
    const CensoringLaw censoring(model, data, series.column, cohort);
    for (const double x : points_) {
      watched_.push_back(censoring.survival(x));
      for (int s = 0; s < width_; ++s) survivals_.push_back(model.survival(s, series.column, x));
    }
    tails_.resize(survivals_.size());
    for (int i = count_of(tails_) - width_ - 1; i >= 0; --i) {
      const int next = i / width_ + 1;
      at(tails_, i) = at(tails_, i + width_);
      at(tails_, i).add(series.powers_of((at(points_, next - 1) + at(points_, next)) / 2),
                        at(watched_, next) * (at(survivals_, i) - at(survivals_, i + width_)));
    }
  }

  /// Where the mixture has this survival.
  double quantile(const double* weights, double survival) const {
    int low = 0;
    int high = count_of(points_) - 1;
    while (high - low > 1) {
      const int middle = (low + high) / 2;
      (survival_at(weights, middle) > survival ? low : high) = middle;
    }
    const double above = survival_at(weights, low);
    const double share = (above - survival) / (above - survival_at(weights, high));
    return at(points_, low) + (share > 0 ? std::min(share, 1.0) : 0) * (at(points_, high) - at(points_, low));
  }

  /// The powers that a cell still going at x can be expected to add to the exact values, if it is censored
  /// like any other in its cohort.
  Powers expected_later(const double* weights, double x) const {
    const int point =
        static_cast<int>(std::lower_bound(points_.begin(), points_.end() - 1, x) - points_.begin());
    const double going = at(watched_, point) * survival_at(weights, point);
    Powers expected;
    for (int s = 0; going > 1e-200 && s < width_; ++s) {
      expected.add(at(tails_, point * width_ + s), weights[s] / going);
    }
    return expected;
  }

 private:
  /// They follow both the recorded values and each state's own spread.
  static std::vector<double> choose_points(const ModelView& model, const Observations& data, int column,
                                           std::span<const int> cohort) {
    constexpr std::size_t kQuantiles = 128;
    constexpr int kStepsPerSd = 16;
    constexpr int kSds = 8;
    std::vector<double> recorded;
    recorded.reserve(cohort.size());
    for (const int node : cohort) recorded.push_back(data(node, column));
    std::sort(recorded.begin(), recorded.end());
    std::vector<double> points;
    for (std::size_t k = 0; k <= kQuantiles; ++k) {
      points.push_back(recorded[k * (recorded.size() - 1) / kQuantiles]);
    }
    for (int s = 0; s < model.width; ++s) {
      const Moments moments = model.moments(s, column);
      for (int k = -kSds * kStepsPerSd; k <= kSds * kStepsPerSd; ++k) {
        const double x = moments.mean + k * std::sqrt(moments.variance) / kStepsPerSd;
        if (std::isfinite(x) && x < recorded.back()) points.push_back(x);
      }
    }
    std::sort(points.begin(), points.end());
    return points;
  }

  double survival_at(const double* weights, int point) const {
    double sum = 0;
    for (int s = 0; s < width_; ++s) sum += weights[s] * at(survivals_, point * width_ + s);
    return sum;
  }

  int width_ = 0;
  std::vector<double> points_;
  std::vector<double> watched_;    ///< P(censoring limit >= point)
  std::vector<double> survivals_;  ///< by point, then by state
  std::vector<Powers> tails_;      ///< likewise: the expected powers of exact values above the point
};

}  // namespace hmtree::detail
