// Pack: one machine vector of doubles. Each function here takes a Pack or a plain double, so a formula
// written once serves a batch of families and a lone one.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "hmtree/support/constants.hpp"

// Code that depends on the instruction set lies in a namespace of that name, so that the linker never takes
// one source file's copy for another's.
#if defined(__AVX512F__)
#define HMTREE_ISA avx512
#define HMTREE_LANES 8
#elif defined(__AVX2__) && defined(__FMA__)
#define HMTREE_ISA avx2
#define HMTREE_LANES 4
#elif defined(__AVX__)
#define HMTREE_ISA avx
#define HMTREE_LANES 4
#elif defined(__SSE2__)
#define HMTREE_ISA sse2
#define HMTREE_LANES 2
#elif defined(__ARM_NEON)
#define HMTREE_ISA neon
#define HMTREE_LANES 2
#else
#define HMTREE_ISA portable
#define HMTREE_LANES 2
#endif

#define HMTREE_QUOTE(name) #name
#define HMTREE_NAME_OF(macro) HMTREE_QUOTE(macro)

namespace hmtree::detail {
inline namespace HMTREE_ISA {

inline constexpr const char* kInstructionSet = HMTREE_NAME_OF(HMTREE_ISA);
inline constexpr int kLanes = HMTREE_LANES;

using Pack [[gnu::vector_size(8 * kLanes)]] = double;
using PackBits [[gnu::vector_size(8 * kLanes)]] = std::uint64_t;

template <class T>
inline constexpr int kWidth = sizeof(T) / sizeof(double);

inline std::uint64_t to_bits(double x) { return std::bit_cast<std::uint64_t>(x); }
inline PackBits to_bits(Pack x) { return std::bit_cast<PackBits>(x); }
inline double from_bits(std::uint64_t bits) { return std::bit_cast<double>(bits); }
inline Pack from_bits(PackBits bits) { return std::bit_cast<Pack>(bits); }

template <class T>
inline T splat(double x) {
  return x - T{};
}

// Unlike memcpy, access through this type tells the compiler that only doubles are touched.
using UnalignedPack [[gnu::vector_size(8 * kLanes), gnu::aligned(8)]] = double;

template <class T>
inline T load(const double* from) {
  if constexpr (kWidth<T> == 1) {
    return *from;
  } else if constexpr (kWidth<T> == kLanes) {
    return *reinterpret_cast<const UnalignedPack*>(from);
  } else {
    return {load<Pack>(from), load<Pack>(from + kLanes)};
  }
}

inline void store(double* to, double x) { *to = x; }
inline void store(double* to, Pack x) { *reinterpret_cast<UnalignedPack*>(to) = x; }

inline double lane(double x, int /*index*/) { return x; }
inline double lane(Pack x, int index) { return x[index]; }

/// A Pack or double whose lane i is value_of(i).
template <class T, class F>
inline T from_lanes(F value_of) {
  if constexpr (kWidth<T> == 1) {
    return value_of(0);
  } else if constexpr (kWidth<T> > kLanes) {
    return {from_lanes<Pack>(value_of), from_lanes<Pack>([&](int i) { return value_of(kLanes + i); })};
  } else {
    return [&]<int... I>(std::integer_sequence<int, I...>) { return Pack{value_of(I)...}; }
    (std::make_integer_sequence<int, kLanes>{});
  }
}

/// The larger of the two; `b` if either is NaN.
template <class T>
inline T larger(T a, T b) {
  return a > b ? a : b;
}

// Where one of them is a constant, GCC makes a comparison and a blend of that.
#if defined(__AVX__) && HMTREE_LANES == 4
inline Pack larger(Pack a, Pack b) { return __builtin_ia32_maxpd256(a, b); }
#elif defined(__SSE2__) && HMTREE_LANES == 2
inline Pack larger(Pack a, Pack b) { return __builtin_ia32_maxpd(a, b); }
#endif

/// `x`, for several products. Tuned for AMD, GCC would otherwise load it again for each.
inline auto in_register(auto x) {
#if defined(__FMA__) && HMTREE_LANES == 4
  if constexpr (std::is_same_v<decltype(x), Pack>) asm("" : "+x"(x));
#endif
  return x;
}

/// sum + a b. Either factor may be a double.
inline auto plus_product(auto sum, auto a, auto b) { return sum + a * b; }

// Tuned for AMD, GCC would leave a chain of these unfused, though several chains are in flight.
#if defined(__FMA__) && HMTREE_LANES == 4
inline Pack plus_product(Pack sum, auto a, auto b) {
  return __builtin_ia32_vfmaddpd256(a - Pack{}, b - Pack{}, sum);
}
#endif

/// `value` where `x` is a number, and 0 where it is NaN.
template <class T>
inline T unless_missing(T x, T value) {
  return x == x ? value : T{};  // NOLINT(misc-redundant-expression)
}

/// Combines all lanes into one, by halves: `combine` works on whole packs.
template <int Half = kLanes / 2>
inline double fold_lanes(Pack x, auto combine) {
  x = combine(
      x, [&]<int... I>(std::integer_sequence<int, I...>) {
        return __builtin_shufflevector(x, x, (I ^ Half)...);
      }(std::make_integer_sequence<int, kLanes>{}));
  if constexpr (Half > 1) return fold_lanes<Half / 2>(x, combine);
  return x[0];
}

inline double lane_sum(double x) { return x; }
inline double lane_sum(Pack x) {
  return fold_lanes(x, [](Pack a, Pack b) { return a + b; });
}

/// While it lives, this thread treats denormal numbers as 0: x86 is a hundred times slower on them.
class FlushDenormals {
#if defined(__SSE2__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushResults | kFlushOperands); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned kFlushResults = 0x8000;
  static constexpr unsigned kFlushOperands = 0x0040;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace HMTREE_ISA
}  // namespace hmtree::detail
