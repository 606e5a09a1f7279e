// A whole analysis: one function for each command of the tool, from a request to a result. It needs
// nlohmann/json.
#pragma once

#include "hmtree/io.hpp"
#include "hmtree/study/commands.hpp"
