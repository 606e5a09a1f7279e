// The sort that scheduling and fitting share. A std::sort for each type and comparison would be slow to
// compile.
#pragma once

#include <vector>

#include "hmtree/support/entry.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// The numbers below `count`, sorted by precedes(a, b). Equals stay in rising order.
HMTREE_ENTRY std::vector<int> sorted_indices(int count, FunctionRef<bool(int, int)> precedes);

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/support/order_impl.hpp"
#endif
