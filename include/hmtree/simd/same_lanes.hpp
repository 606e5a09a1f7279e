// The width of a vector sets the layout of the library's data, and the linker keeps one copy of each inline
// function. A program whose source files differ in width would compute nonsense, so it is refused.
#pragma once

#include <bit>

#include "hmtree/simd/lanes.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail {

/// Widths are powers of two, and each source file sets the bit of its own as the program starts.
inline unsigned lanes_in_program = 0;
[[maybe_unused]] static const unsigned lanes_so_far = lanes_in_program |= kLanes;

inline void check_same_lanes() {
  if (std::popcount(lanes_in_program) <= 1) return;
  fail("this program's source files were compiled for vectors of ", 1 << std::countr_zero(lanes_in_program),
       " and of ", std::bit_floor(lanes_in_program),
       " doubles; all that include hmtree need the same -march");
}

}  // namespace hmtree::detail
