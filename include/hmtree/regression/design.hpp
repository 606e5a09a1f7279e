// The cells of a regression in the order of the passes, and the weighted sums over them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/math/column_scale.hpp"

namespace hmtree::detail {

/// One state's law at the centre of the covariates, and its slopes.
template <class D>
struct Line {
  D law;
  std::vector<double> slopes;
};

/// The covariates are centred, so that a large offset costs no digits.
struct Design {
  /// `data` has the values, which are NaN in the cells that are not scored here, and then the covariates.
  Design(const BindingData& data, bool log_scale) : x(data.column(0)), y(x), peers(data.peers) {
    for (double& value : y) value = log_scale ? std::log(value) : value;
    for (int column = 1; column < data.observations.cols(); ++column) {
      Buffer& values = covariates.emplace_back(data.column(column));
      for (std::size_t i = 0; i < x.size(); ++i) values[i] = std::isnan(x[i]) ? kMissing : values[i];
      ColumnScale scale(values, data.peers);
      centres.push_back(scale.mean());
      units.push_back(scale.unit());
      for (double& value : values) value = unless_missing(value, value - centres.back());
    }
  }

  int terms() const { return count_of(covariates); }

  /// The sum of slope * covariate. T is a double or a Pack.
  template <class T>
  T shift(std::span<const double> slopes, int position) const {
    T sum{};
    for (std::size_t j = 0; j < slopes.size(); ++j)
      sum += slopes[j] * load<T>(covariates[j].data() + position);
    return sum;
  }

  /// Adds the lower triangle of the sum of weight * z z^T over a block to `out`, where z is 1, the
  /// covariates, and y - centre - shift. The weights of one tile lie `stride` after those of the last.
  void add_products(BlockRange block, const double* weights, int stride, double centre,
                    std::span<const double> slopes, double* out) const {
    constexpr int kStretch = 256;
    alignas(64) std::array<double, kStretch> weight;
    alignas(64) std::array<double, kStretch> residual;
    for (int begin = block.begin; begin < block.end; begin += kStretch) {
      const int count = std::min(kStretch, block.end - begin);
      Pack total{};
      for (int i = 0; i < count; i += kLanes, weights += stride) {
        const Pack own = load<Pack>(y.data() + begin + i);
        const Pack share = unless_missing(own, load<Pack>(weights));
        total += share;
        store(weight.data() + i, share);
        store(residual.data() + i, share > 0 ? own - centre - shift<Pack>(slopes, begin + i) : Pack{});
      }
      const auto column = [&](int j) {
        return j < terms() ? at(covariates, j).data() + begin : residual.data();
      };
      double* entry = out;
      *entry++ += lane_sum(total);
      for (int j = 0; j <= terms(); ++j) {
        *entry++ += sum_of(count, weight.data(), column(j));
        for (int k = 0; k <= j; ++k) *entry++ += sum_of(count, weight.data(), column(j), column(k));
      }
    }
  }

  int product_count() const { return (terms() + 2) * (terms() + 3) / 2; }

  /// Entry (i, j) of what add_products gave.
  static double product(const double* sums, int i, int j) {
    return sums[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)];
  }

  Buffer x;
  Buffer y;                        ///< the family's working variable
  std::vector<signed char> kinds;  ///< by position, as the Sight numbers them; empty if all are exact
  std::vector<Buffer> covariates;  ///< 0 where x is missing
  std::vector<double> centres;
  std::vector<double> units;
  const Peers& peers;

 private:
  static double sum_of(int count, const auto*... factors) {
    Pack sum{};
    for (int i = 0; i < count; i += kLanes) sum += (load<Pack>(factors + i) * ...);
    return lane_sum(sum);
  }
};

}  // namespace hmtree::detail
