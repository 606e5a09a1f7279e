// An emission that the library does not know, bound to data: it is asked about one row at a time.
#pragma once

#include <utility>
#include <vector>

#include "hmtree/emission/parameter_free.hpp"

namespace hmtree::detail {

class BoundRowByRow : public BoundParameterFree {
 public:
  BoundRowByRow(const auto& /*emission*/, Observations data, const Layout& layout, const Peers& /*peers*/)
      : data_(std::move(data)), layout_(layout) {}

  void add_log_densities(const auto& emission, BlockRange block, double* tiles) const {
    std::vector<double> row(to_size(data_.cols()));
    for (int position = 0; position < block.size(); ++position) {
      const int node = at(layout_.node_at, block.begin + position);
      if (node < 0) continue;
      for (int column = 0; column < data_.cols(); ++column) at(row, column) = data_(node, column);
      double* out = tiles + tile_offset(position, emission.states());
      for (int state = 0; state < emission.states(); ++state) {
        out[state * kLanes] += emission.log_density(state, row);
      }
    }
  }

  template <class E>
  void accumulate(const E& /*emission*/, BlockRange /*block*/, const double* /*tiles*/) {
    static_assert(!Emission<E>, "to be fitted, an emission of your own must be a distribution in a PerState");
  }

 private:
  Observations data_;
  Layout layout_;
};

}  // namespace hmtree::detail
