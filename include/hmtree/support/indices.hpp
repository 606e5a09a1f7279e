// The library counts in int, and the standard containers in size_t.
#pragma once

#include <cstddef>
#include <vector>

namespace hmtree::detail {

/// An element by an int index.
template <class Container>
inline decltype(auto) at(Container&& container, std::ptrdiff_t index) {
  return container[static_cast<std::size_t>(index)];
}

template <class Container>
inline int count_of(const Container& container) {
  return static_cast<int>(std::size(container));
}

/// A size for the standard containers.
inline std::size_t to_size(std::ptrdiff_t count) { return static_cast<std::size_t>(count); }

}  // namespace hmtree::detail
