// The vector loops of a regression over one block, for one state.
#pragma once

#include <span>

#include "hmtree/emission/gaussian.hpp"
#include "hmtree/simd/fastest.hpp"

namespace hmtree::detail {

struct DesignStretch {
  /// The sum of slope * covariate. T is a double or a Pack.
  template <class T>
  T shift(int position) const {
    T sum{};
    for (std::size_t j = 0; j < slopes.size(); ++j)
      sum += slopes[j] * load<T>(covariates[j].data() + position);
    return sum;
  }

  BlockRange block;
  const double* y;           ///< by position
  const Buffer* covariates;  ///< one for each slope
  std::span<const double> slopes;
  int states;
  const int* first_exclusive;  ///< see Design
};

using NormalLogDensity = decltype(GaussianDistribution().log_densities());

/// `entries` and `weights` are those of one state in the block's tiles.
struct DesignLoops {
  /// Adds the log-density of a normal y - shift; if y is log x, as a density of x.
  void (*add_normal_scores)(DesignStretch cells, NormalLogDensity log_density, bool log_scale,
                            double* entries);
  /// Adds the lower triangle of the sum of weight * z z^T to `out`, where z is 1, the covariates, and
  /// y - centre - shift. It leaves out the products of terms that exclude each other.
  void (*add_products)(DesignStretch cells, const double* weights, double centre, double* out);
};

#ifdef HMTREE_COMPILED
template <>
const DesignLoops& fastest();
#endif

inline namespace HMTREE_ISA {

inline void add_normal_scores(DesignStretch cells, NormalLogDensity log_density, bool log_scale,
                              double* entries) {
  for (int i = 0; i < cells.block.size(); i += kLanes) {
    const Pack y = load<Pack>(cells.y + cells.block.begin + i);
    const Pack residual = y - cells.shift<Pack>(cells.block.begin + i);
    double* own = entries + tile_offset(i, cells.states);
    store(own,
          load<Pack>(own) + unless_missing(y, log_density(residual, residual) - (log_scale ? y : Pack{})));
  }
}

/// Over whole tiles. Two sums take turns, so that neither waits for the other.
inline double sum_of_products(int count, const auto*... factors) {
  constexpr int kSums = kLanes < kTile ? 2 : 1;
  Pack sums[2] = {};
  for (int i = 0; i < count; i += kSums * kLanes) {
    for (int k = 0; k < kSums; ++k) sums[k] += (load<Pack>(factors + i + k * kLanes) * ...);
  }
  return lane_sum(sums[0] + sums[1]);
}

inline void add_products(DesignStretch cells, const double* weights, double centre, double* out) {
  constexpr int kStretch = 256;
  alignas(64) double weight[kStretch];
  alignas(64) double residual[kStretch];
  const int terms = count_of(cells.slopes);
  for (int begin = cells.block.begin; begin < cells.block.end; begin += kStretch) {
    const int count = cells.block.end - begin < kStretch ? cells.block.end - begin : kStretch;
    Pack total{};
    for (int i = 0; i < count; i += kLanes) {
      const Pack own = load<Pack>(cells.y + begin + i);
      const Pack share =
          unless_missing(own, load<Pack>(weights + tile_offset(begin - cells.block.begin + i, cells.states)));
      total += share;
      store(weight + i, share);
      store(residual + i, share > 0 ? own - centre - cells.shift<Pack>(begin + i) : Pack{});
    }
    const auto column = [&](int j) -> const double* {
      return j < terms ? cells.covariates[j].data() + begin : residual;
    };
    double* entry = out;
    *entry++ += lane_sum(total);
    for (int j = 0; j <= terms; ++j) {
      *entry++ += sum_of_products(count, +weight, column(j));
      for (int k = 0; k < (j < terms ? cells.first_exclusive[j] : j); ++k)
        entry[k] += sum_of_products(count, +weight, column(j), column(k));
      entry += j;
      *entry++ += sum_of_products(count, +weight, column(j), column(j));
    }
  }
}

inline constexpr DesignLoops kOwnDesignLoops{add_normal_scores, add_products};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
