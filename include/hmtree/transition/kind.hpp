// The built-in kinds of transition, by name.
#pragma once

#include <array>
#include <string_view>

#include "hmtree/support/error.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree {

/// How siblings depend on their parent and on each other. Each has a class of the same name.
enum class TransitionKind { coupled, symmetric, independent, per_arity, mixture, faithful };

namespace detail {
inline constexpr std::array<std::string_view, 6> kKindNames{"coupled",   "symmetric", "independent",
                                                            "per_arity", "mixture",   "faithful"};

/// Whether its law has the form of a mixture, and so takes any number of children.
constexpr bool is_factored(TransitionKind kind) {
  return kind == TransitionKind::independent || kind == TransitionKind::mixture ||
         kind == TransitionKind::faithful;
}
}  // namespace detail

/// The kind's name in the tool and the model file.
inline std::string to_string(TransitionKind kind) {
  return std::string(detail::at(detail::kKindNames, static_cast<int>(kind)));
}

/// The kind of that name.
inline TransitionKind parse_transition_kind(std::string_view name) {
  for (std::size_t i = 0; i < detail::kKindNames.size(); ++i) {
    if (name == detail::kKindNames[i]) return static_cast<TransitionKind>(i);
  }
  detail::fail("unknown transition kind \"", name,
               "\"; the kinds are coupled, symmetric, independent, per_arity, mixture and faithful");
}

}  // namespace hmtree
