// A lighter binding for routines that pass over the data once, where a reordered copy would not pay.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>

#include "hmtree/emission/bound/per_state.hpp"
#include "hmtree/emission/bound/row_by_row.hpp"

namespace hmtree::detail {

/// Reads the caller's values a stretch at a time. It has only the scoring members of a Bound.
template <class D>
class BoundInPlace {
 public:
  BoundInPlace(const auto& /*emission*/, Observations data, const Layout& layout, const Peers& /*peers*/)
      : data_(std::move(data)), layout_(layout) {}

  void prepare(const auto& /*emission*/) {}

  template <bool Overwrite = false>
  void add_log_densities(const auto& emission, BlockRange block, double* tiles) const {
    constexpr int kStretch = 512;
    alignas(64) std::array<double, kStretch> values;
    for (int done = 0; done < block.size(); done += kStretch) {
      const int count = std::min(kStretch, block.size() - done);
      gather(data_, 0, layout_, block.begin + done, block.begin + done + count, values.data());
      if (!all_in_support(emission[0], {values.data(), to_size(count)})) check_support(emission[0], data_);
      for (double& x : std::span(values).first(to_size(count))) x = Evaluator<D>::features(x)[0];
      add_per_state<D, Overwrite>(emission, count, tiles + tile_offset(done, emission.states()),
                                  [&](int offset) { return std::array{load<Pack>(values.data() + offset)}; });
    }
  }

 private:
  Observations data_;
  Layout layout_;
};

template <class B>
struct LighterBound {
  using type = B;
};

template <class D>
requires std::same_as<decltype(Evaluator<D>::features(0.0)), std::array<double, 1>>
struct LighterBound<BoundPerState<D>> {
  using type = BoundInPlace<D>;
};

template <class E>
using ScoringBound = typename LighterBound<Bound<E>>::type;

}  // namespace hmtree::detail
