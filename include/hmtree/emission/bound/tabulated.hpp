// PerState bound to data, for discrete distributions, which are fitted from a histogram.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/bound/per_state.hpp"
#include "hmtree/emission/bound/value_table.hpp"

namespace hmtree::detail {

template <class D>
concept TabulatedDistribution = requires(D distribution, const Histogram& counts) {
  distribution.fit_histogram(counts);
};

inline const char* broken_count_rule(double x) {
  return x >= 0 && x == std::floor(x) ? nullptr : "a count must be a whole number, 0 or more";
}

template <class D>
class BoundTabulated : public PerStateCoordinates {
 public:
  BoundTabulated(const auto& emission, const Observations& data, const Layout& layout, const Peers& peers)
      : PerStateCoordinates(emission) {
    peers.together([&] { check_support(emission[0], data); });
    const Buffer values = in_layout_order(data, 0, layout);
    table_ = ValueTable(values, emission.states(), layout.blocks, peers);
    if constexpr (column_kind_of<D>() == ColumnKind::count) measure(values, peers);
  }

  void prepare(const auto& emission) {
    for (int state = 0; state < emission.states(); ++state) {
      table_.tabulate(state, [&](double x) { return emission[state].log_density(x); });
    }
  }

  void add_log_densities(const auto& /*emission*/, BlockRange block, double* tiles) const {
    table_.add_log_densities(block, tiles);
  }

  void accumulate(const auto& /*emission*/, BlockRange block, const double* tiles) {
    table_.accumulate(block, tiles);
  }

  int statistic_count() const { return table_.statistic_count(); }

  void collect(std::span<double> statistics) const { table_.collect(statistics); }

  void update(auto& emission, std::span<const double> statistics) const {
    for (int state = 0; state < emission.states(); ++state) {
      const Histogram counts = table_.histogram(state, statistics);
      if (counts.total() >= kNegligibleWeight) emission[state].fit_histogram(counts);
    }
  }

  std::vector<Warning> warnings(const auto& emission, std::span<const double> statistics) const {
    return state_warnings(
        emission.states(), [&](int state) { return table_.histogram(state, statistics).total(); },
        [](int /*state*/, double /*weight*/) { return false; });
  }

 private:
  ValueTable table_;
};

}  // namespace hmtree::detail
