// Takes files out of a zip archive in memory, with zlib's minizip.
#pragma once

#include <minizip/unzip.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "hmtree/io/core/words.hpp"
#include "hmtree/io/optional/expansion.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail::io {

class Zip {
 public:
  /// Keeps a view of `bytes`. What is taken out may expand as far as a file of `packed` bytes may.
  Zip(std::string_view bytes, std::size_t packed, const std::string& file)
      : bytes_(bytes), packed_(packed), file_(file) {
    zlib_filefunc64_def memory{};
    memory.opaque = this;
    memory.zopen64_file = [](void* zip, const void*, int) { return zip; };
    memory.zread_file = [](void* zip, void*, void* to, uLong size) { return self(zip).read(to, size); };
    memory.ztell64_file = [](void* zip, void*) -> ZPOS64_T { return self(zip).at_; };
    memory.zseek64_file = [](void* zip, void*, ZPOS64_T by, int from) { return self(zip).seek(by, from); };
    memory.zclose_file = memory.zerror_file = [](void*, void*) { return 0; };
    archive_.reset(unzOpen2_64(file.c_str(), &memory));
    if (!archive_) fail(file, ": the spreadsheet or zip archive is damaged or cut off");
  }

  Zip(const Zip&) = delete;  // The archive refers to this object.
  Zip& operator=(const Zip&) = delete;

  /// Counts `size` more bytes against the limit.
  void spend(std::uint64_t size) {
    refuse_expansion(packed_, size, file_);  // Alone too, since the sum could wrap.
    refuse_expansion(packed_, spent_ += size, file_);
  }

  /// The content of the file at `path`, if there is one.
  std::optional<std::string> extract(const std::string& path) {
    constexpr int kIgnoreCase = 2;
    void* const archive = archive_.get();
    if (unzLocateFile(archive, path.c_str(), kIgnoreCase) != UNZ_OK) return std::nullopt;
    unz_file_info64 entry{};
    unzGetCurrentFileInfo64(archive, &entry, nullptr, 0, nullptr, 0, nullptr, 0);
    spend(entry.uncompressed_size);

    std::string content(entry.uncompressed_size, '\0');
    const bool is_read = unzOpenCurrentFile(archive) == UNZ_OK &&
                         unzReadCurrentFile(archive, content.data(), static_cast<unsigned>(content.size())) ==
                             static_cast<int>(content.size());
    // Closing compares the checksum.
    if (unzCloseCurrentFile(archive) != UNZ_OK || !is_read) {
      fail(file_, ": its part ", shown(path), " is damaged");
    }
    return content;
  }

 private:
  static Zip& self(void* zip) { return *static_cast<Zip*>(zip); }

  uLong read(void* to, uLong size) {
    const std::size_t count = bytes_.copy(static_cast<char*>(to), size, at_);
    at_ += count;
    return count;
  }

  long seek(std::uint64_t by, int from) {
    const std::size_t base = from == ZLIB_FILEFUNC_SEEK_SET   ? 0
                             : from == ZLIB_FILEFUNC_SEEK_CUR ? at_
                                                              : bytes_.size();
    if (base + by > bytes_.size()) return -1;
    at_ = base + by;
    return 0;
  }

  std::string_view bytes_;
  std::size_t at_ = 0;
  std::size_t packed_;
  std::uint64_t spent_ = 0;
  std::string file_;
  std::unique_ptr<void, decltype(&unzClose)> archive_{nullptr, unzClose};
};

}  // namespace hmtree::detail::io
