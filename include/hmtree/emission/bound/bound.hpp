// An emission bound to one data set: what depends only on the data is worked out once, in the order of the
// passes. An emission E names its own as `BoundOf<E>::type`, with these members:
//
//   Bound(emission, data, layout, peers)       checks the data; throws NodeError on every peer
//   prepare(emission)                          after the parameters change
//   add_log_densities(emission, block, tiles)  const; tiles += log b(observation | state)
//   accumulate(emission, block, tiles)         takes a block's posteriors, replacing what it last gave
//   statistic_count(), collect(statistics)     the sum over blocks, in block order; statistics add over peers
//   update(emission, statistics)               the M-step
//   warnings(emission, statistics)             on the states that these statistics describe
//   coordinate_count(), get_coordinates(emission, out), set_coordinates(emission, in)
//                                              the parameters, unit-free and unconstrained, for extrapolation
//
// Different blocks may run on different threads. Only the constructor, `warnings` and the first call of
// each other member may allocate, and a Bound serves any emission of the same shape.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/emission/observations.hpp"
#include "hmtree/parallel/peers.hpp"
#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/warning.hpp"

namespace hmtree::detail {

class BoundRowByRow;

template <class E>
struct BoundOf {
  using type = BoundRowByRow;
};

template <class E>
using Bound = typename BoundOf<E>::type;

/// tiles = log b(observation | state). A Bound that offers add_log_densities<true> saves clearing them.
void write_log_densities(const auto& bound, const auto& emission, BlockRange block, double* tiles) {
  if constexpr (requires { bound.template add_log_densities<true>(emission, block, tiles); }) {
    bound.template add_log_densities<true>(emission, block, tiles);
  } else {
    std::fill_n(tiles, tile_offset(block.size(), emission.states()), 0.0);
    bound.add_log_densities(emission, block, tiles);
  }
}

/// A state with less weight than this is reported as having no observations.
inline constexpr double kNoObservations = 1e-6;

/// Adds up statistics that lie block after block.
inline void sum_blocks(std::span<const double> by_block, std::span<double> total) {
  std::fill(total.begin(), total.end(), 0.0);
  for (std::size_t start = 0; start < by_block.size(); start += total.size()) {
    for (std::size_t k = 0; k < total.size(); ++k) total[k] += by_block[start + k];
  }
}

/// A whole column in the order of the passes.
inline Buffer in_layout_order(const Observations& data, int column, const Layout& layout) {
  constexpr int kStretch = 1024;
  Buffer values(layout.node_at.size());
  for (int begin = 0; begin < count_of(values); begin += kStretch) {
    gather(data, column, layout, begin, std::min(begin + kStretch, count_of(values)), &at(values, begin));
  }
  return values;
}

/// The states that are empty by weight_of(state), and those for which collapsed(state, weight) holds.
std::vector<Warning> state_warnings(int states, auto weight_of, auto collapsed) {
  std::vector<Warning> found;
  for (int state = 0; state < states; ++state) {
    const double weight = weight_of(state);
    if (weight < kNoObservations) {
      found.push_back({Warning::Kind::empty, state, 0});
    } else if (collapsed(state, weight)) {
      found.push_back({Warning::Kind::collapsed, state, 0});
    }
  }
  return found;
}

}  // namespace hmtree::detail
