// What is refused of any command's call, before it does any work.
#pragma once

#include <CLI/CLI.hpp>

namespace tool {

/// An empty value, as from an unset shell variable, would pass for an option that was left out.
void refuse_empty_values(CLI::App& command);

/// A result must have a folder to go to, and must not replace the data, the model or another result.
void check_destinations(const CLI::App& command);

}  // namespace tool
