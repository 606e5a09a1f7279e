// Fuzzes the readers of gzip and workbooks. A checksum would stop nearly every change to a sheet, so the
// input is also packed as one.
#include "../io/packing.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::check(fuzz::as_text(data, size));
  fuzz::check(packing::workbook(std::string(fuzz::as_text(data, size))));
  return 0;
}
