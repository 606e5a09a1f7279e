// An emission of the user's own: its binding, and what stands in for the members that it may lack.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <tuple>
#include <vector>

#include "hmtree/emission/binding.hpp"
#include "hmtree/emission/concepts.hpp"

namespace hmtree::detail {

template <class E>
concept HasBinding = requires(E emission, const BindingData& data) {
  { emission.bind(data) } -> std::same_as<BindingPointer>;
};

template <class E>
concept FitsRows = requires(E emission, std::span<const double> row) {
  emission.update(0, emission.statistics(0, row));
  emission.free_parameters();
};

template <class E>
constexpr bool is_fittable() {
  if constexpr (requires { E::kFittable; }) return E::kFittable;
  return HasBinding<E> || FitsRows<E>;
}

Moments moments_of(const auto& emission, int state, int column) {
  if constexpr (requires { emission.moments(state, column); }) return emission.moments(state, column);
  return {kMissing, kMissing};
}

ColumnRole role_of(const auto& emission, int column) {
  if constexpr (requires { emission.column_role(column); }) return emission.column_role(column);
  return {};
}

/// Gives the emission scale * u + shift wherever it had the trait u.
void move_trait_of([[maybe_unused]] auto& emission, [[maybe_unused]] double scale,
                   [[maybe_unused]] double shift) {
  if constexpr (requires { emission.move_trait(scale, shift); }) emission.move_trait(scale, shift);
}

/// The first column with loadings on the trait, or -1.
int loaded_column(const auto& emission) {
  for (int column = 0; column < emission.columns(); ++column) {
    if (!role_of(emission, column).loadings.empty()) return column;
  }
  return -1;
}

std::vector<Parameter> parameters_of(const auto& emission) {
  if constexpr (requires { emission.parameters(); }) return emission.parameters();
  return {};
}

template <class E>
bool fixes_state_order(const E& emission) {
  if constexpr (requires { emission.fixes_state_order(); }) return emission.fixes_state_order();
  return !requires(E other, std::span<const int> order) { other.relabel(order); };
}

void relabel_emission(auto& emission, std::span<const int> order) {
  if constexpr (requires { emission.relabel(order); }) {
    emission.relabel(order);
  } else {
    fail("emission: its states cannot be renumbered without `void relabel(std::span<const int> order)`");
  }
}

/// Asks the emission about one row at a time. A state's statistics are its weight, then the emission's sums.
template <class E>
class RowBinding final : public Binding {
 public:
  RowBinding(E& emission, const BindingData& data)
      : emission_(emission), data_(data), sums_(data, emission.states(), 1 + sum_count()) {}

  void add_log_densities(BlockRange block, double* tiles) const override {
    each_row(block, [&](std::span<const double> row, int state, std::ptrdiff_t offset) {
      tiles[offset] += emission_.log_density(state, row);
    });
  }

  void add_statistics([[maybe_unused]] BlockRange block, [[maybe_unused]] const double* posteriors) override {
    if constexpr (FitsRows<E>) {
      std::vector<double*> sums(to_size(emission_.states()));
      for (int state = 0; state < emission_.states(); ++state) at(sums, state) = sums_.cleared(block, state);
      each_row(block, [&](std::span<const double> row, int state, std::ptrdiff_t offset) {
        const double weight = posteriors[offset];
        if (!(weight > 0)) return;
        double* out = at(sums, state);
        *out++ += std::all_of(row.begin(), row.end(), [](double x) { return std::isnan(x); }) ? 0 : weight;
        for (const double term : emission_.statistics(state, row)) *out++ += weight * term;
      });
    }
  }

  int statistic_count() const override { return sums_.count(); }
  void collect(std::span<double> statistics) const override { sums_.collect(statistics); }

  void update([[maybe_unused]] std::span<const double> statistics) override {
    if constexpr (FitsRows<E>) {
      for (int state = 0; state < emission_.states(); ++state) {
        decltype(emission_.statistics(state, statistics)) own{};
        std::copy_n(sums_.of(state, statistics) + 1, own.size(), own.begin());
        if (*sums_.of(state, statistics) >= kNegligibleWeight) emission_.update(state, own);
      }
    }
  }

  std::vector<Warning> warnings(std::span<const double> statistics) override {
    return state_warnings(emission_.states(), [&](int state) { return *sums_.of(state, statistics); });
  }

 private:
  static constexpr int sum_count() {
    if constexpr (FitsRows<E>) {
      return std::tuple_size_v<decltype(std::declval<E>().statistics(0, std::span<const double>()))>;
    }
    return 0;
  }

  /// Calls visit(row, state, offset in the tiles).
  void each_row(BlockRange block, auto visit) const {
    std::vector<double> row(to_size(data_.observations.cols()));
    for (int position = 0; position < block.size(); ++position) {
      const int node = at(data_.order.node_at, block.begin + position);
      if (node < 0) continue;
      read_row(data_.observations, node, row);
      for (int state = 0; state < emission_.states(); ++state) {
        visit(row, state, tile_offset(position, emission_.states()) + state * kTile);
      }
    }
  }

  E& emission_;
  BindingData data_;
  BlockSums sums_;
};

/// The emission's own binding if it has one.
template <class E>
BindingPointer bind_emission(E& emission, const BindingData& data) {
  if constexpr (HasBinding<E>) {
    return emission.bind(data);
  } else {
    return BindingPointer(new RowBinding<E>(emission, data));
  }
}

}  // namespace hmtree::detail
