// Threads that wait for work, since starting them takes longer than a pass over a small forest.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif

#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

class Pool {
 public:
  /// It is never destroyed, so that a program may exit at any time. A forked child has none of its threads,
  /// and starts anew.
  static Pool& shared() {
    static Pool* pool = [] {
#ifndef _WIN32
      pthread_atfork(nullptr, nullptr, [] { pool = new Pool; });
#endif
      return new Pool;
    }();
    return *pool;
  }

  /// Whether this thread is inside `run`.
  static bool is_at_work() { return is_at_work_; }

  /// Calls job(0), and meanwhile job(1), job(2), ... on as many other threads as arrive in time, up to
  /// `threads` in all. So any one call must be able to do the whole job. It must not throw.
  void run(int threads, FunctionRef<void(int)> job) {
    if (is_taken_.exchange(true)) return take_part(job, 0);
    std::unique_lock lock(mutex_);
    grow_to(threads - 1);
    job_ = job;
    free_seats_ = threads - 1;
    lock.unlock();
    changed_.notify_all();
    take_part(job, 0);
    lock.lock();
    free_seats_ = 0;
    lock.unlock();
    wait_until([this] { return helpers_at_work_ == 0; });
    is_taken_ = false;
  }

 private:
  static void take_part(FunctionRef<void(int)> job, int seat) {
    const bool was_at_work = is_at_work_;
    is_at_work_ = true;
    job(seat);
    is_at_work_ = was_at_work;
  }

  void grow_to(int helpers) {
    try {
      for (; helpers_ < helpers; ++helpers_) std::thread([this] { help(); }).detach();
    } catch (const std::system_error&) {
      return;  // fewer threads give the same result
    }
  }

  [[noreturn]] void help() {
    for (;;) {
      std::unique_lock lock = wait_until([this] { return free_seats_ > 0; });
      const int seat = free_seats_--;
      ++helpers_at_work_;
      lock.unlock();
      take_part(job_, seat);
      lock.lock();
      if (--helpers_at_work_ == 0) changed_.notify_all();
    }
  }

  /// The next pass of a fit usually comes sooner than a sleeping thread could wake.
  std::unique_lock<std::mutex> wait_until(FunctionRef<bool()> holds) {
    constexpr int kTurnsAwake = 500;
    for (int turn = 0; turn < kTurnsAwake && !holds(); ++turn) std::this_thread::yield();
    std::unique_lock lock(mutex_);
    while (!holds()) changed_.wait(lock);
    return lock;
  }

  static inline thread_local bool is_at_work_ = false;

  std::atomic<bool> is_taken_ = false;
  std::mutex mutex_;  ///< held to change any of the rest
  std::condition_variable changed_;
  FunctionRef<void(int)> job_;
  int helpers_ = 0;
  std::atomic<int> free_seats_ = 0;
  std::atomic<int> helpers_at_work_ = 0;
};

}  // namespace hmtree::detail
