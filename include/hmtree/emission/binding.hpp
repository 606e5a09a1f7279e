// An emission bound to data: all that the passes and EM see of it.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "hmtree/emission/observations.hpp"
#include "hmtree/math/newton.hpp"
#include "hmtree/parallel/peers.hpp"
#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/warning.hpp"

namespace hmtree::detail {

/// What `emission.bind` is given.
struct BindingData {
  Observations observations;  ///< the emission's own columns
  NodeOrder order;
  const Peers& peers;
  bool fitting = true;      ///< if not, only log-densities are asked for, and seldom
  double least_spread = 0;  ///< if positive, no state is narrower, and none counts as collapsed
  Effort effort = Effort::to_the_peak;
  int levels = 1;  ///< of the trait, if the model has one

  BindingData with(Observations others) const {
    return {std::move(others), order, peers, fitting, least_spread, effort, levels};
  }

  /// A whole column in the order of the passes.
  Buffer column(int index) const {
    constexpr int kStretch = 1024;
    Buffer values(order.node_at.size());
    for (int begin = 0; begin < count_of(values); begin += kStretch) {
      const int end = std::min(begin + kStretch, count_of(values));
      gather(observations, index, order, begin, end, &at(values, begin));
    }
    return values;
  }
};

/// Refers to the emission that made it: it reads that one's parameters, and `update` changes them. Making one
/// checks the data, and throws NodeError. Different blocks may run on different threads.
class Binding {
 public:
  Binding() = default;
  Binding(const Binding&) = delete;
  Binding& operator=(const Binding&) = delete;
  virtual ~Binding() = default;

  /// After the parameters change, and before any log-densities.
  virtual void prepare() {}
  /// tiles += log b(observation | state)
  virtual void add_log_densities(BlockRange block, double* tiles) const = 0;
  /// tiles = log b(observation | state)
  virtual void set_log_densities(BlockRange block, int states, double* tiles) const {
    std::fill_n(tiles, tile_offset(block.size(), states), 0.0);
    add_log_densities(block, tiles);
  }

  /// Takes a block's posteriors, in place of those that it last gave.
  virtual void add_statistics(BlockRange /*block*/, const double* /*posteriors*/) {}
  virtual int statistic_count() const { return 0; }
  /// The sum over the blocks, in their order. Those of all peers add up.
  virtual void collect(std::span<double> /*statistics*/) const {}

  /// What depends on a trait, in place of `add_log_densities` and `add_statistics`. These tiles have an entry
  /// for each level * N + state.
  virtual void add_log_densities_by_level(BlockRange /*block*/, double* /*tiles*/) const {}
  virtual void add_statistics_by_level(BlockRange /*block*/, const double* /*posteriors*/) {}
  /// Whether nothing else is left of it.
  virtual bool is_all_by_level() const { return false; }
  /// For a start: EM never leaves loadings of 0. Each takes next_share() of its law, between -1 and 1.
  virtual void start_loadings(FunctionRef<double()> /*next_share*/) {}

  /// The M-step, from statistics that were taken under the current parameters.
  virtual void update(std::span<const double> /*statistics*/) {}
  /// Adds, by group and then by state, the weighted log-likelihood of the cells whose start went unseen. A
  /// rate of death acts on that through the law of their ages.
  virtual void add_unseen_scores(std::span<const double> /*statistics*/, std::span<double> /*scores*/) {}
  /// Makes the groups' shifts 0 and their factors 1, and keeps them so.
  virtual void tie_groups() {}
  /// On the states that these statistics describe.
  virtual std::vector<Warning> warnings(std::span<const double> /*statistics*/) { return {}; }
  /// Lets `visit` read or move each parameter, unit-free and unconstrained, to extrapolate EM's path.
  virtual void visit_coordinates(FunctionRef<void(double&)> /*visit*/) {}
};

using BindingPointer = std::unique_ptr<Binding>;

/// A fixed number of sums for each block and state, so that no total depends on the threads.
class BlockSums {
 public:
  BlockSums(const BindingData& data, int states, int per_state)
      : per_state_(per_state),
        count_(states * per_state),
        sums_(data.fitting ? to_size(data.order.blocks) * to_size(count_) : 0) {}

  int count() const { return count_; }

  /// One state's sums in one block, set to 0.
  double* cleared(BlockRange block, int state) {
    double* own = &at(sums_, std::ptrdiff_t{block.index} * count_ + state * per_state_);
    std::fill_n(own, per_state_, 0.0);
    return own;
  }

  void collect(std::span<double> total) const {
    std::fill(total.begin(), total.end(), 0.0);
    for (std::size_t start = 0; start < sums_.size(); start += total.size()) {
      for (std::size_t k = 0; k < total.size(); ++k) total[k] += sums_[start + k];
    }
  }

  /// One state's part of what `collect` gave.
  const double* of(int state, std::span<const double> total) const { return &at(total, state * per_state_); }

 private:
  int per_state_;
  int count_;
  std::vector<double> sums_;
};

/// A state with less weight than this is reported as having no observations.
inline constexpr double kNoObservations = 1e-6;

/// The states that are empty by weight_of(state), and those for which collapsed(state, weight) holds.
inline std::vector<Warning> state_warnings(int states, FunctionRef<double(int)> weight_of,
                                           FunctionRef<bool(int, double)> collapsed = {}) {
  std::vector<Warning> found;
  for (int state = 0; state < states; ++state) {
    const double weight = weight_of(state);
    if (weight < kNoObservations) {
      found.push_back({Warning::Kind::empty, state, 0});
    } else if (collapsed && collapsed(state, weight)) {
      found.push_back({Warning::Kind::collapsed, state, 0});
    }
  }
  return found;
}

inline constexpr const char* kFiniteRule = "an observation must be finite, or NaN for missing";

[[noreturn]] inline void refuse_value(int node, double x, std::string_view rule, int column = 0) {
  throw NodeError(node, concat("the value is ", x, "; ", rule), column);
}

}  // namespace hmtree::detail
