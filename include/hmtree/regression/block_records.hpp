// The distinct cells of one block of a regression. Cells that share their kind, value and covariates share
// the work.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/regression/design.hpp"
#include "hmtree/regression/differences.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail {

class BlockRecords {
 public:
  /// `kinds` are by position.
  BlockRecords(const Design& cells, std::span<const int> kinds, BlockRange block, bool log_scale)
      : covariates(cells.covariates.size()), record_at(to_size(block.size()), -1) {
    // The vector loops are quickest on values that are alike, and the integrals of an unseen start on equal
    // shifts.
    const auto precedes = [&](int a, int b) {
      const int kind = at(kinds, a += block.begin);
      if (kind != at(kinds, b += block.begin)) return kind < at(kinds, b);
      if (kind == kUninformative) return false;
      if (kind <= 0 && at(cells.x, a) != at(cells.x, b)) return at(cells.x, a) < at(cells.x, b);
      for (const Buffer& values : cells.covariates) {
        if (at(values, a) != at(values, b)) return at(values, a) < at(values, b);
      }
      return at(cells.x, a) < at(cells.x, b);
    };
    int last = -1;
    for (const int i : sorted_indices(block.size(), precedes)) {
      const int kind = at(kinds, block.begin + i);
      if (kind == kUninformative) continue;
      if (runs_.empty() || runs_.back().kind != kind) {
        pad_to_tile();
        runs_.push_back({kind, size(), 0});
      }
      if (last < 0 || precedes(last, i)) add(cells, block.begin + i, log_scale);
      at(record_at, last = i) = size() - 1;
    }
    pad_to_tile();
  }

  /// In whole tiles.
  int size() const { return count_of(x_); }

  std::span<const KindRun> runs() const { return runs_; }

  /// The sum of slope * covariate, from the covariate `first` on; 0 before the record `from`.
  Buffer shifts(std::span<const double> slopes, int first = 0, int from = 0) const {
    Buffer sums(x_.size(), 0.0);
    for (std::size_t j = 0; j < slopes.size(); ++j) {
      for (std::size_t i = to_size(from); i < x_.size(); ++i)
        sums[i] += slopes[j] * covariates[to_size(first) + j][i];
    }
    return sums;
  }

  Points points(const Buffer& shifts) const { return {x_.data(), y_.data(), shifts.data(), size()}; }

  /// Writes each record's terms, but for those of the first `skipped` runs.
  void expand(const ShiftedLaw& law, const Buffer& shifts, Terms out, int skipped = 0) const {
    if (runs_.empty()) return;
    if (out.count == 1 || law.traits.has_derivatives) {
      law.expand(runs().subspan(to_size(skipped)), points(shifts), out);
    } else {
      expand_by_differences(law, points(shifts).part(0, runs_[0].count), out);
    }
  }

  /// The same for the first `terms`, as tiles.
  Buffer expand(const ShiftedLaw& law, std::span<const double> slopes, int terms, int skipped = 0) const {
    Buffer tiles(x_.size() * to_size(terms));
    expand(law, shifts(slopes, 0, skipped > 0 ? at(runs_, skipped).first : 0), {tiles.data(), terms},
           skipped);
    return tiles;
  }

  std::vector<Buffer> covariates;
  std::vector<int> record_at;  ///< by position within the block; -1 if it has no value
  Buffer weights;              ///< by state, then record

 private:
  void add(const Design& cells, int position, bool log_scale) {
    x_.push_back(at(cells.x, position));
    y_.push_back(log_scale && x_.back() == 0 ? -kInfinity : at(cells.y, position));
    for (std::size_t j = 0; j < covariates.size(); ++j)
      covariates[j].push_back(at(cells.covariates[j], position));
    ++runs_.back().count;
  }

  void pad_to_tile() {
    const std::size_t padded = to_size(whole_tiles(size()));
    x_.resize(padded, 0.0);
    y_.resize(padded, 0.0);
    for (Buffer& values : covariates) values.resize(padded, 0.0);
  }

  Buffer x_;
  Buffer y_;
  std::vector<KindRun> runs_;
};

}  // namespace hmtree::detail
