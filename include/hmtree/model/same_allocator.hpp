// Eigen allocates in one way with AVX and in another without. An optimised program whose source files use
// models in both ways would corrupt its memory, so it is stopped as it starts.
#pragma once

#include <Eigen/Core>

#include "hmtree/support/error.hpp"

namespace hmtree::detail {

enum AllocatorUse : unsigned { kByMalloc = 1, kByHand = 2, kInlined = 4 };

inline unsigned allocator_uses = 0;

inline bool note_allocator(unsigned use) {
  if ((allocator_uses |= use) != (kByMalloc | kByHand | kInlined)) return true;
  fail(
      "this program's source files use models with different -march, which Eigen allows only if all are "
      "compiled with -DEIGEN_MAX_ALIGN_BYTES=64");
}

/// A source file that names one of these notes its use before `main`.
template <unsigned Use>
inline const bool kIsAllocatorNoted = note_allocator(Use);

constexpr unsigned kOwnAllocatorUse =
    (EIGEN_DEFAULT_ALIGN_BYTES == 0 || EIGEN_MALLOC_ALREADY_ALIGNED ? kByMalloc : kByHand)
#ifdef __OPTIMIZE__
    | kInlined
#endif
    ;

}  // namespace hmtree::detail
