// PerState bound to data, for distributions whose statistics are a few sums.
#pragma once

#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "hmtree/emission/bound/bound.hpp"
#include "hmtree/emission/bound/spread.hpp"
#include "hmtree/emission/distribution_traits.hpp"

namespace hmtree::detail {

/// One distribution evaluated on a tile of values. This general form goes lane by lane; the library's own
/// families specialise it with vector formulas.
template <class D>
struct Evaluator {
  /// What is kept of each value. The first feature is NaN for a missing one, and sets the data's scale.
  static std::array<double, 1> features(double x) { return {x}; }

  explicit Evaluator(const D& source) : distribution(source) {}

  Pack log_density(const std::array<Pack, 1>& x) const {
    return from_lanes<Pack>(
        [&](int i) { return std::isnan(x[0][i]) ? 0.0 : distribution.log_density(x[0][i]); });
  }

  auto statistics(const std::array<Pack, 1>& x) const {
    std::array<Pack, std::tuple_size_v<decltype(distribution.statistics(0.0))>> terms{};
    for (int i = 0; i < kLanes; ++i) {
      if (std::isnan(x[0][i])) continue;
      const auto own = distribution.statistics(x[0][i]);
      for (std::size_t k = 0; k < terms.size(); ++k) terms[k][i] = own[k];
    }
    return terms;
  }

  static void update(D& distribution, const auto& sums, double /*scale*/) { distribution.update(sums); }
  static bool collapsed(const D& /*distribution*/, double /*weight*/, double /*scale*/) { return false; }

  const D& distribution;
};

template <class D>
constexpr int statistics_of() {
  if constexpr (FittableDistribution<D>) {
    return std::tuple_size_v<decltype(std::declval<const D&>().statistics(0.0))>;
  }
  return 0;
}

/// Extrapolation coordinates of a PerState, from the parameters that its distributions name.
class PerStateCoordinates {
 public:
  int coordinate_count() const { return count_; }

  void get_coordinates(const auto& emission, std::span<double> out) const {
    each(emission,
         [&](std::size_t i, double value, auto range) { out[i] = to_coordinate(value, range, unit_); });
  }

  void set_coordinates(auto& emission, std::span<const double> in) const {
    each(emission,
         [&](std::size_t i, double& value, auto range) { value = from_coordinate(in[i], range, unit_); });
    if constexpr (requires { emission[0].normalise(); }) {
      for (int state = 0; state < emission.states(); ++state) emission[state].normalise();
    }
  }

 protected:
  explicit PerStateCoordinates(const auto& emission) : count_(count_parameters(emission)) {}

  void measure(std::span<const double> values, const Peers& peers) {
    scale_ = data_scale(values, peers);
    unit_ = data_unit(values, peers);
  }

  double scale_ = 1;  ///< see data_scale
  double unit_ = 1;   ///< see data_unit

 private:
  static void each(auto& emission, auto visit) {
    std::size_t i = 0;
    for (int state = 0; state < emission.states(); ++state) {
      for_each_parameter(emission[state],
                         [&](const char* /*name*/, auto& value, auto range) { visit(i++, value, range); });
    }
  }

  int count_;
};

/// tiles += the log-densities of `count` positions, whose features come from features_at(offset).
template <class D, bool Overwrite>
void add_per_state(const auto& emission, int count, double* tiles, auto features_at) {
  const int states = emission.states();
  for (int state = 0; state < states; ++state) {
    const Evaluator<D> evaluator(emission[state]);
    double* out = tiles + state * kLanes;
    for (int offset = 0; offset < count; offset += kLanes, out += states * kLanes) {
      const auto x = features_at(offset);
      const Pack own = unless_missing(x[0], evaluator.log_density(x));
      store(out, Overwrite ? own : load<Pack>(out) + own);
    }
  }
}

/// Statistics, per state: the weight of the observed values, then the distribution's sums.
template <class D>
class BoundPerState : public PerStateCoordinates {
 public:
  BoundPerState(const auto& emission, const Observations& data, const Layout& layout, const Peers& peers)
      : PerStateCoordinates(emission),
        states_(emission.states()),
        by_block_(to_size(layout.blocks) * to_size(statistic_count())) {
    features_[0] = in_layout_order(data, 0, layout);
    peers.together([&] {
      if (!all_in_support(emission[0], features_[0])) check_support(emission[0], data);
    });
    for (std::size_t k = 1; k < kFeatures; ++k) features_[k].resize(features_[0].size());
    for (std::size_t position = 0; position < features_[0].size(); ++position) {
      const auto own = Evaluator<D>::features(features_[0][position]);
      for (std::size_t k = 0; k < kFeatures; ++k) features_[k][position] = own[k];
    }
    measure(features_[0], peers);
  }

