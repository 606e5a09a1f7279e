// The binding of distributions that are fitted from a few weighted sums.
#pragma once

#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "hmtree/emission/distribution.hpp"

namespace hmtree::detail {

/// A function from a tile of values (x, y) to their log-densities. A user's distribution goes lane by lane.
template <class D>
auto tile_log_densities(const D& law) {
  if constexpr (ContinuousFamily<D>) {
    return law.log_densities();
  } else {
    return [&law](Pack x, Pack /*y*/) {
      return from_lanes<Pack>(
          [&](int i) -> double { return std::isnan(x[i]) ? 0.0 : law.log_density(x[i]); });
    };
  }
}

/// The same for their statistics.
template <class D>
auto tile_terms(const D& law) {
  if constexpr (ContinuousFamily<D>) {
    return law.terms();
  } else {
    return [&law](Pack x, Pack /*y*/) {
      std::array<Pack, std::tuple_size_v<decltype(law.statistics(0.0))>> terms{};
      for (int i = 0; i < kLanes; ++i) {
        if (std::isnan(x[i])) continue;
        const auto own = law.statistics(x[i]);
        for (std::size_t k = 0; k < terms.size(); ++k) terms[k][i] = own[k];
      }
      return terms;
    };
  }
}

template <class D>
constexpr int sums_per_state() {
  if constexpr (FittableDistribution<D>) {
    return std::tuple_size_v<decltype(std::declval<const D&>().statistics(0.0))>;
  }
  return 0;
}

/// A state's statistics are the weight of its observed values, then its distribution's sums. For a fit, the
/// values are copied in the order of the passes; for a single pass that would not pay.
template <class D>
class SumsBinding final : public Binding {
 public:
  using Sums = std::array<double, sums_per_state<D>()>;

  SumsBinding(std::vector<D>& laws, const BindingData& data)
      : laws_(laws),
        data_(data),
        values_(data.fitting ? data.column(0) : Buffer()),
        logs_(OnLogScale<D> ? values_.size() : 0),
        scale_(OnLogScale<D> ? logs_ : values_, data.peers, OnLogScale<D>, data.least_spread),
        sums_(data, count_of(laws), 1 + sums_per_state<D>()) {
    data.peers.together([&] { check_and_take_logs(values_, logs_.data()); });
  }

  void add_log_densities(BlockRange block, double* tiles) const override { score<true>(block, tiles); }
  void set_log_densities(BlockRange block, int /*states*/, double* tiles) const override {
    score<false>(block, tiles);
  }

  void add_statistics([[maybe_unused]] BlockRange block, [[maybe_unused]] const double* posteriors) override {
    if constexpr (FittableDistribution<D>) {
      for (int state = 0; state < count_of(laws_); ++state) {
        double* out = sums_.cleared(block, state);
        for (const Pack& sum : weighted_sums(at(laws_, state), block, posteriors + state * kLanes)) {
          *out++ = lane_sum(sum);
        }
      }
    }
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void update([[maybe_unused]] std::span<const double> statistics) override {
    if constexpr (FittableDistribution<D>) {
      for (int state = 0; state < count_of(laws_); ++state) {
        if (*sums_.of(state, statistics) < kNegligibleWeight) continue;
        at(laws_, state).update(sums_of(state, statistics));
        keep_above_floor(at(laws_, state), scale_);
      }
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return state_warnings(
        count_of(laws_), [&](int state) { return *sums_.of(state, statistics); },
        [&](int state, double weight) { return is_collapsed(at(laws_, state), weight, scale_); });
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    detail::visit_coordinates(laws_, scale_.unit(), visit);
  }

  Sums sums_of(int state, std::span<const double> statistics) const {
    Sums own{};
    std::copy_n(sums_.of(state, statistics) + 1, own.size(), own.begin());
    return own;
  }

  ColumnScale& scale() { return scale_; }

 private:
  void check_and_take_logs(std::span<const double> values, double* logs) const {
    std::size_t broken = 0;  // counted without a branch, so that the loop vectorises
    for (const double x : values) broken += !std::isnan(x) && broken_rule(laws_[0], x) != nullptr ? 1 : 0;
    if (broken > 0) check_support(laws_[0], data_.observations);
    for (std::size_t i = 0; OnLogScale<D> && i < values.size(); ++i) logs[i] = std::log(values[i]);
  }

  template <bool Add>
  void score(BlockRange block, double* tiles) const {
    constexpr int kStretch = 512;
    alignas(64) std::array<double, kStretch> x;
    alignas(64) std::array<double, kStretch> logs;
    if (data_.fitting) {
      return score<Add>(&at(values_, block.begin), working_values() + block.begin, block.size(), tiles);
    }
    for (int done = 0; done < block.size(); done += kStretch) {
      const int count = std::min(kStretch, block.size() - done);
      gather(data_.observations, 0, data_.layout, block.begin + done, block.begin + done + count, x.data());
      check_and_take_logs({x.data(), to_size(count)}, logs.data());
      score<Add>(x.data(), (OnLogScale<D> ? logs : x).data(), count,
                 tiles + tile_offset(done, count_of(laws_)));
    }
  }

  template <bool Add>
  void score(const double* values, const double* working, int count, double* tiles) const {
    const int states = count_of(laws_);
    for (int state = 0; state < states; ++state) {
      const auto log_density = tile_log_densities(at(laws_, state));
      double* out = tiles + state * kLanes;
      for (int i = 0; i < count; i += kLanes, out += states * kLanes) {
        const Pack y = load<Pack>(working + i);
        const Pack own = unless_missing(y, log_density(load<Pack>(values + i), y));
        store(out, Add ? load<Pack>(out) + own : own);
      }
    }
  }

  auto weighted_sums(const D& law, BlockRange block, const double* weights) const {
    const auto terms_of = tile_terms(law);
    const int stride = count_of(laws_) * kLanes;
    std::array<Pack, 1 + sums_per_state<D>()> sums{};
    for (int i = block.begin; i < block.end; i += kLanes, weights += stride) {
      const Pack y = load<Pack>(working_values() + i);
      const Pack weight = unless_missing(y, load<Pack>(weights));
      const auto terms = terms_of(load<Pack>(values_.data() + i), y);
      sums[0] += weight;
      // A term may be infinite or NaN where it has no weight.
      for (std::size_t k = 0; k < terms.size(); ++k) sums[1 + k] += weight > 0 ? weight * terms[k] : Pack{};
    }
    return sums;
  }

  const double* working_values() const { return (OnLogScale<D> ? logs_ : values_).data(); }

  std::vector<D>& laws_;
  BindingData data_;
  Buffer values_;
  Buffer logs_;
  ColumnScale scale_;
  BlockSums sums_;
};

}  // namespace hmtree::detail
