// The other processes of a distributed fit. The base class is a process on its own.
#pragma once

#include <exception>
#include <span>
#include <vector>

namespace hmtree::detail {

/// Every process must make the same calls in the same order.
class Peers {
 public:
  virtual ~Peers() = default;

  /// Replaces each value by its sum over all processes.
  virtual void sum(std::span<double> /*values*/) const {}
  /// The values of all processes, one after another.
  virtual std::vector<double> gather(std::vector<double> values) const { return values; }
  /// Throws on every process if any has an error.
  virtual void share(const std::exception_ptr& error) const {
    if (error) std::rethrow_exception(error);
  }

  /// Runs local work that may throw, so that no process is left waiting for one that did.
  template <class F>
  void together(F work) const {
    std::exception_ptr error;
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    share(error);
  }
};

inline const Peers& alone() {
  static const Peers peers;
  return peers;
}

}  // namespace hmtree::detail
