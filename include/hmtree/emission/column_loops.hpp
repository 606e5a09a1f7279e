// The vector loops over one column of values, for one state.
#pragma once

#include <array>
#include <string_view>
#include <tuple>

#include "hmtree/emission/distribution.hpp"

namespace hmtree::detail {

/// Whole tiles of values, beside one state's entries in the tiles of a block.
struct ColumnStretch {
  const double* x;
  const double* y;  ///< the working variable, which is NaN where x is missing
  int count;
  int states;
};

/// `formula` points to what `pack_log_densities` or `pack_terms` gave.
struct ColumnLoops {
  void (*score)(const void* formula, ColumnStretch values, bool add, double* entries) = nullptr;
  /// Gives the weight of the observed values, and then the weighted sum of each term.
  void (*sum)(const void* formula, ColumnStretch values, const double* weights, double* sums) = nullptr;
};

inline namespace HMTREE_ISA {

/// A function from a vector of values (x, y) to their log-densities. A user's distribution goes lane by lane.
template <class D>
auto pack_log_densities(const D& law) {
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
auto pack_terms(const D& law) {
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

template <class Formula>
void score_column(const void* formula, ColumnStretch values, bool add, double* entries) {
  const Formula log_density = *static_cast<const Formula*>(formula);
  for (int i = 0; i < values.count; i += kTile, entries += values.states * kTile) {
#pragma GCC unroll 2
    for (int lane = 0; lane < kTile; lane += kLanes) {
      const Pack y = load<Pack>(values.y + i + lane);
      const Pack own = unless_missing(y, log_density(load<Pack>(values.x + i + lane), y));
      store(entries + lane, add ? load<Pack>(entries + lane) + own : own);
    }
  }
}

template <class Formula>
void sum_column(const void* formula, ColumnStretch values, const double* weights, double* out) {
  const Formula terms_of = *static_cast<const Formula*>(formula);
  constexpr std::size_t kTerms = std::tuple_size_v<decltype(terms_of(Pack{}, Pack{}))>;
  // Neighbouring vectors have sums of their own, so that neither waits for the other.
  constexpr int kTogether = kLanes == 4 ? 2 : 1;
  Pack sums[kTogether][1 + kTerms] = {};
  for (int i = 0; i < values.count; i += kTile, weights += values.states * kTile) {
#pragma GCC unroll 2
    for (int lane = 0; lane < kTile; lane += kLanes) {
      Pack* own = sums[lane / kLanes % kTogether];
      const Pack y = load<Pack>(values.y + i + lane);
      const Pack weight = unless_missing(y, load<Pack>(weights + lane));
      const auto terms = terms_of(load<Pack>(values.x + i + lane), y);
      own[0] += weight;
      // A term may be infinite or NaN where it has no weight.
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kTerms; ++k) own[1 + k] += weight * (weight > 0 ? terms[k] : Pack{});
    }
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k <= kTerms; ++k)
    out[k] = lane_sum(kTogether == 1 ? sums[0][k] : sums[0][k] + sums[kTogether - 1][k]);
}

/// For the instruction set of this source file.
template <class D>
ColumnLoops own_column_loops() {
  ColumnLoops loops{score_column<decltype(pack_log_densities(std::declval<const D&>()))>};
  if constexpr (FittableDistribution<D>)
    loops.sum = sum_column<decltype(pack_terms(std::declval<const D&>()))>;
  return loops;
}

}  // namespace HMTREE_ISA

#ifdef HMTREE_COMPILED
ColumnLoops fastest_column_loops(std::string_view family);
#endif

template <class D>
ColumnLoops column_loops() {
#ifdef HMTREE_COMPILED
  if constexpr (ContinuousFamily<D>)
    return fastest_column_loops(D::kName);
  else
#endif
    return own_column_loops<D>();
}

}  // namespace hmtree::detail
