// A product of the library's families, composed at run time.
#pragma once

#include <utility>
#include <variant>
#include <vector>

#include "hmtree/emission/bernoulli.hpp"
#include "hmtree/emission/categorical.hpp"
#include "hmtree/emission/censored.hpp"
#include "hmtree/emission/gamma.hpp"
#include "hmtree/emission/gaussian.hpp"
#include "hmtree/emission/known_states.hpp"
#include "hmtree/emission/lognormal.hpp"
#include "hmtree/emission/multivariate_gaussian.hpp"
#include "hmtree/emission/negative_binomial.hpp"
#include "hmtree/emission/poisson.hpp"
#include "hmtree/emission/product.hpp"

namespace hmtree {
namespace detail {

using AnyPart = std::variant<Gaussian<>, Lognormal<>, Gamma<>, Censored<Gaussian<>>, Censored<Lognormal<>>,
                             Censored<Gamma<>>, Poisson<>, NegativeBinomial<>, Bernoulli<>, Categorical<>,
                             MultivariateGaussian<>,
                             MultivariateGaussian<Eigen::Dynamic, Covariance::diagonal>, KnownStates<>>;

/// The same emission with a run-time state count.
template <template <int> class Family, int N>
Family<Eigen::Dynamic> with_dynamic_states(const Family<N>& emission) {
  if constexpr (std::is_same_v<Family<N>, KnownStates<N>>) {
    return KnownStates<>(emission.states());
  } else if constexpr (std::is_same_v<Family<N>, Categorical<N>>) {
    return Categorical<>(emission.probabilities());
  } else {
    std::vector<typename Family<N>::DistributionType> distributions(to_size(emission.states()));
    for (int state = 0; state < emission.states(); ++state) at(distributions, state) = emission[state];
    return Family<Eigen::Dynamic>(PerState<typename Family<N>::DistributionType>(std::move(distributions)));
  }
}

template <class E>
auto with_dynamic_states(const Censored<E>& emission) {
  return Censored(with_dynamic_states(emission.uncensored()));
}

template <int N, Covariance Form>
MultivariateGaussian<Eigen::Dynamic, Form> with_dynamic_states(
    const MultivariateGaussian<N, Form>& emission) {
  return {emission.mean(), emission.covariance()};
}

template <class E>
void append_parts(std::vector<AnyPart>& parts, const E& emission) {
  if constexpr (requires { emission.parts(); }) {
    each_part(emission.parts(), [&](const auto& part, int /*first*/) { append_parts(parts, part); });
  } else {
    auto part = with_dynamic_states(emission);
    parts.emplace_back(std::in_place_type<decltype(part)>, std::move(part));
  }
}

}  // namespace detail

/// Like a Product, but its parts are chosen at run time, as model files and the tool need. It has no `blank`,
/// since the type does not tell the families.
class AnyEmission : public detail::SideBySide<std::vector<detail::AnyPart>> {
 public:
  /// A std::variant of every family that a model file can hold, with a run-time state count.
  using Part = detail::AnyPart;
  /// The state count is set at run time.
  static constexpr int kStates = Eigen::Dynamic;
  /// So is the number of columns.
  static constexpr int kColumns = Eigen::Dynamic;

  /// At least one part, all with the same number of states.
  explicit AnyEmission(std::vector<Part> parts) : SideBySide(std::move(parts)) {}
};

/// Any of the library's families, or a Product of them, as an AnyEmission with the same columns.
template <Emission E>
AnyEmission to_any_emission(const E& emission) {
  std::vector<AnyEmission::Part> parts;
  detail::append_parts(parts, emission);
  return AnyEmission(std::move(parts));
}

namespace detail {

template <>
struct BoundOf<AnyEmission> {
  using type = BoundSideBySide<AnyEmission>;
};

}  // namespace detail
}  // namespace hmtree
