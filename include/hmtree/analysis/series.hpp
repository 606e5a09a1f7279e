// What gets correlated: a measured column, or whether a categorical column holds one symbol.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "hmtree/analysis/pair_sums.hpp"
#include "hmtree/emission/categorical.hpp"
#include "hmtree/inference/model_view.hpp"

namespace hmtree::detail {

struct Series {
  int column = 0;
  int symbol = -1;    ///< -1 for a measurement
  int flags = 0;      ///< how many of the next columns say which values are censored
  double centre = 0;  ///< taken from each value, so that a large offset costs no digits

  Powers powers_of(double x) const {
    return Powers::of((symbol < 0 || std::isnan(x) ? x : static_cast<double>(x == symbol)) - centre);
  }

  bool is_exact(const Observations& data, int node) const {
    return !std::isnan(data(node, column)) && !(symbol >= 0 && data(node, column) < 0) &&
           !(flags > 0 && (data(node, column + 1) == 1 || data(node, column + flags) == 1));
  }

  /// By node, and empty where a value is missing or censored.
  std::vector<Powers> powers(const Observations& values) const {
    std::vector<Powers> all(to_size(values.rows()));
    for (int node = 0; node < values.rows(); ++node) {
      if (is_exact(values, node)) at(all, node) = powers_of(values(node, column));
    }
    return all;
  }

  /// The same series, centred on the mean of its values.
  Series centred_on(const Observations& values) const {
    Powers total;
    for (int node = 0; node < values.rows(); ++node) {
      if (is_exact(values, node)) total.add(powers_of(values(node, column)));
    }
    return {column, symbol, flags, total.count > 0 ? centre + total.mean() : centre};
  }

  /// The expected powers of a cell in this state.
  Powers expected_powers(const ModelView& model, int state) const {
    const double p = symbol < 0 ? 0 : model.density(state, column, symbol);
    const Moments moments = symbol < 0 ? model.moments(state, column) : Moments{p, p * (1 - p)};
    const double mean = moments.mean - centre;
    return {1, mean, moments.variance + mean * mean};
  }
};

/// The symbols to which the states together give the most probability, in rising order.
inline std::vector<int> likeliest_symbols(const ModelView& model, int column, int most) {
  std::vector<std::pair<double, int>> ranked;
  double unseen = model.width;
  for (int symbol = 0; symbol < kMaxSymbols && unseen > 1e-9; ++symbol) {
    double total = 0;
    for (int state = 0; state < model.width; ++state) total += model.density(state, column, symbol);
    if (total > 0) ranked.emplace_back(-total, symbol);
    unseen -= total;
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<int> symbols(to_size(std::min(count_of(ranked), most)));
  for (std::size_t i = 0; i < symbols.size(); ++i) symbols[i] = ranked[i].second;
  std::sort(symbols.begin(), symbols.end());
  return symbols;
}

/// Every series of a model, centred on the mean of its states' means.
inline std::vector<Series> series_of(const ModelView& model) {
  constexpr int kMostSymbols = 8;
  std::vector<Series> all;
  for (int column = 0; column < model.columns(); ++column) {
    const ColumnKind kind = at(model.kinds, column);
    if (kind == ColumnKind::continuous || kind == ColumnKind::count) {
      all.push_back({column, -1, model.flags_of(column)});
    }
    if (kind != ColumnKind::category && !(kind == ColumnKind::known_state && model.has_branches)) continue;
    std::vector<int> symbols =
        likeliest_symbols(model, column, kind == ColumnKind::category ? kMostSymbols : kStatesInSet);
    if (symbols.size() == 2) symbols.erase(symbols.begin());  // of just two, one says all
    for (const int symbol : symbols) all.push_back({column, symbol});
  }
  for (Series& series : all) {
    Powers total;
    for (int state = 0; state < model.width; ++state) total.add(series.expected_powers(model, state));
    series.centre = unless_missing(total.mean(), total.mean());
  }
  return all;
}

}  // namespace hmtree::detail
