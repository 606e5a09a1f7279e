// A culture that has grown for long enough to be steady. It uses no formula for the ages or the states'
// shares.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>
#include <vector>

#include "hmtree/film/recorder.hpp"

namespace hmtree::detail {

/// Moran's process: a fixed number of cells, in which each extra daughter takes the place of a random cell,
/// as when a culture is diluted.
class Culture {
 public:
  Culture(const ModelView& model, int group, int children, Random& random)
      : model_(model), phases_(model.phases()), slots_(to_size(children)), states_(slots_.size()) {
    std::iota(slots_.begin(), slots_.end(), 0);
    for (int place = 0; place < kCells; ++place) {
      const int state = random.choose(model.states, [&](int s) { return model.initial_of(group)[s]; });
      // Founders are spread over their cycles, young ones the more, so that no synchrony has to fade first.
      const double u = random.uniform();
      put(place, {state, group}, children > 1 ? -std::log1p(u / children - u) / std::log(children) : u,
          random);
    }
    for (int i = 0; i < kSettlingDivisions; ++i) divide(random);
    const double halfway = now_;
    for (int i = 0; i < kSettlingDivisions; ++i) divide(random);
    division_rate = kSettlingDivisions / (now_ - halfway) / kCells;
  }

  /// One of `count` random cells, with time starting at the moment that it is taken. The culture grows on
  /// between them, so that they are as unrelated as the cells of a large one.
  LiveCell take_root(int count, Random& random) {
    const double then = now_ + std::max(20.0 / kCells, 5.0 / count) / division_rate;
    while (std::get<0>(divisions_.top()) <= then) divide(random);
    now_ = then;
    LiveCell cell = at(cells_, random.below(kCells));
    double age = now_ - cell.birth;
    for (const int column : phases_) {
      double& left = at(cell.row, column);
      const bool is_over = left <= age && column != phases_.back();
      age -= std::exchange(left, is_over ? kMissing : std::max(left - age, 0.0));
      if (!is_over) break;
    }
    cell.birth = 0;
    cell.has_unseen_start = true;
    return cell;
  }

  double division_rate;  ///< per cell and unit of time

 private:
  static constexpr int kCells = 5000;
  /// About 15 generations.
  static constexpr int kSettlingDivisions = 10 * kCells;
  /// (time, place, which birth in that place)
  using Division = std::tuple<double, int, int>;

  /// `progress` is the share of its life that the cell has behind it.
  void put(int place, LiveCell cell, double progress, Random& random) {
    cell.row.swap(at(cells_, place).row);
    cell.row.resize(to_size(model_.columns()));
    model_.set_generation(cell.row, 0);
    draw_life(model_, phases_, cell, mother_, random);
    model_.require_drawn(0, cell.row);
    double life = 0;
    for (const int column : phases_) life += at(cell.row, column);
    cell.birth = now_ - progress * life;
    divisions_.emplace(cell.birth + life, place, ++at(births_, place));
    at(cells_, place) = std::move(cell);
  }

  /// Makes the next division, and drops those of cells that have been diluted away from the head of the
  /// queue.
  void divide(Random& random) {
    const auto [time, place, birth] = divisions_.top();
    divisions_.pop();
    now_ = time;
    const int group = at(cells_, place).group;
    mother_ = at(cells_, place).row;
    draw_children(model_.law_of(group), at(cells_, place).state, slots_, states_, random);
    for (const int slot : slots_)
      put(slot == 0 ? place : random.below(kCells), {at(states_, slot), group}, 0, random);
    while (std::get<2>(divisions_.top()) != at(births_, std::get<1>(divisions_.top()))) divisions_.pop();
  }

  const ModelView& model_;
  std::vector<int> phases_;
  std::vector<int> slots_;
  std::vector<int> states_;     ///< of the newest daughters
  std::vector<double> mother_;  ///< her row; empty for the founders
  std::vector<LiveCell> cells_{kCells};
  std::vector<int> births_ = std::vector<int>(kCells);  ///< by place
  std::priority_queue<Division, std::vector<Division>, std::greater<>> divisions_;
  double now_ = 0;
};

}  // namespace hmtree::detail
