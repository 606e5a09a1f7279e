// Parameters as the coordinates in which EM's path is extrapolated.
#pragma once

#include <algorithm>
#include <cmath>

#include "hmtree/support/parameter.hpp"

namespace hmtree::detail {

/// Stands in for the Range of a rate, which is positive but may also be 0.
struct NonNegative {};

inline double to_coordinate(double value, NonNegative /*range*/, double scale) {
  return std::sqrt(value / scale);
}

inline double from_coordinate(double coordinate, NonNegative /*range*/, double scale) {
  return coordinate * coordinate * scale;
}

/// A parameter on a line without ends. Square roots let a probability reach 0 in a finite step.
inline double to_coordinate(double value, Range range, double scale) {
  if (range == Range::real) return value / scale;
  return range == Range::positive ? std::log(value) : std::sqrt(value);
}

inline double from_coordinate(double coordinate, Range range, double scale) {
  if (range == Range::real) return coordinate * scale;
  if (range == Range::positive) return std::exp(std::clamp(coordinate, -300.0, 300.0));
  // A certainty stays one, but overshooting must not create one.
  return coordinate == 1 ? 1 : std::min(coordinate * coordinate, 1 - 0x1p-53);
}

}  // namespace hmtree::detail
