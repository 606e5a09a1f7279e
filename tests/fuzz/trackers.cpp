// Fuzzes the readers of track files, trackers' tables, nodes and edges, and per-frame tables.
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const bool keep = size % 2 == 1;
  fuzz::check(fuzz::as_text(data, size), {.keep_lone_children = keep});
  fuzz::check(fuzz::as_text(data, size),
              {.frames_column = "t", .keep_lone_children = keep, .summaries = {"x:max"}});
  return 0;
}
