// The vector loops of a law with a loading on the trait, or a spread with terms, over one state's cells.
//
// They sum each cell's log-likelihood over the levels, by its posterior. The terms of that sum have one more
// variable than the law's: the loading, which moves the law by u for each unit of the first.
#pragma once

#include <cmath>
#include <span>

#include "hmtree/math/expansion_sums.hpp"
#include "hmtree/regression/design_loops.hpp"
#include "hmtree/simd/elementary.hpp"

namespace hmtree::detail {

/// The sums of a cell's posteriors in one state, times 1, u and u^2. A normal law needs no more of them.
inline constexpr int kLevelMoments = 3;
inline constexpr int kNormalTerms = term_count(3);

/// Where one state's entries lie in tiles that have one for each level.
struct LevelTiles {
  std::span<const double> trait;  ///< u, by level
  int states;

  int width() const { return states * static_cast<int>(trait.size()); }
};

/// y is normal about centre + shift + loading * u, and the shift of `spread` is added to the log of its sd.
struct NormalStretch {
  DesignStretch cells;
  DesignStretch spread;
  double centre, sd, loading;
};

struct GradedLoops {
  /// If y is log x, as a density of x.
  void (*add_normal_scores)(const NormalStretch& normal, LevelTiles levels, bool log_scale, double* entries);
  /// Writes tiles of kLevelMoments.
  void (*take_moments)(int count, LevelTiles levels, const double* posteriors, double* moments);
  /// Writes each cell's terms, up to a constant; or if `pooled`, one tile that adds up to theirs.
  void (*normal_terms)(const NormalStretch& normal, const double* moments, bool pooled, double* terms);
  /// Adds those of one level, from the law's own at `count` cells. `narrowing` may be null.
  void (*add_level)(int count, int variables, const double* own, const double* weights, double u,
                    const double* narrowing, double* terms);
  /// Over whole tiles.
  double (*sum)(int count, const Summands& summands);
};

#ifdef HMTREE_COMPILED
template <>
const GradedLoops& fastest();
#endif

inline namespace HMTREE_ISA {

/// A vector of cells. All is 0 where y is missing.
struct NormalPack {
  [[gnu::always_inline]] NormalPack(const NormalStretch& normal, int position)
      : y(load<Pack>(normal.cells.y + position)),
        residual(unless_missing(y, y - normal.centre - normal.cells.shift<Pack>(position))),
        widening(normal.spread.shift<Pack>(position)),
        narrowing(unless_missing(y, normal.spread.slopes.empty() ? splat<Pack>(1) : exp_of(-widening))) {}

  Pack y, residual;
  Pack widening;   ///< of the log of the sd
  Pack narrowing;  ///< e^-widening
};

inline void add_normal_levels(const NormalStretch& normal, LevelTiles levels, bool log_scale,
                              double* entries) {
  const double highest = -std::log(normal.sd) - kLogSqrtTwoPi;
  const double per_sd = std::sqrt(0.5) / normal.sd;
  const int width = levels.width();
  for (int i = 0; i < normal.cells.block.size(); i += kLanes) {
    const NormalPack cell(normal, normal.cells.block.begin + i);
    if (lane_sum(cell.narrowing) == 0) continue;
    const Pack peak = unless_missing(cell.y, highest - cell.widening - (log_scale ? cell.y : Pack{}));
    const Pack score = cell.residual * cell.narrowing * per_sd;
    const Pack per_trait = cell.narrowing * (normal.loading * per_sd);
    double* own = entries + tile_offset(i, width);
    for (const double u : levels.trait) {
      const Pack z = score - per_trait * u;
      store(own, load<Pack>(own) + (peak - z * z));
      own += levels.states * kTile;
    }
  }
}

inline void take_level_moments(int count, LevelTiles levels, const double* posteriors, double* moments) {
  const int width = levels.width();
  for (int i = 0; i < count; i += kLanes) {
    Pack sums[kLevelMoments] = {};
    const double* own = posteriors + tile_offset(i, width);
    for (const double u : levels.trait) {
      const Pack weight = load<Pack>(own);
      sums[0] += weight;
      sums[1] += weight * u;
      sums[2] += weight * (u * u);
      own += levels.states * kTile;
    }
    for (int k = 0; k < kLevelMoments; ++k)
      store(moments + tile_offset(i, kLevelMoments) + k * kTile, sums[k]);
  }
}

/// As GaussianDistribution::expansion has them.
inline void normal_level_terms(const NormalStretch& normal, const double* moments, bool pooled,
                               double* terms) {
  const double log_sd = std::log(normal.sd);
  const double per_sd = 1 / normal.sd;
  Pack sums[kNormalTerms] = {};
  for (int i = 0; i < normal.cells.block.size(); i += kLanes) {
    const NormalPack cell(normal, normal.cells.block.begin + i);
    const auto moment = [&](int k) {
      return load<Pack>(moments + tile_offset(i, kLevelMoments) + k * kTile);
    };
    const Pack weight = unless_missing(cell.y, moment(0));
    const Pack precision = cell.narrowing * cell.narrowing;
    const Pack score = weight > 0 ? cell.residual * per_sd : Pack{};
    const double loading = normal.loading * per_sd;
    const Pack by_u = precision * (weight * score - loading * moment(1));
    const Pack by_loading = precision * (moment(1) * score - loading * moment(2));
    const Pack squares = score * by_u - loading * by_loading;
    const Pack own[kNormalTerms] = {-squares / 2 - weight * (log_sd + cell.widening),
                                    by_u,
                                    weight - squares,
                                    by_loading,
                                    -precision * weight,
                                    by_u,
                                    -weight - squares,
                                    -precision * moment(1),
                                    by_loading,
                                    -precision * moment(2)};
#pragma GCC unroll 10
    for (int k = 0; k < kNormalTerms; ++k) {
      sums[k] += own[k];
      if (!pooled) store(terms + tile_offset(i, kNormalTerms) + k * kTile, own[k]);
    }
  }
  for (int i = 0; pooled && i < kNormalTerms * kTile; i += kLanes)
    store(terms + i, i % kTile == 0 ? sums[i / kTile] : Pack{});
}

inline void add_level_terms(int count, int variables, const double* own, const double* weights, double u,
                            const double* narrowing, double* terms) {
  const int wide = variables == 0 ? 1 : term_count(variables + 1);
  for (int i = 0; i < count; i += kLanes) {
    const Pack weight = load<Pack>(weights + i);
    const Pack per_shift = narrowing == nullptr ? splat<Pack>(1) : load<Pack>(narrowing + i);
    const double* from = own + tile_offset(i, term_count(variables));
    double* to = terms + tile_offset(i, wide);
    const auto weighted = [&](int term) {
      return weight > 0 ? weight * load<Pack>(from + term * kTile) : Pack{};
    };
    const auto add = [&](int term, Pack value) {
      store(to + term * kTile, load<Pack>(to + term * kTile) + value);
    };
    add(0, weighted(0));
    for (int j = 0; j < variables; ++j) {
      const Pack unit = j == 0 ? per_shift : splat<Pack>(1);
      const Pack slope = weighted(1 + j) * unit;
      const Pack across = weighted(curve_term(variables, j, 0)) * unit * per_shift;
      add(1 + j, slope);
      add(curve_term(variables + 1, j, 0), across);
      add(curve_term(variables + 1, variables, j), across * u);
      for (int k = 1; k <= j; ++k)
        add(curve_term(variables + 1, j, k), weighted(curve_term(variables, j, k)));
      if (j > 0) continue;
      add(1 + variables, slope * u);
      add(curve_term(variables + 1, variables, variables), across * (u * u));
    }
  }
}

inline double sum_of_terms(int count, const Summands& of) {
  const auto sum = [&](const auto*... factors) {
    Pack total{};
    for (int i = 0; i < count; i += kLanes)
      total += (load<Pack>(of.term + tile_offset(i, of.terms)) * ... * load<Pack>(factors + i));
    return lane_sum(total);
  };
  if (of.factor != nullptr && of.other_factor != nullptr) return sum(of.factor, of.other_factor);
  const double* factor = of.factor != nullptr ? of.factor : of.other_factor;
  return factor != nullptr ? sum(factor) : sum();
}

inline constexpr GradedLoops kOwnGradedLoops{add_normal_levels, take_level_moments, normal_level_terms,
                                             add_level_terms, sum_of_terms};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
