// The bindings of a multivariate Gaussian. They are templates so that only their users compile them.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/covariance_update.hpp"
#include "hmtree/emission/gaussian.hpp"
#include "hmtree/emission/parts_binding.hpp"

namespace hmtree::detail {

/// A Gaussian for each component.
template <class Law>
class DiagonalBinding final : public PartsBinding {
 public:
  DiagonalBinding(std::vector<Law>& laws, const BindingData& data)
      : laws_(laws),
        components_(to_size(data.observations.cols()), std::vector<GaussianDistribution>(laws.size())) {
    for (int i = 0; i < count_of(components_); ++i) {
      on_columns(data.observations, i, 1, [&](const Observations& own) {
        add(new SumsBinding<GaussianDistribution>(at(components_, i), data.with(own)), i);
      });
    }
  }

  void prepare() override {
    each([](double mean, double variance, GaussianDistribution& own) { own = {mean, std::sqrt(variance)}; });
  }

  void update(std::span<const double> statistics) override {
    change([&] { PartsBinding::update(statistics); });
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    change([&] { PartsBinding::visit_coordinates(visit); });
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    prepare();
    return PartsBinding::warnings(statistics);
  }

 private:
  void each(FunctionRef<void(double& mean, double& variance, GaussianDistribution&)> visit) {
    for (int i = 0; i < count_of(components_); ++i) {
      for (std::size_t state = 0; state < laws_.size(); ++state) {
        visit(laws_[state].mean[i], laws_[state].covariance(i, i), at(components_, i)[state]);
      }
    }
  }

  void change(FunctionRef<void()> work) {
    prepare();
    work();
    each([](double& mean, double& variance, const GaussianDistribution& own) {
      mean = own.mean;
      if (own.sd != std::sqrt(variance)) variance = own.sd * own.sd;
    });
  }

  std::vector<Law>& laws_;
  std::vector<std::vector<GaussianDistribution>> components_;  ///< by component, then by state
};

/// Rows with the same components missing share a factorisation, so each chunk of positions keeps its rows
/// sorted by that pattern. Memory stays linear however many patterns there are.
template <class Law>
class FullCovarianceBinding final : public Binding {
 public:
  FullCovarianceBinding(std::vector<Law>& laws, const BindingData& data)
      : laws_(laws),
        dimension_(data.observations.cols()),
        rows_(data.order.node_at.size() * to_size(dimension_)),
        sums_(data, count_of(laws), MultivariateSums<double>::count(dimension_)),
        marginals_(to_size(data.order.blocks), Marginal(dimension_)),
        step_(read_columns(data)) {
    sort_by_pattern(count_of(data.order.node_at));
  }

  void add_log_densities(BlockRange block, double* tiles) const override {
    for (int state = 0; state < count_of(laws_); ++state) {
      each_row(state, block, [&](Marginal& marginal, const double* row, std::ptrdiff_t offset) {
        tiles[offset] += marginal.log_density(at(laws_, state), row);
      });
    }
  }

  void add_statistics(BlockRange block, const double* posteriors) override {
    for (int state = 0; state < count_of(laws_); ++state) {
      const MultivariateSums<double> sums{sums_.cleared(block, state), dimension_};
      each_row(state, block, [&](Marginal& marginal, const double* row, std::ptrdiff_t offset) {
        if (posteriors[offset] > 0) sums.add(at(laws_, state), marginal, row, posteriors[offset]);
      });
    }
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void update(std::span<const double> statistics) override {
    for (int state = 0; state < count_of(laws_); ++state) {
      const MultivariateSums<const double> sums{sums_.of(state, statistics), dimension_};
      if (sums.weight() >= kNegligibleWeight) step_.update(at(laws_, state), sums);
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return state_warnings(
        count_of(laws_), [&](int state) { return *sums_.of(state, statistics); },
        [&](int state, double weight) { return step_.is_collapsed(at(laws_, state), weight); });
  }

  void visit_coordinates(FunctionRef<void(double&)> visit) override {
    for (Law& law : laws_) step_.visit_coordinates(law, visit);
  }

 private:
  static constexpr int kChunk = 512;

  struct Visit {
    int position;
    int group;  ///< equal for rows of one chunk and pattern
  };

  std::vector<ColumnScale> read_columns(const BindingData& data) {
    std::vector<ColumnScale> scales;
    for (int i = 0; i < dimension_; ++i) {
      on_columns(data.observations, i, 1,
                 [&](const Observations& own) { check_support(GaussianDistribution(), own); });
      Buffer column = data.column(i);
      for (std::ptrdiff_t k = 0; k < std::ssize(column); ++k) at(rows_, k * dimension_ + i) = at(column, k);
      if (data.fitting) scales.emplace_back(columns_.emplace_back(std::move(column)), data.peers);
    }
    return scales;
  }

  const double* row_at(int position) const { return rows_.data() + to_size(position) * to_size(dimension_); }

  void sort_by_pattern(int positions) {
    for (int position = 0; position < positions; ++position) {
      if (!std::all_of(row_at(position), row_at(position + 1), [](double x) { return std::isnan(x); })) {
        visits_.push_back({position, 0});
      }
    }
    const auto precedes = [&](Visit a, Visit b) {
      if (a.position / kChunk != b.position / kChunk) return a.position < b.position;
      return std::lexicographical_compare(row_at(a.position), row_at(a.position + 1), row_at(b.position),
                                          row_at(b.position + 1),
                                          [](double x, double y) { return !std::isnan(x) && std::isnan(y); });
    };
    std::stable_sort(visits_.begin(), visits_.end(), precedes);
    for (std::size_t k = 1; k < visits_.size(); ++k) {
      visits_[k].group = visits_[k - 1].group + (precedes(visits_[k - 1], visits_[k]) ? 1 : 0);
    }
  }

  /// Calls visit(marginal, row, offset in the tiles) for the rows of a block that have any component.
  template <class F>
  void each_row(int state, BlockRange block, F visit) const {
    Marginal& marginal = at(marginals_, block.index);
    int group = -1;
    auto next = std::partition_point(visits_.begin(), visits_.end(),
                                     [&](Visit v) { return v.position / kChunk < block.begin / kChunk; });
    for (; next != visits_.end() && next->position / kChunk * kChunk < block.end; ++next) {
      if (next->position < block.begin || next->position >= block.end) continue;
      if (next->group != group) marginal.factorise(at(laws_, state), row_at(next->position));
      group = next->group;
      visit(marginal, row_at(next->position),
            tile_offset(next->position - block.begin, count_of(laws_)) + state * kTile);
    }
  }

  std::vector<Law>& laws_;
  int dimension_;
  Buffer rows_;                  ///< by position, then component
  std::vector<Buffer> columns_;  ///< the same values, for the scales
  std::vector<Visit> visits_;
  BlockSums sums_;
  mutable std::vector<Marginal> marginals_;  ///< a workspace for each block
  CovarianceUpdate step_;
};

}  // namespace hmtree::detail
