// A product of independent emissions, composed at compile time.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "hmtree/emission/own_emission.hpp"
#include "hmtree/emission/parts_binding.hpp"

namespace hmtree {
namespace detail {

/// Calls visit(part, its first column) for each part of a tuple, or of a vector of variants.
template <class Parts, class Visit>
void each_part(Parts& parts, Visit visit) {
  int first = 0;
  const auto next = [&](auto& part) {
    visit(part, first);
    first += part.columns();
  };
  if constexpr (requires { parts.begin(); }) {
    for (auto& part : parts) std::visit(next, part);
  } else {
    std::apply([&](auto&... part) { (next(part), ...); }, parts);
  }
}

template <class Parts>
BindingPointer bind_parts(Parts& parts, const BindingData& data) {
  auto all = std::make_unique<PartsBinding>();
  each_part(parts, [&](auto& part, int first) {
    on_columns(data.observations, first, part.columns(), [&](const Observations& own) {
      all->add(bind_emission(part, data.with(own)).release(), first);
    });
  });
  return all;
}

/// What Product and AnyEmission share.
template <class Parts>
class SideBySide {
 public:
  /// The number of hidden states.
  int states() const { return states_; }
  /// The number of columns of all parts.
  int columns() const { return columns_; }
  /// The parts, in column order.
  const Parts& parts() const { return parts_; }

  /// What a column holds.
  ColumnKind column_kind(int column) const {
    return ask_owner<ColumnKind>(column, [](const auto& part, int own) { return part.column_kind(own); });
  }

  /// For the library's routines.
  ColumnRole column_role(int column) const {
    return ask_owner<ColumnRole>(column, [](const auto& part, int own) { return role_of(part, own); });
  }

  /// Likewise.
  void move_trait(double scale, double shift) {
    each_part(parts_, [&](auto& part, int /*first*/) { move_trait_of(part, scale, shift); });
  }

  /// The mean and variance of one column in one state.
  Moments moments(int state, int column) const {
    return ask_owner<Moments>(column,
                              [&](const auto& part, int own) { return moments_of(part, state, own); });
  }

  /// log b(row | state): the sum over the parts.
  double log_density(int state, std::span<const double> row) const {
    double sum = 0;
    each_part(parts_, [&](const auto& part, int first) {
      sum += part.log_density(state, row.subspan(to_size(first), to_size(part.columns())));
    });
    return sum;
  }

  /// Draws a row.
  void sample(int state, Random& random, std::span<double> row) const {
    each_part(parts_, [&](const auto& part, int first) {
      part.sample(state, random, row.subspan(to_size(first), to_size(part.columns())));
    });
  }

  /// The parameters of each part in turn, each with its part's first column.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all;
    each_part(parts_, [&](const auto& part, int first) {
      for (const Parameter& own : parameters_of(part))
        all.push_back({own.name, own.value, first + own.column, own.range});
    });
    return all;
  }

  /// The number of parameters that a fit chooses.
  int free_parameters() const {
    int count = 0;
    each_part(parts_, [&](const auto& part, int /*first*/) { count += part.free_parameters(); });
    return count;
  }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) {
    each_part(parts_, [&](auto& part, int /*first*/) { relabel_emission(part, order); });
  }

  /// Whether any part gives the states' numbers a meaning.
  bool fixes_state_order() const {
    bool fixed = false;
    each_part(parts_,
              [&](const auto& part, int /*first*/) { fixed = fixed || detail::fixes_state_order(part); });
    return fixed;
  }

 protected:
  explicit SideBySide(Parts parts) : parts_(std::move(parts)) {
    each_part(parts_, [&](const auto& part, int first) {
      if (first > 0 && part.states() != states_) {
        fail("emission: the part at column ", first, " has ", part.states(), " states but the first has ",
             states_, "; all parts need the same states");
      }
      states_ = part.states();
      columns_ += part.columns();
    });
    if (columns_ == 0) fail("emission: it has no parts; it needs at least one");
  }

  Parts parts_;

 private:
  template <class Answer, class Ask>
  Answer ask_owner(int column, Ask ask) const {
    Answer answer{};
    each_part(parts_, [&](const auto& part, int first) {
      if (column >= first && column < first + part.columns()) answer = ask(part, column - first);
    });
    return answer;
  }

  int states_ = 0;
  int columns_ = 0;
};

}  // namespace detail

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
  /// Whether it can be fitted.
  static constexpr bool kFittable = (detail::is_fittable<E>() && ...);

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
      return detail::on_columns(
          data, std::exchange(next, next + count), count,
          [&](const Observations& own) -> Part { return Part(Part::blank(states, own)); });
    };
    return Product{blank_part(std::type_identity<E>{})...};  // braces evaluate from left to right
  }

  /// Part number I.
  template <std::size_t I>
  const auto& part() const {
    return std::get<I>(this->parts());
  }

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) {
    return detail::bind_parts(this->parts_, data);
  }
};

}  // namespace hmtree
