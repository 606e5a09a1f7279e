// A parameter within its range: checked, and mapped to a line without ends.
#pragma once

#include <algorithm>
#include <cmath>

#include "hmtree/support/error.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/parameter.hpp"

namespace hmtree::detail {

/// Stands in for the Range of a rate, which is positive but may also be 0.
struct NonNegative {};

inline Range range_of(Range range) { return range; }
inline Range range_of(NonNegative /*range*/) { return Range::positive; }

inline bool is_in(Range range, Range wanted) { return range == wanted; }
inline bool is_in(NonNegative /*range*/, Range /*wanted*/) { return false; }

inline void check_parameter(const char* name, int state, double value, Range range) {
  const char* rule = nullptr;
  if (!std::isfinite(value)) rule = "finite";
  if (range == Range::positive && value <= 0) rule = "positive";
  if (range == Range::probability && (value < 0 || value > 1)) rule = "from 0 to 1";
  if (rule != nullptr) fail("emission: ", name, '[', state, "] is ", value, "; it must be ", rule);
}

inline void check_parameter(const char* name, int state, double value, NonNegative /*range*/) {
  if (value < 0) fail("emission: ", name, '[', state, "] is ", value, "; it must be 0 or more");
  check_parameter(name, state, value, Range::real);
}

/// Shows a parameter to `visit` on a line without ends. Square roots let a probability reach 0.
inline void visit_coordinate(double& value, Range range, double unit, FunctionRef<void(double&)> visit) {
  double x = range == Range::real       ? value / unit
             : range == Range::positive ? std::log(value)
                                        : std::sqrt(value);
  visit(x);
  if (range == Range::real) value = x * unit;
  if (range == Range::positive) value = std::exp(std::clamp(x, -300.0, 300.0));
  // A certainty stays one, but overshooting must not create one.
  if (range == Range::probability) value = x == 1 ? 1 : std::min(x * x, 1 - 0x1p-53);
}

inline void visit_coordinate(double& value, NonNegative /*range*/, double unit,
                             FunctionRef<void(double&)> visit) {
  double x = std::sqrt(value / unit);
  visit(x);
  value = x * x * unit;
}

}  // namespace hmtree::detail
