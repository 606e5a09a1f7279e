// A product of emissions, composed at run time.
#pragma once

#include <utility>
#include <variant>
#include <vector>

#include "hmtree/emission/censored.hpp"
#include "hmtree/emission/erased_emission.hpp"
#include "hmtree/emission/families.hpp"
#include "hmtree/emission/product.hpp"

namespace hmtree {
namespace detail {

/// Programs visit these alternatives and count on their order, so the list never changes. The last holds
/// every other emission.
using AnyPart =
    std::variant<Gaussian<>, Lognormal<>, Gamma<>, Censored<Gaussian<>>, Censored<Lognormal<>>,
                 Censored<Gamma<>>, Poisson<>, NegativeBinomial<>, Bernoulli<>, Categorical<>,
                 MultivariateGaussian<>, MultivariateGaussian<Eigen::Dynamic, Covariance::diagonal>,
                 KnownStates<>, ErasedEmission>;

template <class E, class... Alternatives>
const E* part_if(const std::variant<Alternatives...>& part) {
  if constexpr ((std::is_same_v<E, Alternatives> || ...)) {
    return std::get_if<E>(&part);
  } else {
    const auto* other = std::get_if<ErasedEmission>(&part);
    return other == nullptr ? nullptr : other->template get_if<E>();
  }
}

template <class E>
void append_parts(std::vector<AnyPart>& parts, const E& emission) {
  if constexpr (requires { emission.parts(); }) {
    each_part(emission.parts(), [&](const auto& part, int /*first*/) { append_parts(parts, part); });
  } else if constexpr (requires { emission.with_dynamic_states(); }) {
    parts.emplace_back(emission.with_dynamic_states());
  } else {
    parts.emplace_back(std::in_place_type<ErasedEmission>, emission);
  }
}

}  // namespace detail

/// Like a Product, but its parts are chosen at run time, as model files and the tool need. It has no `blank`,
/// since the type does not tell the families.
class AnyEmission : public detail::SideBySide<std::vector<detail::AnyPart>> {
 public:
  /// A std::variant of the families of model format 1, with a run-time state count, and of `Other`.
  using Part = detail::AnyPart;
  /// Holds any other emission, and has its common members.
  using Other = detail::ErasedEmission;
  /// The state count is set at run time.
  static constexpr int kStates = Eigen::Dynamic;
  /// So is the number of columns.
  static constexpr int kColumns = Eigen::Dynamic;

  /// At least one part, all with the same number of states.
  explicit AnyEmission(std::vector<Part> parts) : SideBySide(std::move(parts)) {}

  /// For the library's routines.
  detail::BindingPointer bind(const detail::BindingData& data) { return bind_(parts_, data); }

  /// A part if it is an E, such as `StudentT<>`, and else null.
  template <class E>
  const E* part_if(std::size_t index) const {
    return detail::part_if<E>(parts().at(index));
  }

 private:
  /// Through a pointer, so that only a source file that makes an AnyEmission compiles every family's loops.
  decltype(&detail::bind_parts<std::vector<Part>>) bind_ = detail::bind_parts<std::vector<Part>>;
};

/// Any emission, or a Product of them, as an AnyEmission with the same columns.
template <Emission E>
AnyEmission to_any_emission(const E& emission) {
  std::vector<AnyEmission::Part> parts;
  detail::append_parts(parts, emission);
  return AnyEmission(std::move(parts));
}

}  // namespace hmtree
