// Which vector instructions the passes use.
#pragma once

#include <string_view>

#include "hmtree/simd/lanes.hpp"

namespace hmtree {

/// Such as "sse2", "avx2", "avx512" or "neon". Header-only, it is that of this source file's flags. With
/// hmtree::compiled it is the best that the processor has, or the one in HMTREE_INSTRUCTION_SET.
#ifdef HMTREE_COMPILED
std::string_view instruction_set();
#else
inline namespace HMTREE_ISA {
inline std::string_view instruction_set() { return detail::kInstructionSet; }
}  // namespace HMTREE_ISA
#endif

}  // namespace hmtree
