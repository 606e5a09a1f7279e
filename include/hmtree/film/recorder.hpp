// Grows trees from a model, and records them as a film would.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "hmtree/film/film.hpp"
#include "hmtree/inference/model_view.hpp"

namespace hmtree::detail {

/// A cell at the moment when it comes into view.
struct LiveCell {
  int state = 0;  ///< as a hidden value
  int group = 0;
  int depth = 0;
  double birth = 0;
  /// Its true values. Of phases, those that are over are missing, and the current one has what is left of it.
  std::vector<double> row = {};
  bool has_unseen_start = false;
  bool is_on_main_line = true;  ///< the root, and one random child of each such cell
  int counterpart = -1;         ///< a real node that stands for it, or until it is met its mother's
  /// With covariates: its values as they were drawn and its ancestors', or until then only those.
  std::vector<double> whole = {};
};

/// Draws the measurements of a cell whose supplied covariates and generation are set. A duration is positive,
/// even if its law is a Gaussian.
inline void draw_life(const ModelView& model, const std::vector<int>& phases, LiveCell& cell,
                      std::span<const double> mother, Random& random) {
  constexpr int kMostTries = 1000;
  model.set_group(cell.row, cell.group);
  for (int tries = 0; tries < kMostTries; ++tries) {
    model.draw_row(cell.state, cell.row, mother, random);
    if (std::any_of(phases.begin(), phases.end(), [&](int column) { return at(cell.row, column) <= 0; }))
      continue;
    if (!model.covariates.empty()) cell.whole = model.passed_on(cell.row, mother);
    return;
  }
  fail("film: the durations of state ", cell.state % model.states,
       " are hardly ever positive; a lifetime must be");
}

/// For growth that has passed its bound, with the state of each cell.
[[noreturn]] inline void refuse_runaway(const std::vector<int>& states, int most) {
  std::vector<int> counts(to_size(*std::max_element(states.begin(), states.end()) + 1));
  for (const int state : states) ++at(counts, state);
  fail("film: the cells of state ", std::max_element(counts.begin(), counts.end()) - counts.begin(),
       " multiply far faster than the film allows, to over ", most,
       " cells; that state renews itself too quickly or ever more quickly, so try fewer states or other "
       "terms");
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
  /// Past `most_nodes` it throws. With a `frame` interval, an event is seen at the first frame after it.
  Recorder(const ModelView& model, double most_nodes, double frame = 0)
      : footage{model.columns()}, model_(model), phases_(model.phases()), frame_(frame) {
    allow(most_nodes);
  }

  /// Raises that bound.
  void allow(double nodes) {
    most_nodes_ = static_cast<int>(std::clamp<double>(nodes, most_nodes_, kMaxNodes));
  }

  /// Depth first.
  void add_tree(LiveCell root, Camera& camera, Random& random) {
    std::vector<Waiting> waiting{{std::move(root), -1, 0}};
    std::vector<int> slots;
    std::vector<int> child_states;
    std::vector<double> mother;
    while (!waiting.empty()) {
      auto [cell, parent, seen] = std::move(waiting.back());
      waiting.pop_back();
      model_.list_ancestors(
          parent, footage.parents,
          [&](int above, int column) {
            return at(footage.rows, std::ptrdiff_t{above} * footage.columns + column);
          },
          mother);
      if (parent >= 0)
        draw_life(model_, phases_, cell, model_.inherits_through_gaps ? cell.whole : mother, random);
      double end = cell.birth;
      const bool ended = watch(cell, camera.watched_until(cell, random), end, seen, random);
      const int children = camera.follow(cell, ended, random);
      model_.derive(cell.row, mother);
      store(cell, parent);
      // A cell that waits takes more memory than one that is stored.
      if (std::ssize(footage.parents) + 8 * std::ssize(waiting) > most_nodes_)
        refuse_runaway(footage.states, most_nodes_);
      slots.resize(to_size(children));
      std::iota(slots.begin(), slots.end(), 0);
      child_states.resize(slots.size());
      model_.draw_children(cell.group, cell.state, slots, child_states, random);
      const int heir = cell.is_on_main_line ? random.below(children) : -1;
      for (int i = children - 1; i >= 0; --i) {
        LiveCell child{at(child_states, i), cell.group,       cell.depth + 1, end, cell.row, false,
                       i == heir,           cell.counterpart, cell.whole};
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
  /// `seen` to the cell's end. Death has no memory, so it is drawn here, for what is left of each phase.
  /// Returns whether the cell was seen to finish its last phase.
  bool watch(LiveCell& cell, double until, double& time, double& seen, Random& random) const {
    constexpr double kRounding = 1e-9;
    if (frame_ > 0) until = frame_ * std::floor(until / frame_ + kRounding);
    bool ended = true;
    bool unseen = cell.has_unseen_start;
    for (const int column : phases_) {
      double& x = at(cell.row, column);
      if (!ended) x = kMissing;
      if (std::isnan(x)) continue;
      const double death = model_.draw_death(column, cell.state, cell.group, random);
      const bool dies = death < x;
      x = std::min(x, death);
      time += x;
      const double next = frame_ > 0 ? std::max(frame_ * std::ceil(time / frame_), seen + frame_) : time;
      ended = next <= until + kRounding * frame_;
      if (!ended || frame_ > 0) x = std::max((ended ? next : until) - seen, 0.0);
      if (frame_ > 0) x = frame_ * std::round(x / frame_);
      seen = next;
      if (dies && ended) at(cell.row, column + kDiedColumn) = 1;
      ended = ended && !dies;
      const bool is_explicit = model_.flags_of(column) > 1;
      at(cell.row, column + 1) = !ended || (unseen && !is_explicit) ? 1 : 0;
      if (is_explicit) at(cell.row, column + 2) = unseen ? 1 : 0;
      unseen = false;
    }
    return ended;
  }

  void store(const LiveCell& cell, int parent) {
    footage.parents.push_back(parent);
    footage.groups.push_back(cell.group);
    footage.states.push_back(cell.state % model_.states);
    footage.rows.insert(footage.rows.end(), cell.row.begin(), cell.row.end());
  }

  const ModelView& model_;
  std::vector<int> phases_;
  int most_nodes_ = 0;
  double frame_;
};

}  // namespace hmtree::detail
