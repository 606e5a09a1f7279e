// The vector loops that give a family's log-likelihoods and their derivatives, each point at its own shift.
#pragma once

#include <string_view>

#include "hmtree/emission/distribution.hpp"
#include "hmtree/math/expansion_sums.hpp"

namespace hmtree::detail {

/// `formula` points to what `density_expansions` gave, or for the other two `tail_expansions`.
struct ExpansionLoops {
  void (*density)(const void* formula, Points points, Terms out) = nullptr;
  void (*survival)(const void* formula, Points points, Terms out) = nullptr;
  /// The integral over a > 0 of e^(-rate a) f(x + a); null if it has no closed form.
  void (*discounted)(const void* formula, double rate, Points points, Terms out) = nullptr;
};

inline namespace HMTREE_ISA {

/// Stores terms_at(x, y, shift). A continuous law is not shifted: its values are shifted back.
template <class D>
[[gnu::always_inline]] inline void expand_points(Points points, Terms out, auto terms_at) {
  for (int i = 0; i < points.count; i += kLanes) {
    const auto lanes = [&](const double* all) { return load_padded(all + i, points.count - i, all[i]); };
    Pack x = lanes(points.x);
    Pack y = lanes(points.y);
    Pack shift{};
    if (points.shift != nullptr) {
      shift = lanes(points.shift);
      y -= shift;
      if constexpr (ContinuousFamily<D>) x = D::kLogScale ? x * exp_of(-shift) : y;
    }
    store_terms(&out.of(i), terms_at(x, y, shift), out.count);
  }
}

template <class D>
void expand_densities(const void* formula, Points points, Terms out) {
  const auto& density = *static_cast<const decltype(D().density_expansions())*>(formula);
  expand_points<D>(points, out, [&](Pack x, Pack y, Pack shift) {
    if constexpr (OnLogScale<D>) {
      return density(x, y) + -shift;
    } else {
      return density(x, ContinuousFamily<D> ? y : shift);
    }
  });
}

template <class D>
void expand_survivals(const void* formula, Points points, Terms out) {
  const auto& tail = *static_cast<const decltype(D().tail_expansions())*>(formula);
  expand_points<D>(points, out, [&](Pack x, Pack y, Pack /*shift*/) { return tail.survival(x, y); });
}

template <class D>
void expand_discounted(const void* formula, double rate, Points points, Terms out) {
  const auto& tail = *static_cast<const decltype(D().tail_expansions())*>(formula);
  expand_points<D>(points, out, [&](Pack x, Pack /*y*/, Pack shift) {
    return tail.discounted(x, D::kLogScale ? rate * exp_of(shift) : splat<Pack>(rate));
  });
}

/// For the instruction set of this source file.
template <class D>
ExpansionLoops own_expansion_loops() {
  ExpansionLoops loops{expand_densities<D>};
  if constexpr (CensorableDistribution<D>) loops.survival = expand_survivals<D>;
  if constexpr (requires { D().tail_expansions().discounted(0.0, 0.0); })
    loops.discounted = expand_discounted<D>;
  return loops;
}

}  // namespace HMTREE_ISA

#ifdef HMTREE_COMPILED
ExpansionLoops fastest_expansion_loops(std::string_view family);
#endif

template <class D>
ExpansionLoops expansion_loops() {
#ifdef HMTREE_COMPILED
  static const ExpansionLoops kFastest = fastest_expansion_loops(D::kName);
  return kFastest;
#else
  return own_expansion_loops<D>();
#endif
}

/// The log-densities of a law, as an Expansion.
template <class D>
auto density_expansion(const D& law) {
  return [formula = law.density_expansions(), loop = expansion_loops<D>().density](Points points, Terms out) {
    loop(&formula, points, out);
  };
}

}  // namespace hmtree::detail
