// A parallel loop.
#pragma once

#include "hmtree/support/entry.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

/// How many threads a request gives here. 0 asks for all; inside parallel work there is only one.
HMTREE_ENTRY int usable_threads(int requested);

/// Calls work(index, thread) for each index below `count`, with thread < threads. If any throw, the caller
/// gets the exception of the lowest index, as from a plain loop.
HMTREE_ENTRY void parallel_for(int count, int threads, FunctionRef<void(int, int)> work);

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/parallel/threads_impl.hpp"
#endif
