// The sizes past which a model is refused, and checks of state counts and orders.
#pragma once

#include <span>
#include <vector>

#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree {

/// The most hidden states, and the most division types of a mixture.
inline constexpr int kMaxStates = 512;
/// The most entries, N^(n + 1), of one transition tensor.
inline constexpr int kMaxTensorEntries = 1 << 22;

namespace detail {

/// `compiled` is the N of the type, or negative if that is Eigen::Dynamic.
inline int checked_states(long long states, int compiled, const char* owner) {
  if (states < 1 || states > kMaxStates) {
    fail(owner, ": ", states, " states; the state count must be from 1 to ", kMaxStates);
  }
  if (compiled > 0 && states != compiled) {
    fail(owner, ": ", states, " states, but its type has N = ", compiled);
  }
  return static_cast<int>(states);
}

/// Throws unless `order` is a permutation of the states.
inline void check_order(std::span<const int> order, int states) {
  std::vector<int> seen(to_size(states));
  int distinct = 0;
  for (const int state : order) distinct += state >= 0 && state < states && at(seen, state)++ == 0 ? 1 : 0;
  if (count_of(order) != states || distinct != states) {
    fail("the new order must hold each of the states 0 to ", states - 1, " once; it has ", order.size(),
         " entries, and holds ", distinct, " of them");
  }
}

}  // namespace detail
}  // namespace hmtree
