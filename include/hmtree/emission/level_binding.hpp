// An emission under a trait. Its tiles have an entry for each level and state.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/emission/binding.hpp"

namespace hmtree::detail {

/// What ignores the trait is worked out once, and serves every level.
class LevelBinding final : public Binding {
 public:
  LevelBinding(BindingPointer whole, int states, int levels)
      : whole_(std::move(whole)), per_level_(states * kTile), levels_(levels) {}

  void prepare() override { whole_->prepare(); }

  void add_log_densities(BlockRange block, double* tiles) const override {
    whole_->add_log_densities_by_level(block, tiles);
    if (whole_->is_all_by_level()) return;
    Buffer own(size_of(block), 0.0);
    whole_->add_log_densities(block, own.data());
    each_level(block, [&](std::ptrdiff_t narrow, std::ptrdiff_t wide) {
      for (int i = 0; i < per_level_; ++i) tiles[wide + i] += at(own, narrow + i);
    });
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    whole_->add_statistics_by_level(block, posteriors);
    if (whole_->is_all_by_level()) return;
    Buffer sums(size_of(block), 0.0);
    each_level(block, [&](std::ptrdiff_t narrow, std::ptrdiff_t wide) {
      for (int i = 0; i < per_level_; ++i) at(sums, narrow + i) += posteriors[wide + i];
    });
    whole_->add_statistics(block, sums.data());
  }

  int statistic_count() const override { return whole_->statistic_count(); }
  void collect(std::span<double> statistics) const override { whole_->collect(statistics); }
  void update(std::span<const double> statistics) override { whole_->update(statistics); }
  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return whole_->warnings(statistics);
  }
  void tie_groups() override { whole_->tie_groups(); }
  void start_loadings(FunctionRef<double()> next_share) override { whole_->start_loadings(next_share); }
  void visit_coordinates(FunctionRef<void(double&)> visit) override { whole_->visit_coordinates(visit); }

 private:
  std::size_t size_of(BlockRange block) const { return to_size(block.size() / kTile * per_level_); }

  /// Calls visit(where a tile begins without levels, where one of its levels begins).
  void each_level(BlockRange block, auto visit) const {
    for (std::ptrdiff_t tile = 0; tile < block.size() / kTile; ++tile) {
      for (int level = 0; level < levels_; ++level)
        visit(tile * per_level_, (tile * levels_ + level) * per_level_);
    }
  }

  BindingPointer whole_;
  int per_level_;
  int levels_;
};

}  // namespace hmtree::detail
