// The binding of distributions that are fitted from a few weighted sums.
#pragma once

#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "hmtree/emission/column_loops.hpp"

namespace hmtree::detail {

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
    check_and_take_logs(values_, logs_.data());
  }

  void add_log_densities(BlockRange block, double* tiles) const override { score(block, true, tiles); }
  void set_log_densities(BlockRange block, int /*states*/, double* tiles) const override {
    score(block, false, tiles);
  }

  void add_statistics([[maybe_unused]] BlockRange block, [[maybe_unused]] const double* posteriors) override {
    if constexpr (FittableDistribution<D>) {
      for (int state = 0; state < count_of(laws_); ++state) {
        const auto terms = pack_terms(at(laws_, state));
        loops_.sum(&terms, stretch_of(block), posteriors + state * kTile, sums_.cleared(block, state));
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

  void score(BlockRange block, bool add, double* tiles) const {
    if (data_.fitting) return score(stretch_of(block), add, tiles);
    constexpr int kStretch = 512;
    alignas(64) std::array<double, kStretch> x;
    alignas(64) std::array<double, kStretch> logs;
    for (int done = 0; done < block.size(); done += kStretch) {
      const int count = std::min(kStretch, block.size() - done);
      gather(data_.observations, 0, data_.order, block.begin + done, block.begin + done + count, x.data());
      check_and_take_logs({x.data(), to_size(count)}, logs.data());
      score({x.data(), (OnLogScale<D> ? logs : x).data(), count, count_of(laws_)}, add,
            tiles + tile_offset(done, count_of(laws_)));
    }
  }

  void score(ColumnStretch values, bool add, double* tiles) const {
    for (int state = 0; state < count_of(laws_); ++state) {
      const auto log_density = pack_log_densities(at(laws_, state));
      loops_.score(&log_density, values, add, tiles + state * kTile);
    }
  }

  ColumnStretch stretch_of(BlockRange block) const {
    return {&at(values_, block.begin), &at(OnLogScale<D> ? logs_ : values_, block.begin), block.size(),
            count_of(laws_)};
  }

  ColumnLoops loops_ = column_loops<D>();
  std::vector<D>& laws_;
  BindingData data_;
  Buffer values_;
  Buffer logs_;
  ColumnScale scale_;
  BlockSums sums_;
};

}  // namespace hmtree::detail
