// The sort that scheduling and fitting share. A std::sort for each type and comparison would be slow to
// compile.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// The numbers below `count`, sorted by precedes(a, b). Equals stay in rising order.
inline std::vector<int> sorted_indices(int count, FunctionRef<bool(int, int)> precedes) {
  std::vector<int> order(to_size(count));
  std::iota(order.begin(), order.end(), 0);
  const auto strictly = [precedes](int a, int b) { return a < b ? !precedes(b, a) : precedes(a, b); };
  if (!std::is_sorted(order.data(), order.data() + count, strictly)) {
    std::sort(order.data(), order.data() + count, strictly);
  }
  return order;
}

}  // namespace hmtree::detail
