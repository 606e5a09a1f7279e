// A multivariate Gaussian bound to data.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/bound/bound.hpp"
#include "hmtree/emission/distribution_traits.hpp"
#include "hmtree/emission/multivariate_update.hpp"

namespace hmtree::detail {

/// Rows with the same components missing share a factorisation, so each chunk of positions keeps its rows
/// sorted by that pattern. Memory stays linear however many patterns there are.
template <bool Diagonal>
class BoundMultivariate {
 public:
  BoundMultivariate(const auto& emission, const Observations& data, const Layout& layout, const Peers& peers)
      : states_(emission.states()),
        dimension_(emission.columns()),
        by_block_(to_size(layout.blocks) * to_size(statistic_count())),
        marginals_(to_size(layout.blocks), Marginal(dimension_)) {
    peers.together([&] { check_finite(data); });
    Eigen::VectorXd scales(dimension_);
    Eigen::VectorXd units(dimension_);
    rows_.resize(layout.node_at.size() * to_size(dimension_));
    for (int i = 0; i < dimension_; ++i) {
      const Buffer column = in_layout_order(data, i, layout);
      scales[i] = data_scale(column, peers);
      units[i] = data_unit(column, peers);
      for (std::ptrdiff_t k = 0; k < std::ssize(column); ++k) at(rows_, k * dimension_ + i) = at(column, k);
    }
    step_ = MultivariateUpdate<Diagonal>(scales, units);
    sort_by_pattern(count_of(layout.node_at));
  }

  void prepare(const auto& /*emission*/) {}

  void add_log_densities(const auto& emission, BlockRange block, double* tiles) const {
    for (int state = 0; state < states_; ++state) {
      const MultivariateDistribution& law = emission[state];
      each_row(law, block, [&](Marginal& marginal, const double* row, std::ptrdiff_t offset) {
        tiles[offset + state * kLanes] += marginal.log_density(law, row);
      });
    }
  }

  void accumulate(const auto& emission, BlockRange block, const double* tiles) {
    const auto own = std::span(by_block_).subspan(to_size(block.index) * to_size(statistic_count()),
                                                  to_size(statistic_count()));
    std::fill(own.begin(), own.end(), 0.0);
    for (int state = 0; state < states_; ++state) {
      const MultivariateDistribution& law = emission[state];
      each_row(law, block, [&](Marginal& marginal, const double* row, std::ptrdiff_t offset) {
        const double weight = tiles[offset + state * kLanes];
        if (weight > 0) add_row(law, marginal, row, weight, sums_of(state, own));
      });
    }
  }

  int statistic_count() const { return states_ * MultivariateSums<double>::count(dimension_); }

  void collect(std::span<double> statistics) const { sum_blocks(by_block_, statistics); }

  void update(auto& emission, std::span<const double> statistics) const {
    for (int state = 0; state < states_; ++state) {
      const auto sums = sums_of(state, statistics);
      if (sums.weight() >= kNegligibleWeight) step_.update(emission[state], sums);
    }
  }

  std::vector<Warning> warnings(const auto& emission, std::span<const double> statistics) const {
    return state_warnings(
        states_, [&](int state) { return sums_of(state, statistics).weight(); },
        [&](int state, double weight) {
          return is_collapsed(step_.least_spread(emission[state].covariance), weight, 1);
        });
  }

  int coordinate_count() const { return states_ * step_.coordinate_count(); }

  void get_coordinates(const auto& emission, std::span<double> out) const {
    for (int state = 0; state < states_; ++state) {
      step_.get_coordinates(emission[state], &at(out, state * step_.coordinate_count()));
    }
  }

  void set_coordinates(auto& emission, std::span<const double> in) const {
    for (int state = 0; state < states_; ++state) {
      step_.set_coordinates(emission[state], &at(in, state * step_.coordinate_count()));
    }
  }

 private:
  static constexpr int kChunk = 512;

  static void check_finite(const Observations& data) {
    for (int node = 0; node < data.rows(); ++node) {
      for (int i = 0; i < data.cols(); ++i) {
        if (std::isinf(data(node, i))) refuse_value(node, data(node, i), kFiniteRule, i);
      }
    }
  }

  const double* row_at(int position) const { return rows_.data() + to_size(position) * to_size(dimension_); }

  bool pattern_precedes(int first, int second) const {
    return std::lexicographical_compare(row_at(first), row_at(first + 1), row_at(second), row_at(second + 1),
                                        [](double a, double b) { return !std::isnan(a) && std::isnan(b); });
  }

  void sort_by_pattern(int positions) {
    for (int position = 0; position < positions; ++position) {
      if (!std::all_of(row_at(position), row_at(position + 1), [](double x) { return std::isnan(x); })) {
        visits_.push_back({position, 0});
      }
    }
    const auto precedes = [&](Visit a, Visit b) {
      if (a.position / kChunk != b.position / kChunk) return a.position < b.position;
      return pattern_precedes(a.position, b.position);
    };
    std::stable_sort(visits_.begin(), visits_.end(), precedes);
    for (std::size_t k = 1; k < visits_.size(); ++k) {
      visits_[k].group = visits_[k - 1].group + (precedes(visits_[k - 1], visits_[k]) ? 1 : 0);
    }
  }

  /// Calls visit(marginal, row, tile offset) for the rows of a block that have any component.
  void each_row(const MultivariateDistribution& law, BlockRange block, auto visit) const {
    Marginal& marginal = at(marginals_, block.index);
    int group = -1;
    auto next = std::partition_point(visits_.begin(), visits_.end(),
                                     [&](Visit v) { return v.position / kChunk < block.begin / kChunk; });
    for (; next != visits_.end() && next->position / kChunk * kChunk < block.end; ++next) {
      if (next->position < block.begin || next->position >= block.end) continue;
      if (next->group != group) marginal.factorise(law, row_at(next->position));
      group = next->group;
      visit(marginal, row_at(next->position), tile_offset(next->position - block.begin, states_));
    }
  }

  template <class Number>
  MultivariateSums<Number> sums_of(int state, std::span<Number> statistics) const {
    return {&at(statistics, state * MultivariateSums<Number>::count(dimension_)), dimension_};
  }

  static void add_row(const MultivariateDistribution& law, Marginal& marginal, const double* row,
                      double weight, MultivariateSums<double> sums) {
    sums.weight() += weight;
    sums.log_likelihood() += weight * marginal.log_density(law, row);
    const Eigen::VectorXd& residual = marginal.expected_residual();
    for (int i = 0; i < sums.dimension; ++i) {
      const double weighted = weight * residual[i];
      sums.residual(i) += weighted;
      for (int j = 0; j <= i; ++j) sums.product(i, j) += weighted * residual[j];
      if (std::isnan(row[i])) continue;
      sums.observed(i, 0) += weight;
      sums.observed(i, 1) += weighted;
      sums.observed(i, 2) += weighted * residual[i];
    }
    marginal.each_conditional_covariance(
        [&](int i, int j, double value) { sums.product(i, j) += weight * value; });
  }

  struct Visit {
    int position;
    int group;  ///< equal for rows of one chunk and pattern
  };

  int states_;
  int dimension_;
  Buffer rows_;  ///< by position, then component
  std::vector<Visit> visits_;
  std::vector<double> by_block_;
  mutable std::vector<Marginal> marginals_;  ///< a workspace for each block
  mutable MultivariateUpdate<Diagonal> step_;
};

}  // namespace hmtree::detail
