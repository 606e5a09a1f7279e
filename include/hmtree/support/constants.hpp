// Numbers with one meaning throughout.
#pragma once

#include <limits>

namespace hmtree::detail {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/// Posteriors are exact to about this absolute size. Less is given as 0, and a state with less is empty.
inline constexpr double kNegligibleWeight = 0x1p-480;

}  // namespace hmtree::detail
