// The error for a likelihood of 0.
#pragma once

#include "hmtree/support/error.hpp"

namespace hmtree {

/// Data to which the model gives probability 0. `node()` is where that first shows, going up its tree.
class ImpossibleData : public NodeError {
 public:
  /// At a node of a tree.
  ImpossibleData(int tree, int node)
      : NodeError(node, detail::concat("no state can explain it together with its descendants, so tree ",
                                       tree, " is impossible under this model")),
        tree_(tree) {}

  /// The first impossible tree.
  int tree() const { return tree_; }

 private:
  int tree_;
};

}  // namespace hmtree
