// How narrow a state may be in one column, and whether it has collapsed.
#pragma once

#include <span>
#include <vector>

#include "hmtree/parallel/peers.hpp"
#include "hmtree/simd/lanes.hpp"
#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree::detail {

/// The distinct values of all peers, in ascending order and without NaN.
HMTREE_ENTRY std::vector<double> distinct_values(std::span<const double> values, const Peers& peers);

/// A state is judged by the values that it sits on, so neither the other states nor the order of the rows
/// matter. The values are sorted only once a state is narrow. All peers must ask the same questions.
class ColumnScale {
 public:
  /// Refers to `values`, which are NaN where missing. Logarithms have no unit. A positive
  /// `least_spread` takes the place of the floor, and rules collapse out.
  ColumnScale(std::span<const double> values, const Peers& peers, bool are_logarithms = false,
              double least_spread = 0)
      : values_(values), peers_(peers), are_logarithms_(are_logarithms), least_spread_(least_spread) {}

  /// 0 if there are no values.
  double mean() const;

  /// The standard deviation, or 1 if there is none.
  double unit();

  /// The least spread of a state here, so that one on a single value keeps a finite density: a small share
  /// of the gap from that value to the next. It is 0 while `spread` is far above it.
  double floor(double centre, double spread);

  /// Whether a state is at the floor, or sits on ties that rounding has split in two or three.
  bool is_collapsed(double centre, double spread, double weight);

 private:
  static constexpr double kFloorShare = 1e-4;
  static constexpr double kNarrow = 1e-3;
  using Value = std::vector<double>::const_iterator;

  template <class Term>
  double mean_of(Term term) const;

  /// From the least value to the greatest. Without two values, the size of the state's centre stands in.
  double extent(double centre);

  bool is_narrow(double centre, double spread);

  std::pair<Value, Value> within(double centre, double reach) const;

  /// From some neighbouring values to the nearest other one.
  double gap_around(Value first, Value last) const;

  std::span<const double> values_;
  const Peers& peers_;
  bool are_logarithms_;
  double least_spread_;
  double unit_ = 0;
  double range_ = kMissing;
  bool is_sorted_ = false;
  std::vector<double> distinct_;
};

}  // namespace hmtree::detail

#ifndef HMTREE_COMPILED
#include "hmtree/math/column_scale_impl.hpp"
#endif
