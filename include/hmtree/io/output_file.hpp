// Writes a file so that a failure never leaves half of one.
#pragma once

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <locale>
#include <ostream>
#include <random>
#include <string>
#include <system_error>

#include "hmtree/support/error.hpp"

namespace hmtree {
namespace detail::io {

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path,
                                       std::error_code cause = {errno, std::generic_category()}) {
  fail(path.string(), ": cannot write the file: ", cause ? cause.message() : "the write failed");
}

/// Whether `path` names an open file descriptor, as /dev/stdout does once its link is followed.
inline bool is_descriptor(const std::filesystem::path& path) {
  const std::filesystem::path folder = path.parent_path();
  return folder == "/dev/fd" || (folder.filename() == "fd" && folder.generic_string().starts_with("/proc/"));
}

/// Where `path` leads through any symbolic links, whether or not a file is there yet. Stops at a descriptor.
inline std::filesystem::path follow_links(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  constexpr int kMostLinks = 40;
  std::error_code failure;
  fs::path target = fs::absolute(path, failure);
  for (int links = 0; links < kMostLinks; ++links) {
    const fs::path folder = fs::canonical(target.parent_path(), failure);
    if (failure) fail_to_write(path, failure);
    target = folder / target.filename();
    if (is_descriptor(target) || !fs::is_symlink(target, failure)) return target;
    target = folder / fs::read_symlink(target, failure);
  }
  fail_to_write(path, std::make_error_code(std::errc::too_many_symbolic_link_levels));
}

/// A new empty file, which is removed again unless it has been renamed.
class ScratchFile {
 public:
  /// Messages name `purpose`, the path that the caller asked for.
  ScratchFile(const std::filesystem::path& folder, const std::filesystem::path& purpose) {
    std::random_device random;
    path_ = folder / concat(".hmtree-", random(), random(), ".tmp");
    std::FILE* const file = std::fopen(path_.string().c_str(), "wx");  // Fails rather than reuse a file.
    if (file == nullptr) fail_to_write(purpose);
    std::fclose(file);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Runs `write` on `buffer` in the classic locale, and flushes. Messages name `purpose`.
inline void write_through(std::streambuf* buffer, const std::filesystem::path& purpose,
                          const std::function<void(std::ostream&)>& write) {
  std::ostream stream(nullptr);
  stream.imbue(std::locale::classic());
  stream.rdbuf(buffer);
  errno = 0;
  try {
    write(stream);
  } catch (const Error&) {
    if (stream) throw;  // Otherwise the writer saw the stream fail, and the file's name says more.
  }
  if (!stream.flush()) fail_to_write(purpose);
}

/// Appends, so as not to erase what the file behind a descriptor already holds. Messages name `purpose`.
inline void append_to(const std::filesystem::path& path, const std::filesystem::path& purpose,
                      const std::function<void(std::ostream&)>& write) {
  std::filebuf file;
  file.pubimbue(std::locale::classic());
  if (file.open(path, std::ios::binary | std::ios::app) == nullptr) fail_to_write(purpose);
  write_through(&file, purpose, write);
  if (file.close() == nullptr) fail_to_write(purpose);
}

/// Opening standard output again would give it a second position, and the two would overwrite each other.
inline void write_in_place(const std::filesystem::path& target, const std::filesystem::path& purpose,
                           const std::function<void(std::ostream&)>& write) {
  std::error_code ignored;
  const bool is_own = target.parent_path() == std::filesystem::canonical("/dev/fd", ignored);
  if (is_own && target.filename() == "1") return write_through(std::cout.rdbuf(), purpose, write);
  if (is_own && target.filename() == "2") return write_through(std::cerr.rdbuf(), purpose, write);
  append_to(target, purpose, write);
}

}  // namespace detail::io

/// The file that `write_file(path, ...)` would replace, through any links. Throws if its folder is missing.
inline std::filesystem::path destination_of(const std::filesystem::path& path) {
  return detail::io::follow_links(path);
}

/// Creates or replaces the file at `path` with what `write` puts in the stream.
///
/// An old file stays as it was until the new one is complete, and lends it its permissions. A failed write is
/// an Error. Symbolic links are followed and kept. Devices and pipes are written in place.
inline void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
  namespace fs = std::filesystem;
  if (path.empty()) detail::fail("cannot write a file whose name is empty");
  const fs::path target = detail::io::follow_links(path);
  std::error_code failure;
  const fs::file_status old = fs::status(target, failure);
  if (detail::io::is_descriptor(target) || (fs::exists(old) && !fs::is_regular_file(old))) {
    return detail::io::write_in_place(target, path, write);
  }

  // Renaming would replace even a file that is protected from writing.
  if (fs::exists(old) && !std::ofstream(target, std::ios::app)) detail::io::fail_to_write(path);
  const detail::io::ScratchFile scratch(target.parent_path(), path);
  if (fs::exists(old)) {
    fs::permissions(scratch.path(), old.permissions(), failure);  // Not every disk has them.
  }
  detail::io::append_to(scratch.path(), path, write);
  fs::rename(scratch.path(), target, failure);
  if (failure) detail::io::fail_to_write(path, failure);
}

}  // namespace hmtree
