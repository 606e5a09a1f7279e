// Pearson correlations of observations by lineage distance.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/analysis/series.hpp"

namespace hmtree {

/// (m, n) with m <= n: the generations from each of two cells up to their last common ancestor. Mother and
/// daughter are (0, 1), sisters (1, 1) and first cousins (2, 2).
using LineageDistance = std::array<int, 2>;

/// How far up the correlations look for a common ancestor, unless told.
inline constexpr int kDefaultMaxDistance = 3;

/// Some pairs of relatives.
struct Relatives {
  int column = 0;                 ///< of the observations
  int symbol = -1;                ///< for a categorical column, the symbol whose presence is correlated
  LineageDistance distance = {};  ///< how they are related
  long long pairs = 0;            ///< how many have both values; sisters and cousins count once, unordered
};

/// The correlation of one column between relatives.
struct LineageCorrelation : Relatives {
  double correlation = 0;  ///< NaN if either side does not vary
};

/// What relatives at this distance are called: "sisters", or "relatives at (3, 4)".
inline std::string relatives_name(const LineageDistance& distance) {
  constexpr std::array<std::array<const char*, 4>, 4> kNames{{
      {nullptr, "mother and daughter", "grandmother and granddaughter", nullptr},
      {nullptr, "sisters", "aunt and niece", "great-aunt and great-niece"},
      {nullptr, nullptr, "first cousins", "first cousins once removed"},
      {nullptr, nullptr, nullptr, "second cousins"},
  }};
  const auto [m, n] = distance;
  const char* name = m >= 0 && m <= n && n < 4 ? detail::at(detail::at(kNames, m), n) : nullptr;
  return name != nullptr ? name : detail::concat("relatives at (", m, ", ", n, ')');
}

namespace detail {

/// Appends the distances that have pairs. `copies` is the number of data sets that the table sums over.
inline void append_correlations(std::vector<LineageCorrelation>& all, const Series& series,
                                const PairTable& table, int copies = 1) {
  for (int m = 0; m <= table.reach(); ++m) {
    for (int n = std::max(m, 1); n <= table.reach(); ++n) {
      const long long pairs = std::llround(table(m, n).nearer.count / copies / (m == n ? 2 : 1));
      if (pairs > 0) {
        all.push_back({{series.column, series.symbol, {m, n}, pairs}, table(m, n).correlation()});
      }
    }
  }
}

/// Over the cells whose values are exact.
inline PairTable sum_pairs(std::span<const Step> walk, const Series& series, const Observations& values,
                           int reach) {
  const std::vector<Powers> powers = series.powers(values);
  return sum_pairs(walk, powers, powers, reach);
}

}  // namespace detail

/// The correlation of each column at each distance (m, n) that has pairs, up to n = `max_distance`, in time
/// linear in the number of nodes. Missing values are left out. At m = n each pair is entered in both orders,
/// so the order of siblings does not matter.
inline std::vector<LineageCorrelation> observed_correlations(const Forest<>& forest, const Observations& data,
                                                             int max_distance = kDefaultMaxDistance) {
  using namespace detail;
  check_observations(forest, data, data.cols());
  const std::vector<Step> walk = depth_first(forest);
  std::vector<LineageCorrelation> all;
  for (int column = 0; column < data.cols(); ++column) {
    for (int node = 0; node < data.rows(); ++node) {
      if (std::isinf(data(node, column))) refuse_value(node, data(node, column), kFiniteRule, column);
    }
    const Series series = Series{column}.centred_on(data);
    append_correlations(all, series, sum_pairs(walk, series, data, max_distance));
  }
  return all;
}

}  // namespace hmtree
