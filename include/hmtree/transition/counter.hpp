// Expected transition counts, without ever storing the paper's xi.
//
// xi(p, m, j) = weight(p) a(p, m, j) left(m) right(j). The table is the same for every family, so a panel
// collects the other three factors of many families, sums their products as one matrix product, and
// multiplies by the table once.
#pragma once

#include <cmath>

#include "hmtree/transition/batch.hpp"
#include "hmtree/transition/kernel_memory.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

/// Counts for one flat table, in arithmetic A.
template <class A>
class Counter {
 public:
  Counter(const KernelContext& context, int table)
      : context_(context), table_(table), panel_(at(context.memory->panels, table)) {}

  template <class T>
  void add(int states, const auto& weight, int left_size, const auto& left, int right_size,
           const auto& right) const {
    if (panel_.used + kWidth < T >> panel_.capacity) flush();
    const std::ptrdiff_t stride = panel_.capacity;
    double* out = row(0) + panel_.used;
    for (int p = 0; p < states; ++p, out += stride) store(out, weight[p]);
    for (int m = 0; m < left_size; ++m, out += stride) store(out, left[m]);
    for (int j = 0; j < right_size; ++j, out += stride) store(out, right[j]);
    panel_.used += kWidth<T>;
  }

  /// Adds the panel's expected counts to those of the context, and empties it.
  [[gnu::noinline]] void flush() const {
    if (panel_.used == 0) return;
    for (; panel_.used % kLanes != 0; ++panel_.used) {
      for (int i = 0; i < panel_.states + panel_.left_size + panel_.right_size; ++i)
        row(i)[panel_.used] = A::kZero;
    }
    in_groups<kRows>(panel_.states, [&]<int Rows>(int p) {
      in_groups<kColumns>(panel_.right_size, [&]<int Columns>(int j) {
        for (int m = 0; m < panel_.left_size; ++m) sum_group<Rows, Columns>(p, m, j);
      });
    });
    panel_.used = 0;
  }

 private:
  /// As many sums as leave registers for their factors. The log domain is too slow to gain from several.
  static constexpr int kRows = A::kIsLog ? 1 : kLanes == 8 ? 4 : 2;
  static constexpr int kColumns = A::kIsLog ? 1 : 4;

  double* row(int index) const { return panel_.rows.data() + std::ptrdiff_t{index} * panel_.capacity; }

  /// Covers [0, size) with the widest groups that fit.
  template <int Width>
  static void in_groups(int size, auto visit, int first = 0) {
    for (; first + Width <= size; first += Width) visit.template operator()<Width>(first);
    if constexpr (Width > 1) in_groups<Width / 2>(size, visit, first);
  }

  template <int Rows, int Columns>
  void sum_group(int first_p, int m, int first_j) const {
    const std::ptrdiff_t stride = panel_.capacity;
    const double* weight = row(first_p);
    const double* left = row(panel_.states + m);
    const double* right = row(panel_.states + panel_.left_size + first_j);
    Pack sums[Rows * Columns];
#pragma GCC unroll 16
    for (Pack& sum : sums) sum = splat<Pack>(A::kZero);
    for (int i = 0; i < panel_.used; i += kLanes) {
      Pack factors[Rows];
#pragma GCC unroll 16
      for (int p = 0; p < Rows; ++p)
        factors[p] = A::times(load<Pack>(weight + p * stride + i), load<Pack>(left + i));
#pragma GCC unroll 16
      for (int j = 0; j < Columns; ++j) {
        const Pack value = in_register(load<Pack>(right + j * stride + i));
#pragma GCC unroll 16
        for (int p = 0; p < Rows; ++p)
          sums[p * Columns + j] = A::plus_times(sums[p * Columns + j], factors[p], value);
      }
    }
    const int start = context_.shape->start(table_);
#pragma GCC unroll 16
    for (int k = 0; k < Rows * Columns; ++k) {
      const int entry = start + ((first_p + k / Columns) * panel_.left_size + m) * panel_.right_size +
                        first_j + k % Columns;
      const double count =
          A::times(fold_lanes(sums[k], [](auto a, auto b) { return A::plus(a, b); }), context_.law[entry]);
      context_.counts[entry] += A::kIsLog ? std::exp(count) : count;
    }
  }

  const KernelContext& context_;
  int table_;
  CountPanel& panel_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
