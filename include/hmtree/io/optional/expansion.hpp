// How far compressed data may expand.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// Tables pack some tens of times, and a file made to fill the memory a thousand times.
inline void refuse_expansion(std::uint64_t packed, std::uint64_t expanded, std::string_view file) {
  constexpr std::uint64_t kMebibyte = 1 << 20;
  if (expanded <= std::min(64 * kMebibyte + 200 * packed, 2048 * kMebibyte)) return;
  fail(file, ": the file expands past the limit, which is 64 MiB and 200 times its size, or 2 GiB in all; ",
       "if you trust it, decompress it or save it as CSV first");
}

}  // namespace hmtree::detail::io