  void prepare(const auto& /*emission*/) {}

  template <bool Overwrite = false>
  void add_log_densities(const auto& emission, BlockRange block, double* tiles) const {
    add_per_state<D, Overwrite>(emission, block.size(), tiles,
                                [&](int offset) { return features_at(block.begin + offset); });
  }

  void accumulate(const auto& emission, BlockRange block, const double* tiles) {
    static_assert(FittableDistribution<D>,
                  "to be fitted, a distribution needs `std::array<double, K> statistics(double x) const` and "
                  "`void update(const std::array<double, K>& sums)`");
    if constexpr (FittableDistribution<D>) {
      double* out = &at(by_block_, static_cast<std::ptrdiff_t>(block.index) * statistic_count());
      for (int state = 0; state < states_; ++state) {
        for (const Pack& sum : weighted_sums(Evaluator<D>(emission[state]), block, tiles + state * kLanes)) {
          *out++ = lane_sum(sum);
        }
      }
    }
  }

  int statistic_count() const { return states_ * (1 + kSums); }

  void collect(std::span<double> statistics) const { sum_blocks(by_block_, statistics); }

  void update(auto& emission, std::span<const double> statistics) const {
    if constexpr (FittableDistribution<D>) {
      for (int state = 0; state < states_; ++state) {
        if (weight_of(state, statistics) < kNegligibleWeight) continue;
        Evaluator<D>::update(emission[state], sums_of(state, statistics), scale_);
      }
    }
  }

  std::vector<Warning> warnings(const auto& emission, std::span<const double> statistics) const {
    return state_warnings(
        states_, [&](int state) { return weight_of(state, statistics); },
        [&](int state, double weight) { return Evaluator<D>::collapsed(emission[state], weight, scale_); });
  }

 protected:
  static double weight_of(int state, std::span<const double> statistics) {
    return at(statistics, state * (1 + kSums));
  }

  static auto sums_of(int state, std::span<const double> statistics) {
    std::array<double, kSums> sums{};
    std::copy_n(statistics.begin() + state * (1 + kSums) + 1, kSums, sums.begin());
    return sums;
  }

 private:
  static constexpr std::size_t kFeatures = std::tuple_size_v<decltype(Evaluator<D>::features(0.0))>;
  static constexpr int kSums = statistics_of<D>();

  std::array<Pack, kFeatures> features_at(int position) const {
    std::array<Pack, kFeatures> x;
    for (std::size_t k = 0; k < kFeatures; ++k) x[k] = load<Pack>(features_[k].data() + position);
    return x;
  }

  auto weighted_sums(const Evaluator<D>& evaluator, BlockRange block, const double* weights) const {
    std::array<Pack, 1 + kSums> sums{};
    for (int position = block.begin; position < block.end; position += kLanes, weights += states_ * kLanes) {
      const auto x = features_at(position);
      const Pack weight = unless_missing(x[0], load<Pack>(weights));
      const auto terms = evaluator.statistics(x);
      sums[0] += weight;
      // A term may be infinite or NaN where it has no weight.
      for (std::size_t k = 0; k < terms.size(); ++k) sums[1 + k] += weight > 0 ? weight * terms[k] : Pack{};
    }
    return sums;
  }

  int states_;
  std::array<Buffer, kFeatures> features_;
  std::vector<double> by_block_;
};

}  // namespace hmtree::detail
