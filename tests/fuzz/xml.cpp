// Fuzzes the reader of TrackMate's XML.
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::check("<TrackMate><Model>" + std::string(fuzz::as_text(data, size)) + "</Model></TrackMate>");
  return 0;
}
