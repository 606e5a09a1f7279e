// A parallel loop: OpenMP when the program is compiled with it, and a plain loop otherwise.
#pragma once

#include <algorithm>
#include <exception>

#include "hmtree/support/error.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace hmtree::detail {

/// How many threads a request gives here. 0 asks for all; inside parallel work there is only one.
inline int usable_threads(int requested) {
  if (requested < 0) fail("threads is ", requested, "; it must be positive, or 0 for all cores");
#ifdef _OPENMP
  constexpr int kMostThreads = 1024;
  if (omp_in_parallel() == 0) {
    return std::min(requested > 0 ? requested : omp_get_max_threads(), kMostThreads);
  }
#endif
  return 1;
}

/// Calls work(index, thread) for each index below `count`, with thread < threads. If any throw, the caller
/// gets the exception of the lowest index, as from a plain loop.
template <class Work>
void parallel_for(int count, [[maybe_unused]] int threads, Work work) {
#ifdef _OPENMP
  if (threads > 1 && count > 1) {
    std::exception_ptr error;
    int failed = count;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int index = 0; index < count; ++index) {
      try {
        work(index, omp_get_thread_num());
      } catch (...) {
#pragma omp critical(hmtree_error)
        if (index < failed) {
          failed = index;
          error = std::current_exception();
        }
      }
    }
    if (error) std::rethrow_exception(error);
    return;
  }
#endif
  for (int index = 0; index < count; ++index) work(index, 0);
}

}  // namespace hmtree::detail
