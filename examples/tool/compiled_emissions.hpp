// The calls that make an emission at run time. They bring in the loops of every family, which are so compiled
// apart from the commands: in parallel with them, and optimised harder.
#pragma once

#include <hmtree/io.hpp>
#include <string>
#include <vector>

namespace tool {

hmtree::SavedModel load_model(const std::string& path);

hmtree::ObservedEmission blank_for(const std::vector<hmtree::ObservedColumn>& observed,
                                   const hmtree::LineageTable& table, int states);

void set_births(hmtree::SavedModel& saved, const std::vector<hmtree::ObservedColumn>& observed);

void complete_start(hmtree::SavedModel& saved, const hmtree::Observations& data);

/// With one more part, of known states.
hmtree::AnyEmission with_known_states(const hmtree::AnyEmission& emission);

}  // namespace tool
