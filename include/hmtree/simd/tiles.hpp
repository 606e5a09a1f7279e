// How per-state values of many nodes lie in memory.
//
// Nodes sit at numbered positions. A tile is kTile consecutive positions; it holds their values for
// state 0, then for state 1, and so on. One load therefore fetches one state of a whole vector of positions,
// whatever its width.
#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <vector>

#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// A cache line of doubles, and the widest vector.
inline constexpr int kTile = 8;

/// Where state 0 of a position lies. State s lies s * kTile further on.
inline std::ptrdiff_t tile_offset(int position, int states) {
  const int in_tile = position & (kTile - 1);
  return static_cast<std::ptrdiff_t>(position - in_tile) * states + in_tile;
}

/// Positions [begin, end) that are processed together. Both are multiples of kTile.
struct BlockRange {
  int index = 0;
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
};

/// The order in which the passes visit nodes.
struct NodeOrder {
  std::span<const int> node_at;  ///< by position; -1 where no observation belongs
  int blocks = 0;
};

/// Aligns to a cache line, and leaves new elements unset unless given a value.
template <class T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  CacheAligned() = default;
  template <class U>
  explicit CacheAligned(const CacheAligned<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kLine); }
  void construct(T* /*element*/) {}
  void construct(T* element, const T& value) { *element = value; }
  bool operator==(const CacheAligned&) const = default;
};

using Buffer = std::vector<double, CacheAligned<double>>;

}  // namespace hmtree::detail
