// Products of small row-major matrices, in any arithmetic.
#pragma once

#include <cstddef>

namespace hmtree::detail {

/// Entry (i, j) lies at first[i * row_step + j * column_step].
struct MatrixView {
  const double* first;
  int rows;
  int columns;
  int row_step = columns;
  int column_step = 1;

  MatrixView transposed() const { return {first, columns, rows, column_step, row_step}; }
};

/// out += left * right, where `right` and `out` have so many columns. They go in groups that fit registers.
template <class A, int Group = A::kIsLog ? 1 : 16>
[[gnu::noinline]] void add_product(MatrixView left, const double* right, int columns, double* out,
                                   int first = 0) {
  for (; first + Group <= columns; first += Group) {
    for (std::ptrdiff_t i = 0; i < left.rows; ++i) {
      double sums[Group];
      for (int j = 0; j < Group; ++j) sums[j] = out[i * columns + first + j];
      for (std::ptrdiff_t k = 0; k < left.columns; ++k) {
        const double factor = left.first[i * left.row_step + k * left.column_step];
        const double* row = right + k * columns + first;
#pragma GCC unroll 16
        for (int j = 0; j < Group; ++j) sums[j] = A::plus_times(sums[j], factor, row[j]);
      }
      for (int j = 0; j < Group; ++j) out[i * columns + first + j] = sums[j];
    }
  }
  if constexpr (Group > 1) add_product<A, Group / 4>(left, right, columns, out, first);
}

}  // namespace hmtree::detail
