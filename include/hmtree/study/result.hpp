// What every result has.
#pragma once

#include <vector>

#include "hmtree/study/monitor.hpp"
#include "hmtree/study/table.hpp"

namespace hmtree::study {

/// Each result also gives itself as `text()` for people, as `json()` and as a `table()`.
struct Result {
  std::vector<Note> notes = {};  ///< in the order in which they arose
};

}  // namespace hmtree::study
