// What was measured: one row per node, one column per quantity, NaN where missing.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <concepts>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "hmtree/simd/tiles.hpp"
#include "hmtree/support/constants.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree {

class Observations;

template <class... Parts>
Observations columns(Parts&&... parts);

namespace detail {

inline void gather(const Observations& data, int column, const NodeOrder& order, int begin, int end,
                   double* out);

template <class T>
concept EigenDense = std::derived_from<T, Eigen::DenseBase<T>> || requires(const T& t) {
  t.derived().eval();
};

template <class T>
concept NumberRange = !EigenDense<T> && requires(const T& t) {
  std::size(t);
  requires std::is_arithmetic_v<std::remove_cvref_t<decltype(*std::begin(t))>>;
};

}  // namespace detail

/// The observations argument of every routine. It converts from a range of numbers (one column), an Eigen
/// vector, or an Eigen matrix with a row per node. Like a span, it refers to named contiguous doubles;
/// anything else it copies. `columns(a, b)` joins copies of several.
class Observations {
 public:
  /// No columns.
  Observations() = default;

  /// One column.
  template <class R>
  requires detail::NumberRange<std::remove_cvref_t<R>> Observations(R&& values)  // NOLINT: converts by design
      : rows_(detail::count_of(values)) {
    if constexpr (std::is_lvalue_reference_v<R> && std::is_convertible_v<R, std::span<const double>>) {
      columns_.push_back({std::data(values), 1, nullptr});
    } else {
      const auto copy = std::make_shared<const std::vector<double>>(std::begin(values), std::end(values));
      columns_.push_back({copy->data(), 1, copy});
    }
  }

  /// A row per node. A vector type is one column, whichever way it lies.
  template <class M>
  requires detail::EigenDense<std::remove_cvref_t<M>> Observations(M&& values) {  // NOLINT: by design
    using Plain = std::remove_cvref_t<M>;
    if constexpr (std::is_lvalue_reference_v<M> && (Plain::Flags & Eigen::DirectAccessBit) != 0 &&
                  std::is_same_v<typename Plain::Scalar, double>) {
      refer_to(values, nullptr);
    } else {
      using Copy = std::remove_cvref_t<decltype(values.template cast<double>().eval())>;
      const auto copy = std::make_shared<const Copy>(values.template cast<double>());
      refer_to(*copy, copy);
    }
  }

  /// The number of nodes.
  int rows() const { return rows_; }
  /// The number of quantities.
  int cols() const { return detail::count_of(columns_); }
  /// One value; NaN if missing.
  double operator()(int node, int column = 0) const {
    const Column& source = detail::at(columns_, column);
    return source.values[node * source.stride];
  }

  /// `count` adjacent columns.
  Observations middle_cols(int first, int count) const {
    if (first < 0 || count < 0 || count > cols() - first) {
      detail::fail("observations: ", count, " columns from column ", first, " are not among the ", cols());
    }
    Observations part;
    part.rows_ = rows_;
    part.columns_.assign(columns_.begin() + first, columns_.begin() + first + count);
    return part;
  }

  /// Adds the columns of `more` on the right.
  void append(Observations more) {
    if (cols() > 0 && more.rows_ != rows_) {
      detail::fail("observations: column ", cols(), " has ", more.rows_, " values but column 0 has ", rows_,
                   "; each needs one per node");
    }
    rows_ = more.rows_;
    for (Column& column : more.columns_) columns_.push_back(std::move(column));
  }

 private:
  friend void detail::gather(const Observations& data, int column, const detail::NodeOrder& order, int begin,
                             int end, double* out);
  template <class... Parts>
  friend Observations columns(Parts&&... parts);

  struct Column {
    const double* values;
    std::ptrdiff_t stride;
    std::shared_ptr<const void> owner;
  };

  template <class M>
  void refer_to(const M& values, const std::shared_ptr<const void>& owner) {
    constexpr bool kVector = M::IsVectorAtCompileTime;
    rows_ = static_cast<int>(kVector ? values.size() : values.rows());
    for (Eigen::Index column = 0; column < (kVector ? 1 : values.cols()); ++column) {
      columns_.push_back({values.data() + column * values.colStride(),
                          kVector ? values.innerStride() : values.rowStride(), owner});
    }
  }

  /// Copies the columns that it only refers to.
  void own_columns() {
    for (Column& column : columns_) {
      if (column.owner) continue;
      const auto copy = std::make_shared<std::vector<double>>(detail::to_size(rows_));
      for (int node = 0; node < rows_; ++node) detail::at(*copy, node) = column.values[node * column.stride];
      column = {copy->data(), 1, copy};
    }
  }

  int rows_ = 0;
  std::vector<Column> columns_;
};

/// A column at the whole tiles [begin, end), NaN where missing or unused.
inline void detail::gather(const Observations& data, int column, const NodeOrder& order, int begin, int end,
                           double* out) {
  // The positions stride across trees, which the processor cannot foresee. Nodes share cache lines, so
  // fetching every third one ahead of time is enough.
  constexpr int kAhead = 512;
  const double* source = at(data.columns_, column).values;
  const std::ptrdiff_t stride = at(data.columns_, column).stride;
  const int* node_at = order.node_at.data();
  const int* ahead = end + kAhead <= count_of(order.node_at) ? node_at + kAhead : node_at;
  for (int position = begin; position < end; position += 3) {
    __builtin_prefetch(source + std::max(ahead[position], 0) * stride);
  }
#pragma GCC unroll 8
  for (int position = begin; position < end; ++position) {
    *out++ = node_at[position] < 0 ? kMissing : source[node_at[position] * stride];
  }
}

namespace detail {

inline void read_row(const Observations& data, int node, std::span<double> row) {
  for (int column = 0; column < data.cols(); ++column) at(row, column) = data(node, column);
}

}  // namespace detail

/// Several columns side by side: `columns(lifetime, censored, fate)`. The result owns its values, since a
/// reference into a temporary cannot be told from one to a named vector.
template <class... Parts>
Observations columns(Parts&&... parts) {
  Observations all;
  (all.append(Observations(std::forward<Parts>(parts))), ...);
  all.own_columns();
  return all;
}

}  // namespace hmtree
