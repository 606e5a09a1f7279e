// A graded hidden trait beside the states.
#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "hmtree/transition/any_transition.hpp"
#include "hmtree/transition/concepts.hpp"

namespace hmtree {

/// Rouwenhorst's chain. A cell has `levels` - 1 switches, and its level is how many are on. At a root each is
/// on with probability 1/2. A division keeps each with probability (1 + persistence) / 2, and all the
/// children share the result. With many levels the trait tends to a Gaussian autoregression.
struct Trait {
  int levels = 15;           ///< at least 2; times the states, at most kMaxStates
  double persistence = 0.5;  ///< the trait's correlation between mother and daughter

  /// The trait u at a level. It has mean 0 and variance 1.
  double value(int level) const { return (2 * level + 1 - levels) / std::sqrt(levels - 1); }
};

namespace detail {
HMTREE_ENTRY ExtensionPointer trait_structure(const Trait& trait);
HMTREE_ENTRY std::optional<Trait> trait_in(const Extension* extension);
}  // namespace detail

/// The transition T for the states, and a trait that is independent of them. An emission feels the trait
/// through its loadings: see `loaded`. Viterbi, k_best and entropy treat the levels as part of the labelling.
/// `WithTrait<AnyTransition>` converts to an AnyTransition that keeps the trait.
template <Transition T>
class WithTrait : public detail::Extensible<T> {
 public:
  /// For the library's routines.
  static constexpr bool kMayBeExtended = true;

  /// All groups of a model must have the same trait.
  WithTrait(T transition, const Trait& trait) : detail::Extensible<T>(std::move(transition)) {
    if (this->extension && !detail::trait_in(this->extension.get()))
      detail::fail("transition: it has ", this->extension->name(), ", and cannot have a trait as well");
    this->extension = detail::trait_structure(trait);
  }

  /// From a run-time transition, with its trait or else the default one.
  explicit WithTrait(const AnyTransition& any) requires std::derived_from<T, AnyTransition>
      : WithTrait(T(any), detail::trait_in(any.extension.get()).value_or(Trait())) {}

  /// Its levels and persistence.
  Trait trait() const { return detail::trait_in(this->extension.get()).value_or(Trait()); }
};

/// The trait of any transition, if it has one.
template <Transition T>
std::optional<Trait> trait_of(const T& transition) {
  return detail::trait_in(detail::extension_of(transition));
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/transition/trait_impl.hpp"
#endif
