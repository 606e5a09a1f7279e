#include "compiled_emissions.hpp"

namespace tool {

hmtree::SavedModel load_model(const std::string& path) { return hmtree::read_model(path); }

hmtree::ObservedEmission blank_for(const std::vector<hmtree::ObservedColumn>& observed,
                                   const hmtree::LineageTable& table, int states) {
  return hmtree::blank_emission(observed, table, states);
}

void set_births(hmtree::SavedModel& saved, const std::vector<hmtree::ObservedColumn>& observed) {
  hmtree::set_unseen_births(saved, observed);
}

void complete_start(hmtree::SavedModel& saved, const hmtree::Observations& data) {
  hmtree::add_fallbacks(saved, data);
}

hmtree::AnyEmission with_known_states(const hmtree::AnyEmission& emission) {
  std::vector<hmtree::AnyEmission::Part> parts = emission.parts();
  parts.emplace_back(hmtree::KnownStates<>(emission.states()));
  return hmtree::AnyEmission(std::move(parts));
}

}  // namespace tool
