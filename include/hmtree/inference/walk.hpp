// A walk over the batches of one block.
#pragma once

#include <span>
#include <type_traits>

#include "hmtree/inference/block.hpp"
#include "hmtree/transition/kernel.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

enum class Direction { upward, downward };

/// Calls visit(batch, parents' positions) for each batch of a run, a vector of its families at a time.
template <Direction Way, class T, int N, int K, class Visit>
[[gnu::noinline]] void for_each_batch_of(const BlockPass& pass, const Run run, Visit visit) {
  constexpr int kFamilies = Batch<T, N, K>::kSlotStep;
  const int unused = pass.block.range.size();
  Batch<T, N, K> batch{pass.memory.message.data(), 0, {pass.width}, {run.children}};
  for (int step = 0; step < run.batches; ++step) {
    const int index = Way == Direction::upward ? run.batches - 1 - step : step;
    const int* parents = pass.schedule.parents.data() + run.first_parent + index * kFamilies;
#pragma GCC unroll 1
    for (int lane = 0; lane < kFamilies; lane += kWidth<T>) {
      if (parents[lane] == unused) break;
      batch.first_position = run.first_child + index * run.children * kFamilies + lane;
      visit(batch, parents + lane);
    }
  }
}

/// As n: the kernel tells the sizes of families apart by itself.
inline constexpr int kUnsized = 0;

/// The same for a whole block, with lanes and child counts known to the compiler. n is the most children.
template <Direction Way, class Lanes, int N, int n, class Visit>
void for_each_batch(const BlockPass& pass, const Visit& visit) {
  const std::span<const Run> runs = pass.block.runs.of(pass.schedule.runs);
  for (std::size_t step = 0; step < runs.size(); ++step) {
    const Run& run = runs[Way == Direction::upward ? runs.size() - 1 - step : step];
    const auto with_children = [&]<int K>(std::integral_constant<int, K>) {
      if (run.width == 1) return for_each_batch_of<Way, double, N, K>(pass, run, visit);
      for_each_batch_of<Way, Lanes, N, K>(pass, run, visit);
    };
    if constexpr (n == kUnsized) {
      with_children(std::integral_constant<int, Eigen::Dynamic>{});
    } else if (run.children == 1) {
      with_children(std::integral_constant<int, 1>{});
    } else if (run.children == 2) {
      if constexpr (n != 1) with_children(std::integral_constant<int, 2>{});
    } else {
      if constexpr (n != 1 && n != 2) with_children(std::integral_constant<int, Eigen::Dynamic>{});
    }
  }
}

/// The nodes of a batch's parents in an array of tiles.
template <class T, int N>
class Parents {
 public:
  Parents(const int* positions, Count<N> width) : positions_(positions), width_(width) {}

  [[gnu::always_inline]] void gather(double* tiles, StateValues<T, N>& out) const {
    if (is_contiguous()) {
      const Strided<T> tile{tiles + tile_offset(first(), width_)};
      for (int s = 0; s < width_; ++s) out[s] = tile[s];
      return;
    }
    const double* nodes[kWidth<T>];
    for (int i = 0; i < kWidth<T>; ++i) nodes[i] = tiles + tile_offset(positions_[i], width_);
    for (int s = 0; s < width_; ++s) out[s] = from_lanes<T>([&](int i) { return nodes[i][s * kTile]; });
  }

  /// Sets their values, and adds to their entries of `sums`.
  [[gnu::always_inline]] void scatter(const StateValues<T, N>& values, double* tiles, T term,
                                      double* sums) const {
    if (is_contiguous()) {
      const Strided<T> tile{tiles + tile_offset(first(), width_)};
      for (int s = 0; s < width_; ++s) tile.set(s, values[s]);
      store(sums + first(), load<T>(sums + first()) + term);
      return;
    }
    for (int i = 0; i < kWidth<T>; ++i) {
      double* node = tiles + tile_offset(positions_[i], width_);
      for (int s = 0; s < width_; ++s) node[s * kTile] = lane(values[s], i);
      sums[positions_[i]] += lane(term, i);
    }
  }

  /// Their entries of an array by position.
  [[gnu::always_inline]] void gather(const int* values, int* out) const {
    for (int i = 0; i < kWidth<T>; ++i) out[i] = values[is_contiguous() ? first() + i : positions_[i]];
  }

 private:
  bool is_contiguous() const { return kWidth<T> == 1 || Schedule::is_whole_tile(positions_[0]); }
  int first() const { return Schedule::is_whole_tile(positions_[0]) ? ~positions_[0] : positions_[0]; }

  const int* positions_;
  Count<N> width_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
