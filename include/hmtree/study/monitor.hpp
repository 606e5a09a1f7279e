// What a command tells its caller while it works, and how the caller stops it.
#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/support/cancelled.hpp"
#include "hmtree/support/constants.hpp"
#include "hmtree/support/text.hpp"

namespace hmtree::study {

/// Something that the user should read. Its text names options in backticks; see `respelled`.
struct Note {
  /// A note says what was guessed or chosen, and a warning what may make the result wrong.
  enum class Kind { note, warning };

  Kind kind = Kind::note;  ///< which of the two
  std::string text = {};   ///< without a final stop
};

/// How far a command has come.
struct Step {
  const char* piece = "";                    ///< what is counted, such as "replicate"; or what is being done
  int done = 0;                              ///< how many
  int total = 0;                             ///< of how many; 0 if nothing is counted
  int iteration = 0;                         ///< the updates of a fit's current start
  double log_likelihood = detail::kMissing;  ///< after the last of them

  /// Such as "replicate 12 of 199".
  std::string text() const {
    if (total == 0) return piece;
    std::string count = detail::concat(piece, ' ', done, " of ", total);
    if (std::isnan(log_likelihood)) return count;
    return detail::concat(count, ", update ", iteration, ", log-likelihood ",
                          detail::with_decimals(log_likelihood, 3));
  }
};

/// The caller's hooks, each optional.
struct Monitor {
  /// Called from any thread, but never from two at once.
  std::function<void(const Step&)> progress = {};
  /// A cancelled `fit` returns its best model so far, if it has begun. Other commands throw Cancelled.
  CancelTest cancelled = {};
  /// Told of each note as it arises, on the calling thread, so that an error or a long wait hides none.
  std::function<void(const Note&)> on_note = {};
};

}  // namespace hmtree::study

namespace hmtree::detail {

/// One call of a command: it keeps the notes, and talks to the monitor.
class Call {
 public:
  explicit Call(const study::Monitor& monitor) : monitor_(monitor) {}

  void note(const auto&... parts) { add({study::Note::Kind::note, concat(parts...)}); }
  void warn(const auto&... parts) { add({study::Note::Kind::warning, concat(parts...)}); }
  const std::vector<study::Note>& notes() const { return notes_; }

  void report(const study::Step& step) const {
    if (monitor_.progress) monitor_.progress(step);
  }

  bool is_cancelled() const { return monitor_.cancelled && monitor_.cancelled(); }

  /// For a stage that has no pieces to count.
  void begin(const char* stage) const {
    stop_if(monitor_.cancelled);
    report({stage});
  }

  /// Makes the options of an analysis report to the monitor, and obey it.
  void follow(auto& options, const char* piece) const {
    options.progress = [this, piece](int done, int total) { report({piece, done, total}); };
    options.cancelled = monitor_.cancelled;
  }

 private:
  void add(study::Note note) {
    for (const study::Note& earlier : notes_) {
      if (earlier.text == note.text) return;
    }
    notes_.push_back(std::move(note));
    if (monitor_.on_note) monitor_.on_note(notes_.back());
  }

  const study::Monitor& monitor_;
  std::vector<study::Note> notes_;
};

}  // namespace hmtree::detail
