// A result in rows and columns.
#pragma once

#include <vector>

#include "hmtree/io/memory_table.hpp"

namespace hmtree::study {

using hmtree::TableColumn;

/// Columns of one length.
using Table = std::vector<TableColumn>;

}  // namespace hmtree::study
