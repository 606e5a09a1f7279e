// Fuzzes the decoding of text and the reading of lineage tables.
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::check(fuzz::as_text(data, size));
  fuzz::check(fuzz::as_text(data, size), {.tree_column = "tree", .decimal_mark = ','});
  fuzz::check(fuzz::as_text(data, size), {.descent_ids = size % 2 == 1, .outside_parents = true});
  return 0;
}
