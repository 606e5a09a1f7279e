// A command at work on a thread of its own. Python only polls it, so it needs no GIL and no signal handler.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "outcome.hpp"

namespace python {

class Job {
 public:
  /// `work` must own what it reads: a job that is slow to obey `cancel` is left to end by itself.
  explicit Job(std::function<Outcome(const study::Monitor&)> work) {
    std::packaged_task task([work = std::move(work), news = news_] { return work(monitor_of(*news)); });
    outcome_ = task.get_future();
    std::thread(std::move(task)).detach();
  }

  /// Whether it has ended.
  bool wait(double seconds) const {
    return outcome_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
  }

  void cancel() { news_->is_cancelled = true; }

  std::string step() {
    const std::lock_guard lock(news_->mutex);
    news_->is_step_read = true;
    return news_->step;
  }

  std::vector<study::Note> take_notes() {
    const std::lock_guard lock(news_->mutex);
    return std::exchange(news_->notes, {});
  }

  /// Throws what the work threw.
  Outcome take_outcome() { return outcome_.get(); }

 private:
  struct News {
    std::atomic<bool> is_cancelled = false;
    std::atomic<bool> is_step_read = true;
    std::mutex mutex;  ///< for the rest
    std::string step;
    std::vector<study::Note> notes;
  };

  static study::Monitor monitor_of(News& news) {
    const auto progress = [&news](const study::Step& step) {
      // Wording every update would slow a small fit.
      if (!news.is_step_read.exchange(false) && step.iteration > 0) return;
      const std::lock_guard lock(news.mutex);
      news.step = step.text();
    };
    const auto on_note = [&news](const study::Note& note) {
      const std::lock_guard lock(news.mutex);
      news.notes.push_back(note);
    };
    return {progress, [&news] { return news.is_cancelled.load(); }, on_note};
  }

  std::shared_ptr<News> news_ = std::make_shared<News>();
  std::future<Outcome> outcome_;
};

}  // namespace python
