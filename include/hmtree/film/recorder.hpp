// Grows trees from a model, and records them as a film would.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "hmtree/film/film.hpp"
#include "hmtree/inference/model_view.hpp"
#include "hmtree/transition/draw_children.hpp"

namespace hmtree::detail {

/// A cell at the moment when it comes into view.
struct LiveCell {
  int state = 0;
  int group = 0;
  int depth = 0;
  double birth = 0;
  /// Its true values. Of phases, those that are over are missing, and the current one has what is left of it.
  std::vector<double> row = {};
  bool has_unseen_start = false;
  bool is_on_main_line = true;  ///< the root, and one random child of each such cell
  int counterpart = -1;         ///< a real node that stands for it, or until it is met its mother's
};

/// Draws the measurements of a cell whose supplied covariates and generation are set. A duration is positive,
/// even if its law is a Gaussian.
inline void draw_life(const ModelView& model, const std::vector<int>& phases, LiveCell& cell,
                      std::span<const double> mother, Random& random) {
  constexpr int kMostTries = 1000;
  for (int tries = 0; tries < kMostTries; ++tries) {
    model.draw(cell.row, mother, [&](std::span<double> row) { model.sample(cell.state, random, row); });
    if (std::none_of(phases.begin(), phases.end(), [&](int column) { return at(cell.row, column) <= 0; }))
      return;
  }
  fail("film: the durations of state ", cell.state, " are hardly ever positive; a lifetime must be");
}

/// What decides how much of a tree is seen.
class Camera {
 public:
  virtual ~Camera() = default;
  /// Told of each child before it is drawn; it may set the child's group and covariates.
  virtual void meet(LiveCell& child, int slot) = 0;
  /// When this cell would stop being watched.
  virtual double watched_until(const LiveCell& cell, Random& random) = 0;
  /// Told of each cell once it is recorded; it may hide values. Returns how many of its children are seen.
  virtual int follow(LiveCell& cell, bool ended, Random& random) = 0;
};

/// Runs for one time, and loses cells at a steady rate.
class FixedCamera final : public Camera {
 public:
  FixedCamera(const ModelView& model, double duration, double loss_rate, int children)
      : model_(model), duration_(duration), loss_rate_(loss_rate), children_(children) {}

  void meet(LiveCell& child, int /*slot*/) override { model_.set_generation(child.row, child.depth); }
  double watched_until(const LiveCell& cell, Random& random) override {
    return std::min(duration_, cell.birth - std::log(random.uniform()) / loss_rate_);
  }
  int follow(LiveCell& /*cell*/, bool ended, Random& /*random*/) override { return ended ? children_ : 0; }

 private:
  const ModelView& model_;
  double duration_, loss_rate_;
  int children_;
};

class Recorder {
 public:
  /// With a `frame` interval, an event is seen at the first frame after it.
  explicit Recorder(const ModelView& model, double frame = 0)
      : footage{model.columns()}, model_(model), phases_(model.phases()), frame_(frame) {}

  /// Depth first.
  void add_tree(LiveCell root, Camera& camera, Random& random) {
    std::vector<Waiting> waiting{{std::move(root), -1, 0}};
    std::vector<int> slots;
    std::vector<int> child_states;
    while (!waiting.empty()) {
      auto [cell, parent, seen] = std::move(waiting.back());
      waiting.pop_back();
      const std::span<const double> mother =
          parent < 0 ? std::span<const double>()
                     : std::span(&at(footage.rows, parent * std::ssize(cell.row)), cell.row.size());
      if (parent >= 0) draw_life(model_, phases_, cell, mother, random);
      double end = cell.birth;
      const bool ended = watch(cell, camera.watched_until(cell, random), end, seen);
      const int children = camera.follow(cell, ended, random);
      model_.derive(cell.row, mother);
      store(cell, parent);
      slots.resize(to_size(children));
      std::iota(slots.begin(), slots.end(), 0);
      child_states.resize(slots.size());
      draw_children(model_.law_of(cell.group), cell.state, slots, child_states, random);
      const int heir = cell.is_on_main_line ? random.below(children) : -1;
      for (int i = children - 1; i >= 0; --i) {
        LiveCell child{at(child_states, i), cell.group,      cell.depth + 1, end, cell.row, false,
                       i == heir,           cell.counterpart};
        camera.meet(child, i);
        waiting.push_back({std::move(child), count_of(footage.parents) - 1, seen});
      }
    }
  }

  Footage footage;

 private:
  struct Waiting {
    LiveCell cell;
    int parent;
    double first_seen;
  };

  /// Turns the true durations into recorded ones with their flags, and moves the true `time` and the time
  /// `seen` to the cell's end. Returns whether that was seen.
  bool watch(LiveCell& cell, double until, double& time, double& seen) const {
    constexpr double kRounding = 1e-9;
    if (frame_ > 0) until = frame_ * std::floor(until / frame_ + kRounding);
    bool ended = true;
    bool unseen = cell.has_unseen_start;
    for (const int column : phases_) {
      double& x = at(cell.row, column);
      if (!ended) x = kMissing;
      if (std::isnan(x)) continue;
      time += x;
      const double next = frame_ > 0 ? std::max(frame_ * std::ceil(time / frame_), seen + frame_) : time;
      ended = next <= until + kRounding * frame_;
      if (!ended || frame_ > 0) x = std::max((ended ? next : until) - seen, 0.0);
      if (frame_ > 0) x = frame_ * std::round(x / frame_);
      seen = next;
      const bool is_explicit = model_.flags_of(column) > 1;
      at(cell.row, column + 1) = !ended || (unseen && !is_explicit) ? 1 : 0;
      if (is_explicit) at(cell.row, column + 2) = unseen ? 1 : 0;
      unseen = false;
    }
    return ended;
  }

  void store(const LiveCell& cell, int parent) {
    if (count_of(footage.parents) == kMaxNodes) fail("film: it has more nodes than the limit of ", kMaxNodes);
    footage.parents.push_back(parent);
    footage.groups.push_back(cell.group);
    footage.states.push_back(cell.state);
    footage.rows.insert(footage.rows.end(), cell.row.begin(), cell.row.end());
  }

  const ModelView& model_;
  std::vector<int> phases_;
  double frame_;
};

}  // namespace hmtree::detail
