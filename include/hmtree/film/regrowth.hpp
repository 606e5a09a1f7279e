// Films that are regrown from a model, to be compared with a real one.
//
// Which relatives both finish on a film, and how many cells a tree has, depend on the lifetimes. So a
// replicate must go through the same selection: each tree is grown anew, and watched for as long as it was.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/film/recorder.hpp"
#include "hmtree/film/timeline.hpp"
#include "hmtree/math/running_moments.hpp"

namespace hmtree::detail {

/// What the model does not describe is taken from the data, generation by generation: the rate at which cells
/// are lost, and from a random cell that also ended, or was also cut, its number of children and its missing
/// values. A tree was watched until its last cell was cut, so its main line is never lost. A cell's group and
/// supplied covariates are those of its counterpart.
class Regrowth {
 public:
  Regrowth(const ModelView& model, const Observations& data)
      : model_(model), data_(data), phases_(model.phases()), lives_(Timeline(model, data).lives) {
    find_watches();
    survey_generations();
    std::stable_sort(by_birth_.begin(), by_birth_.end(),
                     [&](int a, int b) { return birth_of(a) < birth_of(b); });
  }

  Film draw(Random& random) const {
    // A model that fits the film gives about as many cells.
    Recorder recorder(model_, 20.0 * model_.forest.size() + 20'000);
    for (const int root : model_.forest.roots()) {
      TreeCamera camera(*this, root);
      recorder.add_tree(draw_root(root, random), camera, random);
    }
    return recorder.footage.film();
  }

 private:
  /// A cell that is cut within this share of its tree's watch from the end was not lost.
  static constexpr double kEndOfFilm = 0.02;

  struct Generation {
    double lost = 0;
    double watched = 0;      ///< the time at risk of that
    std::vector<int> ended;  ///< its cells, or if it has none those of the generation before
    std::vector<int> cut;    ///< by the film or by a death that the model describes
    int example = 0;         ///< any of its cells
  };

  class TreeCamera final : public Camera {
   public:
    TreeCamera(const Regrowth& owner, int root) : owner_(owner), root_(root) {}

    void meet(LiveCell& child, int slot) override { owner_.find_counterpart(child, slot); }

    double watched_until(const LiveCell& cell, Random& random) override {
      const double end = at(owner_.watches_, owner_.model_.forest.tree(root_));
      const Generation& peers = owner_.generation(cell.depth);
      if (cell.is_on_main_line || peers.lost == 0) return end;
      return std::min(end, cell.birth - std::log(random.uniform()) * peers.watched / peers.lost);
    }

    int follow(LiveCell& cell, bool ended, Random& random) override {
      const Generation& peers = owner_.generation(cell.depth);
      const std::vector<int>& alike = ended ? peers.ended : peers.cut;
      // A root without a duration stays as it was.
      const bool is_fixed = cell.depth == 0 && owner_.first_phase(root_) < 0;
      const int donor = is_fixed ? root_ : alike.empty() ? -1 : at(alike, random.below(count_of(alike)));
      if (donor >= 0) owner_.hide_like(donor, cell);
      if (!ended) return 0;
      return donor < 0 ? owner_.usual_children() : count_of(owner_.model_.forest.children(donor));
    }

   private:
    const Regrowth& owner_;
    int root_;
  };

  const Generation& generation(int depth) const {
    return at(generations_, std::min(depth, count_of(generations_) - 1));
  }
  int usual_children() const { return std::min(2, model_.law_of(0).max_children()); }

  std::pair<int, double> birth_of(int node) const {
    return {model_.forest.tree(node), at(lives_, node).start};
  }

  /// The cell in the same place of the real tree, or if that has none one that was born at about the same
  /// time.
  void find_counterpart(LiveCell& child, int slot) const {
    const int tree = model_.forest.tree(child.counterpart);
    const auto sisters = model_.forest.children(child.counterpart);
    if (slot < count_of(sisters) && at(lives_, child.counterpart).depth == child.depth - 1) {
      child.counterpart = at(sisters, slot);
    } else {
      const auto first_from = [&](std::pair<int, double> birth) {
        return std::partition_point(by_birth_.begin(), by_birth_.end(),
                                    [&](int node) { return birth_of(node) < birth; }) -
               by_birth_.begin();
      };
      child.counterpart =
          at(by_birth_, std::max(first_from({tree, child.birth}) - 1 - slot, first_from({tree, 0})));
    }
    child.group = model_.forest.group(child.counterpart);
    for (const int column : model_.covariates) {
      const bool is_generation = model_.term(column).source == Term::Source::generation;
      at(child.row, column) =
          data_(is_generation ? generation(child.depth).example : child.counterpart, column);
    }
  }

  /// The column of the first phase that was seen of a cell, or -1.
  int first_phase(int node) const {
    const auto found =
        std::find_if(phases_.begin(), phases_.end(), [&](int c) { return !std::isnan(data_(node, c)); });
    return found == phases_.end() ? -1 : *found;
  }

  /// A tree whose last cell died could have been watched for the whole film.
  void find_watches() {
    const Forest<>& forest = model_.forest;
    last_cells_ = forest.roots();
    for (const int node : forest.top_down()) {
      int& last = at(last_cells_, forest.tree(node));
      if (at(lives_, node).end >= at(lives_, last).end) last = node;
    }
    std::vector<double> longest(to_size(forest.groups()));
    const auto group_of = [&](int node) { return forest.group(at(forest.roots(), forest.tree(node))); };
    for (const int last : last_cells_)
      at(longest, group_of(last)) = std::max(at(longest, group_of(last)), at(lives_, last).end);
    for (const int last : last_cells_) {
      const bool died = !at(lives_, last).is_cut && first_phase(last) >= 0;
      watches_.push_back(died ? at(longest, group_of(last)) : at(lives_, last).end);
    }
  }

  void survey_generations() {
    const Forest<>& forest = model_.forest;
    std::vector<bool> is_kept(lives_.size());
    for (const int last : last_cells_) {
      for (int node = last; node >= 0; node = forest.parent(node)) at(is_kept, node) = true;
    }
    for (const int node : forest.top_down()) {
      const Timeline::Life& life = at(lives_, node);
      if (life.depth == count_of(generations_)) generations_.emplace_back().example = node;
      Generation& own = at(generations_, life.depth);
      if (life.depth > 0 || first_phase(node) >= 0)
        (life.is_cut || life.died ? own.cut : own.ended).push_back(node);
      if (at(is_kept, node)) continue;
      own.watched += life.end - life.start;
      own.lost += life.is_cut && life.end < (1 - kEndOfFilm) * at(watches_, forest.tree(node)) ? 1 : 0;
    }
    for (std::size_t depth = 2; depth < generations_.size(); ++depth) {
      if (generations_[depth].ended.empty()) generations_[depth].ended = generations_[depth - 1].ended;
    }
  }

  /// It starts in the phase that the real root did. If that began unseen, its age is drawn by rejection from
  /// Powell's law: exponential at the rates of growth and death together, and below the phase's length.
  LiveCell draw_root(int root, Random& random) const {
    LiveCell cell{model_.draw_root(model_.forest.group(root), random), model_.forest.group(root)};
    const int phase = first_phase(root);
    cell.counterpart = root;
    cell.row.resize(to_size(data_.cols()));
    read_row(data_, root, cell.row);
    draw_life(model_, phases_, cell, {}, random);
    cell.has_unseen_start = phase >= 0 && model_.unseen_ends_of(data_, root, phase).start;
    if (cell.has_unseen_start) {
      const VitalRates* vitals = at(model_.roles, phase).vitals;
      const double rate = vitals == nullptr
                              ? 0
                              : vitals->growth(cell.group) + model_.death_rate(phase, cell.state, cell.group);
      const double oldest = longest_life(cell, phase, random);
      const auto draw_age = [&, mass = std::expm1(-rate * oldest)] {
        return rate > 0 ? -std::log1p(mass * random.uniform()) / rate : oldest * random.uniform();
      };
      while ((at(cell.row, phase) -= draw_age()) <= 0) draw_life(model_, phases_, cell, {}, random);
    }
    for (const int column : phases_) {
      if (phase < 0 || column < phase) at(cell.row, column) = kMissing;
    }
    return cell;
  }

  /// 30 standard deviations past the mean. With covariates, those come from some draws.
  double longest_life(LiveCell cell, int phase, Random& random) const {
    Moments moments = model_.moments(cell.state, phase);
    if (std::isnan(moments.mean)) {
      RunningMoments drawn;
      for (; drawn.count < 20; drawn.add(at(cell.row, phase))) draw_life(model_, phases_, cell, {}, random);
      moments = {drawn.mean, drawn.variance()};
    }
    return std::max(moments.mean, 0.0) + 30 * std::sqrt(moments.variance);
  }

  /// Which phases are missing is the film's doing, unless the donor has none.
  void hide_like(int donor, LiveCell& cell) const {
    const bool is_timed = first_phase(donor) >= 0;
    for (int column = 0; column < model_.columns(); ++column) {
      if (!(is_timed && model_.has_flags(column)))
        model_.hide_like(data_, donor, column, cell.state, cell.row);
    }
  }

  const ModelView& model_;
  const Observations& data_;
  std::vector<int> phases_;
  std::vector<Timeline::Life> lives_;
  std::vector<int> last_cells_;  ///< by tree
  std::vector<double> watches_;  ///< by tree
  std::vector<Generation> generations_;
  std::vector<int> by_birth_ = model_.forest.top_down();  ///< the nodes, tree by tree
};

}  // namespace hmtree::detail
