// Reads a file as UTF-8 text with plain line ends, and refuses what is not text.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "hmtree/io/core/encoding.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/support/error.hpp"

namespace hmtree::detail {
namespace io {

inline constexpr std::string_view kGzipSignature = "\x1F\x8B";
inline constexpr std::string_view kZipSignature = "PK\x03\x04";

/// Refuses, by name, the binary formats that people take for tables.
inline void refuse_known_binary(std::string_view bytes, std::string_view file) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kSignatures = {{
      {kZipSignature, "a spreadsheet or a zip archive"},
      {"\xD0\xCF\x11\xE0", "an Excel spreadsheet (.xls); save it as .xlsx or CSV"},
      {kGzipSignature, "compressed with gzip; decompress it first"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd; decompress it first"},
      {"\xFD\x37zXZ", "compressed with xz; decompress it first"},
      {"\x89HDF",
       "HDF5; export CSV from the tracker, or in Python, "
       "pandas.DataFrame(h5py.File(FILE)[TABLE][:]).to_csv(\"cells.csv\")"},
      {"PAR1\x15", "Parquet; export the table as CSV"},
      {"MATLAB 5.0 MAT-file", "a MATLAB file; export the table as CSV"},
      {"%PDF-", "a PDF document"},
  }};
  for (const auto& [signature, kind] : kSignatures) {
    if (bytes.starts_with(signature)) fail(file, ": the file is binary, not text: it is ", kind);
  }
}

inline void refuse_control_characters(std::string_view text, std::string_view file) {
  const auto at = static_cast<std::size_t>(std::find_if(text.begin(), text.end(), is_control) - text.begin());
  if (at == text.size()) return;
  fail(file, ':', line_at(text, at), ": the file is binary, not text: it holds the control character ",
       static_cast<int>(text[at]));
}

/// Turns CR LF and a lone CR into LF.
inline void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

/// The bytes of a file as text that is valid UTF-8, ends its lines with LF and is not blank.
inline std::string decode_text(std::string bytes, std::string_view file, std::string_view encoding,
                               Notes& notes) {
  refuse_known_binary(bytes, file);
  std::string text = to_utf8(std::move(bytes), file, encoding, notes);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  refuse_control_characters(text, file);
  unify_line_ends(text);
  if (trim(text).empty()) fail(file, ": the file is empty");
  return text;
}

/// GEFF is a Zarr store, which is a folder.
[[noreturn]] inline void refuse_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path.extension() == ".zarr" || path.extension() == ".geff" || exists(path / ".zattrs", ignored) ||
      exists(path / "zarr.json", ignored)) {
    fail(
        path.string(), ": this is a Zarr folder, such as GEFF; hmtree's Python package reads that, as in ",
        "hmtree.read(geff.read(STORE)); or give the two tables that `geff convert-to-csv STORE film` writes");
  }
  fail(path.string(), ": this is a folder, not a file");
}

/// Reads to the end without seeking, so that pipes work.
inline std::string read_bytes(const std::filesystem::path& path) {
  std::error_code failure;
  if (std::filesystem::is_directory(path, failure)) refuse_folder(path);
  std::ifstream stream(path, std::ios::binary);
  if (!stream) fail(path.string(), ": cannot open the file: ", std::generic_category().message(errno));

  std::string bytes;
  std::string block(1 << 16, '\0');
  while (stream.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    const std::string_view part(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.empty() && !part.starts_with(kGzipSignature) && !part.starts_with(kZipSignature)) {
      // A movie or an endless device is refused before it fills the memory.
      refuse_known_binary(part, path.string());
      if (part.size() == block.size() && !detect_wide_encoding(part)) {
        refuse_control_characters(part.substr(0, part.size() - 1), path.string());
      }
      if (const auto size = std::filesystem::file_size(path, failure); !failure) bytes.reserve(size);
    }
    bytes += part;
  }
  if (stream.bad()) fail(path.string(), ": cannot read the file: ", std::generic_category().message(errno));
  return bytes;
}

}  // namespace io

/// The text of a file as UTF-8 with LF line ends. An unreadable, empty or binary file is an Error.
inline std::string read_text(const std::filesystem::path& path) {
  io::Notes unused;
  return io::decode_text(io::read_bytes(path), path.string(), {}, unused);
}

}  // namespace hmtree::detail
