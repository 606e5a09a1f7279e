// States that change along branches, in continuous time.
#pragma once

#include <Eigen/Core>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/transition/any_transition.hpp"
#include "hmtree/transition/concepts.hpp"

namespace hmtree {

/// Which rates a fit keeps alike: `all` are free, each equals its reverse, or there is just one.
enum class RateTies { all, symmetric, equal };

namespace detail {
inline constexpr std::array<std::string_view, 3> kRateTies{"all", "symmetric", "equal"};

/// Branches without Eigen.
struct RateMatrix {
  int states;
  std::vector<double> entries;  ///< row-major
  RateTies ties;
};

HMTREE_ENTRY ExtensionPointer branch_structure(RateMatrix rates);
/// Null unless the extension is that of branches.
HMTREE_ENTRY const RateMatrix* rates_in(const Extension* extension);
}  // namespace detail

/// Their name in the tool and the model file.
inline std::string to_string(RateTies ties) {
  return std::string(detail::at(detail::kRateTies, static_cast<int>(ties)));
}

/// The ties of that name.
inline RateTies parse_rate_ties(std::string_view name) {
  for (std::size_t i = 0; i < detail::kRateTies.size(); ++i) {
    if (name == detail::kRateTies[i]) return static_cast<RateTies>(i);
  }
  detail::fail("unknown way to tie rates, \"", name, "\"; the ways are all, symmetric and equal");
}

/// After its birth, a child's state changes by exp(rates * its length). A node's state, which emits and
/// divides, is the one at the end of its branch.
struct Branches {
  Eigen::MatrixXd rates;          ///< (from, to), per unit of length; rows sum to 0, and a fit keeps zeros
  RateTies ties = RateTies::all;  ///< the rates that are not 0 must obey them

  /// Every rate is 1: a shape for `fit`.
  static Branches uniform(int states, RateTies ties = RateTies::all) {
    detail::checked_states(states, Eigen::Dynamic, "branches");
    Branches all{detail::constant_table(states, states, 1), ties};
    for (int s = 0; s < states; ++s) all.rates(s, s) = 1 - states;
    return all;
  }
};

/// The branches of any transition, if it has them.
template <Transition T>
std::optional<Branches> branches_of(const T& transition) {
  const detail::RateMatrix* own = detail::rates_in(detail::extension_of(transition));
  if (own == nullptr) return std::nullopt;
  Branches found{Eigen::MatrixXd(own->states, own->states), own->ties};
  for (int i = 0; const double rate : own->entries) found.rates(i / own->states, i % own->states) = rate, ++i;
  return found;
}

/// The transition T for the children's states at birth, and change along their branches. The forest needs
/// lengths: see `Forest::with_lengths`. Viterbi, k_best and entropy treat the states at birth as part of the
/// labelling. `WithBranches<AnyTransition>` converts to an AnyTransition that keeps the branches.
template <Transition T>
class WithBranches : public detail::Extensible<T> {
 public:
  /// For the library's routines.
  static constexpr bool kMayBeExtended = true;

  /// All groups of a model must have the same branches.
  WithBranches(T transition, const Branches& branches) : detail::Extensible<T>(std::move(transition)) {
    if (this->extension && detail::rates_in(this->extension.get()) == nullptr)
      detail::fail("transition: it has ", this->extension->name(), ", and cannot have branches as well");
    const Eigen::MatrixXd& rates = branches.rates;
    const int states = this->law().states();
    if (rates.rows() != states || rates.cols() != states)
      detail::fail("rates is ", rates.rows(), " x ", rates.cols(), "; it must be ", states, " x ", states);
    detail::RateMatrix own{states, {}, branches.ties};
    for (int i = 0; i < states * states; ++i) own.entries.push_back(rates(i / states, i % states));
    this->extension = detail::branch_structure(std::move(own));
  }

  /// From a run-time transition, with its branches or else uniform ones.
  explicit WithBranches(const AnyTransition& any) requires std::derived_from<T, AnyTransition>
      : WithBranches(T(any), branches_of(any).value_or(Branches::uniform(any.states()))) {}

  /// Its rates and their ties.
  Branches branches() const { return branches_of(*this).value_or(Branches()); }
};

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/transition/branches_impl.hpp"
#endif
