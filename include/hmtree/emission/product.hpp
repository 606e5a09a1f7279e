// A product of independent emissions, composed at compile time.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <tuple>
#include <utility>

#include "hmtree/emission/bound/side_by_side.hpp"

namespace hmtree {

/// Emissions that are independent given the state, with their columns side by side. Each has its own missing
/// values. `Product<Censored<Gamma<3>>, Bernoulli<3>>` reads `columns(lifetime, censored, fate)`.
template <Emission... E>
class Product : public detail::SideBySide<std::tuple<E...>> {
  static constexpr int kFixedColumns = (std::max(E::kColumns, 0) + ...);
  static constexpr int kFlexibleParts = ((E::kColumns < 0 ? 1 : 0) + ...);

 public:
  /// The N of the parts, or Eigen::Dynamic if none has one.
  static constexpr int kStates = std::max({E::kStates...});
  /// The number of columns that it reads, or Eigen::Dynamic.
  static constexpr int kColumns = kFlexibleParts > 0 ? Eigen::Dynamic : kFixedColumns;

  static_assert(((E::kStates < 0 || E::kStates == kStates) && ...), "the parts of a Product need the same N");

  /// All parts need the same number of states.
  explicit Product(E... parts)
      : detail::SideBySide<std::tuple<E...>>(std::tuple<E...>(std::move(parts)...)) {}

  /// Placeholder parameters, for `fit` to replace. A multivariate part takes the columns that the others
  /// leave.
  static Product blank(int states, const Observations& data) {
    if (kFlexibleParts > 1) {
      detail::fail("Product: ", kFlexibleParts,
                   " parts have a run-time number of columns, so the data cannot ",
                   "be shared out; start from a model with the right shapes");
    }
    int next = 0;
    const auto blank_part = [&]<class Part>(std::type_identity<Part>) {
      const int count = Part::kColumns < 0 ? std::max(data.cols() - kFixedColumns, 1) : Part::kColumns;
      return detail::on_columns(data, std::exchange(next, next + count), count,
                                [&](const Observations& own) -> Part { return Part::blank(states, own); });
    };
    return Product{blank_part(std::type_identity<E>{})...};  // braces evaluate from left to right
  }

  /// Part number I.
  template <std::size_t I>
  const auto& part() const {
    return std::get<I>(this->parts());
  }
};

namespace detail {

template <class... E>
struct BoundOf<Product<E...>> {
  using type = BoundSideBySide<Product<E...>>;
};

}  // namespace detail
}  // namespace hmtree
