// What the user sees on standard error while a command works, and Ctrl-C.
#pragma once

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <iostream>
#include <string>

#include "flags.hpp"

namespace tool {

inline std::atomic<bool> interrupted = false;

/// The first Ctrl-C asks the command to stop; a second one ends the program.
inline void on_interrupt(int signal) {
  interrupted = true;
  std::signal(signal, SIG_DFL);
}

/// Notes come at once, and warnings last, where they are seen. Progress is one line, redrawn in place.
class Terminal {
 public:
  Terminal() = default;
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() {
    clear();
    std::cerr << warnings_;
  }

  study::Monitor monitor() {
    return {[this](const study::Step& step) { show(step); }, [] { return interrupted.load(); },
            [this](const study::Note& note) { tell(note); }};
  }

  void tell(const study::Note& note) {
    clear();
    if (note.kind == study::Note::Kind::note) {
      std::cerr << "note: " << with_flags(note.text) << '\n';
    } else {
      warnings_ += "warning: " + with_flags(note.text) + '\n';
    }
  }

  void clear() {
    if (shows_progress_) std::cerr << kErase << std::flush;
    shows_progress_ = false;
    next_ = {};
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr const char* kErase = "\r\033[K";

  /// Only a climb has something to save, so until one begins Ctrl-C ends the program at once.
  void show(const study::Step& step) {
    if (step.iteration > 0 && !is_climbing_) {
      is_climbing_ = true;
      std::signal(SIGINT, on_interrupt);
    }
    if (!is_terminal_ || Clock::now() < next_) return;
    next_ = Clock::now() + std::chrono::milliseconds(100);
    std::cerr << kErase << step.text() << std::flush;
    shows_progress_ = true;
  }

  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  bool is_climbing_ = false;
  bool shows_progress_ = false;
  Clock::time_point next_;
  std::string warnings_;
};

}  // namespace tool
