// Which passes a sweep runs, and how.
#pragma once

#include <algorithm>
#include <span>

namespace hmtree::detail {

struct BlockPass;
struct KernelTable;

/// The two passes over a block, in one arithmetic.
struct Passes {
  bool (*upward)(const BlockPass&) = nullptr;
  bool (*downward)(const BlockPass&) = nullptr;
  bool can_guess = false;               ///< whether the downward pass can run before the pieces above have
  const KernelTable* tables = nullptr;  ///< as in KernelContext, for the run-time kernel
  const KernelTable* outer = nullptr;
};

struct SweepPlan {
  Passes scaled;  ///< tried first, if given
  Passes exact;   ///< in the log domain
  int threads = 0;
  bool counting = false;
  bool symmetric = false;  ///< whether every group ties the orders of the children
};

/// Sums in short stretches, so that rounding does not grow with millions of trees.
inline double accurate_sum(std::span<const double> values) {
  constexpr std::size_t kStretch = 256;
  double total = 0;
  for (std::size_t start = 0; start < values.size(); start += kStretch) {
    double part = 0;
    for (std::size_t i = start; i < std::min(start + kStretch, values.size()); ++i) part += values[i];
    total += part;
  }
  return total;
}

}  // namespace hmtree::detail
