// The policy for what is hidden at a node, and how it passes through a family.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/support/parameter.hpp"
#include "hmtree/support/random.hpp"
#include "hmtree/transition/kernel_memory.hpp"

namespace hmtree::detail {

/// The tables that serve one family, and its size.
struct Division {
  const FamilyLaw& law;
  int children;
  const int* nodes = nullptr;  ///< the children, for a structure that is along the branches of a forest
};

/// A node's hidden value is layer * N + state. The tables have a row per state, and a message an entry per
/// value. The rows of probabilities belong to the transition, which may be a user's, and are passed in.
///
/// A structure never changes, and all groups share it.
class Structure {
 public:
  virtual ~Structure() = default;

  // Width and root law.

  virtual int layers() const { return 1; }
  /// A root's layer has this law, whatever its state.
  virtual double share_of_layer(int /*layer*/) const { return 1; }

  // The kernel.

  /// What it reads and counts, for families of up to `largest.children`.
  virtual FlatShape shape(Division largest, bool symmetric) const = 0;

  // Any family is a choice among cases, given each of which the children are independent.

  virtual int cases(Division family) const = 0;
  virtual double case_probability(Division family, int parent, int which) const = 0;
  /// Calls visit(value, probability) for each way in which the child in `slot` may get a value in this case.
  virtual void for_each_child_value(Division family, int parent, int which, int slot,
                                    FunctionRef<void(int, double)> visit) const = 0;

  // Draws.

  virtual int draw_root(const double* initial, int states, Random& random) const {
    return random.choose(states, [&](int s) { return initial[s]; });
  }
  /// Sets values[child] for each of one or more children.
  virtual void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                             std::vector<int>& values, Random& random) const = 0;

  // Statistics.

  /// Adds one family whose states are known, for a start.
  virtual void count_family(int parent, std::span<const int> children, FamilyLaw& counts) const = 0;
};

/// Turns hidden values into their states.
inline void keep_states(std::span<int> values, int states) {
  for (int& value : values) value = value < 0 ? value : value % states;  // below 0, no cell was born
}

/// That of the tables alone.
HMTREE_ENTRY const Structure& plain_structure(const FamilyLaw& law);

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/transition/structure_impl.hpp"
#endif
