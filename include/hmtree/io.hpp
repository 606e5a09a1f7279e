// Lineage files and model files. The model file needs nlohmann/json.
#pragma once

#include "hmtree/io/model_file.hpp"
#include "hmtree/io/observe_spec.hpp"
#include "hmtree/io/observed.hpp"
#include "hmtree/io/output_file.hpp"
#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/table_forest.hpp"
#include "hmtree/io/write_lineages.hpp"

namespace hmtree {

/// Text as `write_table` spells a field: quoted where needed, and never a formula that a spreadsheet would
/// run.
using detail::io::csv_field;

}  // namespace hmtree
