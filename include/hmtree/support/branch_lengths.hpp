// The length of the branch above each node.
#pragma once

#include <vector>

namespace hmtree::detail {

/// Whatever depends on a length alone is worked out once for each distinct one.
struct BranchLengths {
  std::vector<double> by_node;   ///< 0 at a root
  std::vector<double> distinct;  ///< rising, from 0
  std::vector<int> rank;         ///< by node: its place in `distinct`
  double mean = 1;               ///< of those that are positive, if any is
};

}  // namespace hmtree::detail
