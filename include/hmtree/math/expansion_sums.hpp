// The vector loops that add up expansions: over weighted points, and over intervals.
#pragma once

#include <span>

#include "hmtree/math/expansion.hpp"
#include "hmtree/simd/elementary.hpp"
#include "hmtree/simd/fastest.hpp"

namespace hmtree::detail {

/// One term of many points, times up to two numbers of each. What is null counts as 1.
struct Summands {
  const double* term = nullptr;  ///< that of the first point, in tiles of `terms`
  int terms = 1;
  const double* factor = nullptr;  ///< whole tiles, as is the next
  const double* other_factor = nullptr;
};

/// h(x) e^(-rate x) dx, as a function of the working variable y.
struct Integrand {
  Expansion log_h;
  double rate;
  bool log_scale;
};

/// Up to a tile of intervals of y.
struct Panels {
  double from[kTile] = {};
  double to[kTile] = {};
  int count = 0;
};

struct ExpansionSums {
  /// A point with a weight of 0 may have any terms.
  double (*weighted)(std::span<const double> weights, const Summands& summands);
  /// Adds each panel's integral, over e^peak, to a tile of Quadratics.
  void (*add_panels)(const Integrand& f, double peak, const Panels& panels, double* tile);
  /// Replaces a tile of Quadratics by their logarithms, plus `peak`.
  void (*take_logs)(double peak, double* tile);
};

#ifdef HMTREE_COMPILED
template <>
const ExpansionSums& fastest();
#endif

inline namespace HMTREE_ISA {

inline QuadraticOf<Pack> load_quadratic(const double* from) {
  const auto term = [&](int k) { return load<Pack>(from + k * kTile); };
  return {term(0), term(1), term(2), term(3), term(4), term(5)};
}

/// Stores the first `count` of the Packs that `terms` consists of.
template <class Packs>
inline void store_terms(double* to, const Packs& terms, int count = sizeof(Packs) / sizeof(Pack)) {
  const auto* packs = reinterpret_cast<const Pack*>(&terms);
  store(to, packs[0]);
  if (count == 1) return;
#pragma GCC unroll 9
  for (std::size_t k = 1; k < sizeof(Packs) / sizeof(Pack); ++k) store(to + k * kTile, packs[k]);
}

inline double weighted_sum(std::span<const double> weights, const Summands& of) {
  const int count = count_of(weights);
  const auto product_at = [&of](int i, Pack weight) {
    Pack product = weight;
    if (of.term != nullptr) product *= load<Pack>(of.term + tile_offset(i, of.terms));
    if (of.factor != nullptr) product *= load<Pack>(of.factor + i);
    if (of.other_factor != nullptr) product *= load<Pack>(of.other_factor + i);
    return weight != 0 ? product : Pack{};
  };
  Pack sum{};
  int i = 0;
  for (; i + 2 * kLanes <= count; i += 2 * kLanes)
    sum += product_at(i, load<Pack>(weights.data() + i)) +
           product_at(i + kLanes, load<Pack>(weights.data() + i + kLanes));
  for (; i < count; i += kLanes) sum += product_at(i, load_padded(weights.data() + i, count - i, 0));
  return lane_sum(sum);
}

/// By the Gauss-Legendre rule of 12 points.
inline void add_panels(const Integrand& f, double peak, const Panels& panels, double* tile) {
  constexpr int kNodes = 12;
  constexpr double kPlaces[] = {0.1252334085114689, 0.3678314989981802, 0.5873179542866175,
                                0.7699026741943047, 0.9041172563704749, 0.9815606342467192};
  constexpr double kWeights[] = {0.2491470458134028, 0.2334925365383548, 0.2031674267230659,
                                 0.1600783285433462, 0.1069393259953184, 0.0471753363865118};
  alignas(64) double x[kNodes * kLanes];
  alignas(64) double y[kNodes * kLanes];
  alignas(64) double terms[kNodes * kLanes * kQuadraticTerms];
  for (int lane = 0; lane < panels.count; lane += kLanes) {
    const Pack from = load_padded(panels.from + lane, panels.count - lane, panels.from[0]);
    const Pack half = (load_padded(panels.to + lane, panels.count - lane, panels.from[0]) - from) / 2;
    for (int k = 0; k < kNodes; ++k) {
      const Pack node = from + half * (1 + (k % 2 == 0 ? 1 : -1) * kPlaces[k / 2]);
      store(y + k * kLanes, node);
      store(x + k * kLanes, f.log_scale ? exp_of(node) : node);
    }
    f.log_h({x, y, nullptr, kNodes * kLanes}, {terms, kQuadraticTerms});
    QuadraticOf<Pack> sum = load_quadratic(tile + lane);
    for (int k = 0; k < kNodes; ++k) {
      const QuadraticOf<Pack> log_h = load_quadratic(terms + tile_offset(k * kLanes, kQuadraticTerms));
      const Pack jacobian = f.log_scale ? load<Pack>(y + k * kLanes) : Pack{};
      const Pack height = exp_of(log_h.value + (jacobian - f.rate * load<Pack>(x + k * kLanes)) - peak);
      sum = sum + log_h.relative_exp() * (height * kWeights[k / 2] * half);
    }
    store_terms(tile + lane, sum);
  }
}

inline void take_logs(double peak, double* tile) {
  for (int lane = 0; lane < kTile; lane += kLanes) {
    const QuadraticOf<Pack> f = load_quadratic(tile + lane);
    store_terms(tile + lane, f.log_from(log_of(f.value) + peak));
  }
}

inline constexpr ExpansionSums kOwnExpansionSums{weighted_sum, add_panels, take_logs};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
