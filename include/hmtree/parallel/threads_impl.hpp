// Shares a loop among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>

#include "hmtree/parallel/cores.hpp"
#include "hmtree/parallel/pool.hpp"
#include "hmtree/parallel/threads.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail {

HMTREE_ENTRY int usable_threads(int requested) {
  constexpr int kMostThreads = 1024;
  if (requested < 0) fail("threads is ", requested, "; it must be positive, or 0 for all cores");
  return Pool::is_at_work() ? 1 : std::min(requested > 0 ? requested : available_cores(), kMostThreads);
}

HMTREE_ENTRY void parallel_for(int count, int threads, FunctionRef<void(int, int)> work) {
  if (std::min(count, threads) <= 1) {
    for (int index = 0; index < count; ++index) work(index, 0);
    return;
  }
  std::atomic<int> next = 0;
  std::mutex mutex;
  int failed = count;
  std::exception_ptr error;
  Pool::shared().run(std::min(count, threads), [&](int thread) {
    for (int index = next++; index < count; index = next++) {
      try {
        work(index, thread);
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (index < failed) error = std::current_exception();
        failed = std::min(failed, index);
        next = count;  // every lower index is under way already
      }
    }
  });
  if (error) std::rethrow_exception(error);
}

}  // namespace hmtree::detail
