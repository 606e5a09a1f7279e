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
/// as when a culture is diluted. A cell that dies gives its place to a copy of a random one.
class Culture {
 public:
  Culture(const ModelView& model, int group, int children, Random& random)
      : model_(model), phases_(model.phases()), slots_(to_size(children)), states_(slots_.size()) {
    std::iota(slots_.begin(), slots_.end(), 0);
    for (int place = 0; place < kCells; ++place) {
      const int state = model.draw_root(group, random);
      // Founders are spread over their cycles, young ones the more, so that no synchrony has to fade first.
      const double u = random.uniform();
      put(place, {state, group}, children > 1 ? -std::log1p(u / children - u) / std::log(children) : u,
          random);
    }
    for (int i = 0; i < kSettlingEvents; ++i) advance(random);
    const double halfway = now_;
    int deaths = 0;
    for (int i = 0; i < kSettlingEvents; ++i) deaths += advance(random) ? 0 : 1;
    division_rate = (kSettlingEvents - deaths) / (now_ - halfway) / kCells;
    death_rate = deaths / (now_ - halfway) / kCells;
  }

  /// One of `count` random cells, with time starting at the moment that it is taken. The culture grows on
  /// between them, so that they are as unrelated as the cells of a large one.
  LiveCell take_root(int count, Random& random) {
    const double then = now_ + std::max(20.0 / kCells, 5.0 / count) / (division_rate + death_rate);
    for (int made = 0; std::get<0>(events_.top()) <= then; ++made) {
      if (made == kMostEvents)
        refuse_runaway({at(cells_, std::get<1>(events_.top())).state % model_.states}, made);
      advance(random);
    }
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
  double death_rate;

 private:
  static constexpr int kCells = 5000;
  /// About 15 generations.
  static constexpr int kSettlingEvents = 10 * kCells;
  /// Between two roots, where a steady culture makes at most 5 * kCells.
  static constexpr int kMostEvents = 200 * kCells;
  /// (time, place, which birth in that place)
  using Event = std::tuple<double, int, int>;

  /// `progress` is the share of its life that the cell has behind it.
  void put(int place, LiveCell cell, double progress, Random& random) {
    cell.row.swap(at(cells_, place).row);
    cell.row.resize(to_size(model_.columns()));
    model_.set_generation(cell.row, 0);
    draw_life(model_, phases_, cell, mother_, random);
    model_.require_drawn(0, cell.row);
    cell.birth = now_ - progress * life_of(cell);
    at(cells_, place) = std::move(cell);
    schedule(place, random);
  }

  /// The division of a cell that is alive now, or its death if that comes first.
  void schedule(int place, Random& random) {
    const LiveCell& cell = at(cells_, place);
    double end = cell.birth + life_of(cell);
    double phase_end = cell.birth;
    at(dies_, place) = false;
    for (const int column : phases_) {
      const double from = std::max(now_, std::exchange(phase_end, phase_end + at(cell.row, column)));
      const double death = from + model_.draw_death(column, cell.state, cell.group, random);
      if (death >= std::min(phase_end, end)) continue;
      end = death;
      at(dies_, place) = true;
    }
    events_.emplace(end, place, ++at(births_, place));
  }

  double life_of(const LiveCell& cell) const {
    double life = 0;
    for (const int column : phases_) life += at(cell.row, column);
    return life;
  }

  /// Makes the next event, and drops those of cells that have been diluted away from the head of the queue.
  /// Returns whether it was a division.
  bool advance(Random& random) {
    const auto [time, place, birth] = events_.top();
    events_.pop();
    now_ = time;
    const bool divides = !at(dies_, place);
    if (divides) {
      divide(place, random);
    } else {
      at(cells_, place) = at(cells_, (place + 1 + random.below(kCells - 1)) % kCells);
      schedule(place, random);
    }
    while (std::get<2>(events_.top()) != at(births_, std::get<1>(events_.top()))) events_.pop();
    return divides;
  }

  void divide(int place, Random& random) {
    const int group = at(cells_, place).group;
    mother_ = at(cells_, place).whole;
    model_.draw_children(group, at(cells_, place).state, slots_, states_, random);
    for (const int slot : slots_)
      put(slot == 0 ? place : random.below(kCells), {at(states_, slot), group}, 0, random);
  }

  const ModelView& model_;
  std::vector<int> phases_;
  std::vector<int> slots_;
  std::vector<int> states_;     ///< of the newest daughters
  std::vector<double> mother_;  ///< her row and her ancestors'; empty for the founders
  std::vector<LiveCell> cells_{kCells};
  std::vector<int> births_ = std::vector<int>(kCells);  ///< by place
  std::vector<bool> dies_ = std::vector<bool>(kCells);  ///< likewise
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  double now_ = 0;
};

}  // namespace hmtree::detail
