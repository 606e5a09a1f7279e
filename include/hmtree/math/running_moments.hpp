// Welford's running mean and variance.
#pragma once

namespace hmtree::detail {

struct RunningMoments {
  void add(double x) {
    const double gap = x - mean;
    mean += gap / ++count;
    squares += gap * (x - mean);
  }

  double variance() const { return squares / count; }

  double count = 0;
  double mean = 0;
  double squares = 0;  ///< of the distances from the mean
};

}  // namespace hmtree::detail
