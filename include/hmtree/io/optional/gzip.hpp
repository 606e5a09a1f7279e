// Decompresses gzip with zlib.
#pragma once

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "hmtree/io/optional/expansion.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

/// A file may be several gzip streams end to end, as bgzip and `cat` leave it.
inline std::string gunzip(std::string_view bytes, const std::string& file) {
  constexpr int kGzipOnly = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipOnly) != Z_OK) fail(file, ": cannot start to decompress the file");
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> cleanup(&stream, inflateEnd);

  std::string text;
  std::string block(1 << 16, '\0');
  for (std::size_t at = 0;;) {
    const auto offered = static_cast<uInt>(std::min(bytes.size() - at, block.size()));
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data() + at));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) fail(file, ": the gzip data ends early; the file is cut off");
    if (status != Z_OK && status != Z_STREAM_END) {
      fail(file, ": the gzip data is damaged: ", stream.msg != nullptr ? stream.msg : "it cannot be read");
    }
    at += offered - stream.avail_in;
    text.append(block, 0, block.size() - stream.avail_out);
    refuse_expansion(at, text.size(), file);
    if (status != Z_STREAM_END) continue;
    if (bytes.find_first_not_of('\0', at) == std::string_view::npos) return text;
    inflateReset(&stream);
  }
}

}  // namespace hmtree::detail::io
