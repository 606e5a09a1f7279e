// The one instantiation of the sort.
#pragma once

#include <algorithm>
#include <numeric>

#include "hmtree/support/order.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<int> sorted_indices(int count, FunctionRef<bool(int, int)> precedes) {
  std::vector<int> order(to_size(count));
  std::iota(order.begin(), order.end(), 0);
  const auto strictly = [precedes](int a, int b) { return a < b ? !precedes(b, a) : precedes(a, b); };
  if (!std::is_sorted(order.data(), order.data() + count, strictly)) {
    std::sort(order.data(), order.data() + count, strictly);
  }
  return order;
}

}  // namespace hmtree::detail
