// An exception as numbers and text, so that another process can throw the same kind.
#pragma once

#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <tuple>

#include "hmtree/inference/impossible_data.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// A class of the user's own travels as its nearest base among the kinds, and failing that as the last.
class PortableError {
 public:
  struct Numbers {
    int kind = 0;
    int node = 0;
    int column = 0;
    int tree = 0;
    int problem_length = 0;
  };

  PortableError() = default;

  explicit PortableError(const std::exception_ptr& error) {
    numbers.kind = kKinds - 1;
    try {
      std::rethrow_exception(error);
    } catch (const std::exception& caught) {
      message = caught.what();
      describe(caught);
    } catch (...) {
      message = "an exception of unknown type";
    }
  }

  /// Whether it is one of the library's, which a fit may take for a bad step and go on from.
  bool is_error() const { return numbers.kind <= 2; }

  /// With the prefix before its message.
  template <int kKind = 0>
  [[noreturn]] void raise(const std::string& prefix) const {
    if constexpr (kKind + 1 < kKinds) {
      if (numbers.kind > kKind) raise<kKind + 1>(prefix);
    }
    using Kind = std::tuple_element_t<kKind, Kinds>;
    if constexpr (std::is_same_v<Kind, ImpossibleData>) {
      throw reworded(ImpossibleData(numbers.tree, numbers.node), prefix);
    } else if constexpr (std::is_same_v<Kind, NodeError>) {
      const std::string problem = message.substr(message.size() - to_size(numbers.problem_length));
      throw reworded(NodeError(numbers.node, problem, numbers.column), prefix);
    } else if constexpr (std::is_same_v<Kind, std::bad_alloc>) {
      throw Kind();
    } else {
      throw Kind(prefix + message);
    }
  }

  Numbers numbers;
  std::string message;

 private:
  /// Each comes before its bases.
  using Kinds = std::tuple<ImpossibleData, NodeError, Error, std::bad_alloc, std::invalid_argument,
                           std::domain_error, std::length_error, std::out_of_range, std::logic_error,
                           std::range_error, std::overflow_error, std::underflow_error, std::runtime_error>;
  static constexpr int kKinds = std::tuple_size_v<Kinds>;

  template <int kKind = 0>
  void describe(const std::exception& error) {
    if constexpr (kKind < kKinds) {
      const auto* own = dynamic_cast<const std::tuple_element_t<kKind, Kinds>*>(&error);
      if (own == nullptr) return describe<kKind + 1>(error);
      numbers.kind = kKind;
      if constexpr (requires { own->tree(); }) numbers.tree = own->tree();
      if constexpr (requires { own->node(); }) {
        numbers = {kKind, own->node(), own->column(), numbers.tree, count_of(own->problem())};
      }
    }
  }

  template <class Kind>
  Kind reworded(Kind error, const std::string& prefix) const {
    static_cast<Error&>(error) = Error(prefix + message);
    return error;
  }
};

}  // namespace hmtree::detail
