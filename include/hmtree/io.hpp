// Lineage files and model files. The model file needs nlohmann/json.
#pragma once

#include "hmtree/io/output_file.hpp"
#include "hmtree/io/read_lineages.hpp"
#include "hmtree/io/write_lineages.hpp"
#include "hmtree/study/file/model_file.hpp"
#include "hmtree/study/model/groups.hpp"
#include "hmtree/study/model/observations.hpp"
#include "hmtree/study/model/observe_spec.hpp"

namespace hmtree {

/// Text as `write_table` spells a field: quoted where needed, and never a formula that a spreadsheet would
/// run.
using detail::io::csv_field;

}  // namespace hmtree
