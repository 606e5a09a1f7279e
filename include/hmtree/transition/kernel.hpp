// What the kernels share. A kernel passes messages through a batch of families:
//
//   pull(batch, out)             out(p) = sum_states a(p; states) prod_c up_c(state of c)
//   push(batch, weight, down)    down(c, j) = d/d up_c(j) of sum_p weight(p) pull(p); also notes the counts
//   choose(batch, parents, out)  in MaxPlus, the children's best states, given each lane's parent state
#pragma once

#include <type_traits>

#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/transition/batch.hpp"
#include "hmtree/transition/kernel_memory.hpp"

namespace hmtree::detail {
inline namespace HMTREE_ISA {

/// The factor of a family that has no child in that role.
template <class A, class T>
struct Ones {
  T operator[](int /*index*/) const { return splat<T>(A::kOne); }
};

/// sum_j row[j] values[j].
template <class A, class T>
[[gnu::always_inline]] inline T dot(const double* row, const auto& values, int size) {
  T sum = A::times(row[0], values[0]);
  for (int j = 1; j < size; ++j) sum = A::plus_times(sum, row[j], values[j]);
  return sum;
}

/// A part of a table: entry (i, j) lies at first[i * row_step + j * column_step].
struct Submatrix {
  const double* first;
  int rows;
  int columns;
  int row_step;
  int column_step;
};

/// Calls take(i, sum_j matrix(i, j) values[j]) for each row. Rows go four at a time, which loads each value
/// once for all four and keeps four sums in flight.
template <class A, class T, int Rows = std::is_same_v<A, Logarithmic> ? 1 : 4>
[[gnu::always_inline]] inline void multiply(Submatrix matrix, const auto& values, auto take, int i = 0) {
  if constexpr (kWidth<T> == 1 && Rows > 1) {
    // A lone family leaves the lanes free for adjacent rows.
    for (; matrix.row_step == 1 && i + kLanes <= matrix.rows; i += kLanes) {
      Pack sums = splat<Pack>(A::kZero);
      for (int j = 0; j < matrix.columns; ++j) {
        sums = A::plus_times(sums, load<Pack>(matrix.first + i + j * matrix.column_step), values[j]);
      }
      for (int k = 0; k < kLanes; ++k) take(i + k, sums[k]);
    }
  }
  const int rest = matrix.rows - (matrix.rows - i) % Rows;
  for (; i < rest; i += Rows) {
    const double* entry = matrix.first + i * matrix.row_step;
    T sums[Rows];
#pragma GCC unroll 8
    for (int k = 0; k < Rows; ++k) sums[k] = A::times(entry[k * matrix.row_step], values[0]);
    for (int j = 1; j < matrix.columns; ++j) {
      entry += matrix.column_step;
      const T value = in_register(values[j]);
#pragma GCC unroll 8
      for (int k = 0; k < Rows; ++k) sums[k] = A::plus_times(sums[k], entry[k * matrix.row_step], value);
    }
#pragma GCC unroll 8
    for (int k = 0; k < Rows; ++k) take(i + k, sums[k]);
  }
  if constexpr (Rows > 1) multiply<A, T, 1>(matrix, values, take, rest);
}

/// The running best of a list of scores in each lane. The first of equals wins.
template <class T>
struct ArgMax {
  void offer(T score, double option) {
    choice = score > best ? splat<T>(option) : choice;
    best = larger(score, best);
  }

  /// Writes each lane's choice.
  void write(int* out) const {
    for (int i = 0; i < kWidth<T>; ++i) out[i] = static_cast<int>(lane(choice, i));
  }

  T best = splat<T>(-kInfinity);
  T choice{};
};

/// A table in which each lane reads a row of its own. Few rows are quicker blended than gathered.
template <class T, int Rows>
class LaneRows {
 public:
  LaneRows(const double* table, int columns, const int* rows)
      : table_(table),
        columns_(columns),
        rows_(rows),
        row_(from_lanes<T>([&](int i) { return static_cast<double>(rows[i]); })) {}

  T operator[](int column) const {
    if constexpr (Rows > 0 && Rows <= kWidth<T>) {
      T entry = splat<T>(table_[column]);
      for (int row = 1; row < Rows; ++row) {
        entry = row_ == row ? splat<T>(table_[row * columns_ + column]) : entry;
      }
      return entry;
    }
    return from_lanes<T>([&](int i) { return table_[rows_[i] * columns_ + column]; });
  }

 private:
  const double* table_;
  int columns_;
  const int* rows_;
  T row_;
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
