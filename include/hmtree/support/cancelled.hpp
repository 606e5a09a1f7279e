// How a long call is stopped.
#pragma once

#include <functional>
#include <stdexcept>

namespace hmtree {

/// Asked between the steps of a long call, from any of its threads. True ends the call with Cancelled.
using CancelTest = std::function<bool()>;

/// A call that was stopped at its caller's wish. It is no Error, since nothing is wrong with the input.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

namespace detail {

inline void stop_if(const CancelTest& cancelled) {
  if (cancelled && cancelled()) throw Cancelled();
}

}  // namespace detail
}  // namespace hmtree
