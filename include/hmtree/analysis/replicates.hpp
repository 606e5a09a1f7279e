// Many independent pieces of seeded work, with a count of those that are done.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <mutex>

#include "hmtree/parallel/threads.hpp"
#include "hmtree/support/cancelled.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree {

/// Told how many pieces of a long job are done, never from two threads at once.
using Progress = std::function<void(int done, int total)>;

/// The most replicates of any analysis.
inline constexpr int kMaxReplicates = 1'000'000;

namespace detail {

inline void check_replicates(int replicates) {
  if (replicates < 1 || replicates > kMaxReplicates) {
    fail("replicates is ", replicates, "; it must be from 1 to ", kMaxReplicates);
  }
}

/// The share of replicates that may fall outside a band or an interval must hold at least one of them.
inline void check_resolution(const char* name, double value, double outside, int replicates) {
  check_replicates(replicates);
  if (!(value > 0 && value < 1)) fail(name, " is ", value, "; it must be between 0 and 1");
  const double fewest = std::ceil(1 / outside - 1e-6) - 1;
  if (replicates < fewest) {
    fail("replicates is ", replicates, "; a ", name, " of ", value, " needs at least ", fewest);
  }
}

/// The fits that succeed stand for all only if they are most of them.
inline void check_survivors(const char* owner, int survivors, int replicates) {
  if (2 * survivors >= replicates) return;
  fail(owner, ": the fits of ", replicates - survivors, " of ", replicates,
       " replicates collapsed or failed, and at least half must succeed; try fewer states");
}

/// What the options of every analysis say about how to run it.
struct Running {
  std::uint64_t seed = 0;
  int threads = 0;
  Progress progress = {};
  CancelTest cancelled = {};

  template <class Options>
  static Running of(const Options& options) {
    return {options.seed, options.threads, options.progress, options.cancelled};
  }
};

/// Calls work(index, random) for each index, with a stream of its own. The streams are not those of
/// `simulate` and `fit`, so data simulated from a seed are independent of their analysis with that seed.
inline void run_replicates(int count, const Running& running, const std::function<void(int, Random&)>& work) {
  constexpr std::uint64_t kFirstStream = std::uint64_t{1} << 32U;
  std::mutex mutex;
  int done = 0;
  parallel_for(count, usable_threads(running.threads), [&](int index, int /*thread*/) {
    stop_if(running.cancelled);
    Random random(running.seed, kFirstStream + static_cast<std::uint64_t>(index));
    work(index, random);
    const std::lock_guard lock(mutex);
    if (running.progress) running.progress(++done, count);
  });
}

}  // namespace detail
}  // namespace hmtree
