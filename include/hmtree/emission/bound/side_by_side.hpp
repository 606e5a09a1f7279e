// A product of emissions bound to data: each part is bound to its own columns.
#pragma once

#include <any>
#include <span>
#include <type_traits>
#include <vector>

#include "hmtree/emission/bound/bound.hpp"
#include "hmtree/emission/bound/row_by_row.hpp"
#include "hmtree/emission/side_by_side.hpp"

namespace hmtree::detail {

/// The statistics of the parts lie one after another, and so do their coordinates.
template <class E>
class BoundSideBySide {
 public:
  BoundSideBySide(const E& emission, const Observations& data, const Layout& layout, const Peers& peers)
      : shape_(emission) {
    each_part(emission.parts(), [&]<class Part>(const Part& part, int first) {
      Bound<Part> bound = on_columns(data, first, part.columns(), [&](const Observations& own) {
        return Bound<Part>(part, own, layout, peers);
      });
      const Share statistics{statistic_count_, bound.statistic_count()};
      const Share coordinates{coordinate_count_, bound.coordinate_count()};
      statistic_count_ += statistics.count;
      coordinate_count_ += coordinates.count;
      slots_.push_back({std::move(bound), first, statistics, coordinates});
    });
  }

  void prepare(const E& emission) {
    each(slots_, emission, [](auto& bound, const auto& part, const Slot& /*slot*/) { bound.prepare(part); });
  }

  void add_log_densities(const E& emission, BlockRange block, double* tiles) const {
    each(slots_, emission, [&](auto& bound, const auto& part, const Slot& /*slot*/) {
      bound.add_log_densities(part, block, tiles);
    });
  }

  void accumulate(const E& emission, BlockRange block, const double* tiles) {
    each(slots_, emission,
         [&](auto& bound, const auto& part, const Slot& /*slot*/) { bound.accumulate(part, block, tiles); });
  }

  int statistic_count() const { return statistic_count_; }

  void collect(std::span<double> statistics) const {
    each(slots_, shape_, [&](auto& bound, const auto& /*part*/, const Slot& slot) {
      bound.collect(slot.statistics.of(statistics));
    });
  }

  void update(E& emission, std::span<const double> statistics) const {
    each(slots_, emission, [&](auto& bound, auto& part, const Slot& slot) {
      bound.update(part, slot.statistics.of(statistics));
    });
  }

  std::vector<Warning> warnings(const E& emission, std::span<const double> statistics) const {
    std::vector<Warning> found;
    each(slots_, emission, [&](auto& bound, const auto& part, const Slot& slot) {
      for (const Warning& own : bound.warnings(part, slot.statistics.of(statistics))) {
        found.push_back({own.kind, own.state, slot.first_column + own.column});
      }
    });
    return found;
  }

  int coordinate_count() const { return coordinate_count_; }

  void get_coordinates(const E& emission, std::span<double> out) const {
    each(slots_, emission, [&](auto& bound, const auto& part, const Slot& slot) {
      bound.get_coordinates(part, slot.coordinates.of(out));
    });
  }

  void set_coordinates(E& emission, std::span<const double> in) const {
    each(slots_, emission, [&](auto& bound, auto& part, const Slot& slot) {
      bound.set_coordinates(part, slot.coordinates.of(in));
    });
  }

 private:
  struct Share {
    int first;
    int count;

    auto of(auto all) const { return all.subspan(to_size(first), to_size(count)); }
  };

  struct Slot {
    std::any bound;  ///< the part tells its type
    int first_column;
    Share statistics;
    Share coordinates;
  };

  /// Calls visit(bound, part, slot) for each part.
  static void each(auto& slots, auto& emission, auto visit) {
    auto slot = slots.begin();
    each_part(emission.parts_, [&]<class Part>(Part& part, int /*first*/) {
      auto* bound = std::any_cast<Bound<std::remove_const_t<Part>>>(&slot->bound);
      if (bound == nullptr) fail("emission: its families are not those that were bound to the data");
      visit(*bound, part, *slot++);
    });
  }

  E shape_;  ///< for the types of the parts, where no emission is passed
  std::vector<Slot> slots_;
  int statistic_count_ = 0;
  int coordinate_count_ = 0;
};

}  // namespace hmtree::detail
