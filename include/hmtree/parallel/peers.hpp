// The other processes of a distributed fit. The base class is a process on its own.
#pragma once

#include <span>
#include <vector>

#include "hmtree/support/error.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

/// Every process must make the same calls in the same order, until one throws. Then all do.
class Peers {
 public:
  virtual ~Peers() = default;

  /// Replaces each value by its sum over all processes.
  virtual void sum(std::span<double> /*values*/) const {}
  /// The values of all processes, one after another.
  virtual std::vector<double> gather(std::vector<double> values) const { return values; }
  /// Runs the work, and returns whether it ended without an Error on every process.
  virtual bool succeed_in(FunctionRef<void()> work) const {
    try {
      work();
      return true;
    } catch (const Error&) {
      return false;
    }
  }
};

inline const Peers& alone() {
  static const Peers peers;
  return peers;
}

}  // namespace hmtree::detail
