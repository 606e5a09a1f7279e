// The library's exceptions.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#include "hmtree/support/text.hpp"

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "hmtree needs NaN (missing) and -inf (impossible): compile without -ffast-math and -ffinite-math-only"
#endif

namespace hmtree {

/// Bad input. The message names the place, the value and the rule.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_error(std::initializer_list<Word> words) {
  throw Error(join(words));
}

/// Throws an Error whose message is the parts, as `concat` spells them.
template <class... Parts>
[[noreturn, gnu::always_inline]] inline void fail(const Parts&... parts) {
  throw_error({Word(parts)...});
}

}  // namespace detail

/// Bad input at one node. Callers who know the nodes by other names can reword it from its parts.
class NodeError : public Error {
 public:
  /// `column` is that of the observations, or -1 when no single column is at fault.
  NodeError(int node, const std::string& problem, int column = -1)
      : Error(detail::concat("node ", node, ": ", problem)),
        node_(node),
        column_(column),
        problem_length_(problem.size()) {}

  /// The node at fault.
  int node() const { return node_; }
  /// The column of the observations at fault, or -1.
  int column() const { return column_; }
  /// The message without the node.
  std::string problem() const {
    const std::string_view message = what();
    return std::string(message.substr(message.size() - std::min(problem_length_, message.size())));
  }

 private:
  int node_;
  int column_;
  std::size_t problem_length_;
};

}  // namespace hmtree
