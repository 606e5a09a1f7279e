// "branches" and "state_names" in a model file.
#pragma once

#include <string>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/study/model/state_names.hpp"

namespace hmtree::detail {

inline void read_branches(const JsonField& field, SavedModel& saved) {
  field.allow_only({"column", "rates", "ties"});
  const int states = saved.model.states();
  saved.length_column = field["column"].text();
  if (saved.length_column.empty()) field["column"].refuse("it must name the column of branch lengths");
  Branches branches{field["rates"].matrix(states, states)};
  try {
    if (field.has("ties")) branches.ties = parse_rate_ties(field["ties"].text());
    set_branches(saved, branches);
  } catch (const Error& error) {
    fail("branches: ", error.what());
  }
}

inline void check_state_names(const SavedModel& saved) {
  const std::vector<std::string>& names = saved.state_names;
  if (count_of(names) != saved.model.states())
    fail("state_names has ", names.size(), " entries; it must have one for each of ", saved.model.states(),
         " states");
  if (const std::string* name = repeated_name(names))
    fail("state_names: ", io::shown(*name), " is listed twice");
  for (const std::string& name : names) {
    if (name.empty() || name == kUnknownState || io::contains(name, '|'))
      fail("state_names: ", io::shown(name),
           " cannot be a name; it must not be empty or \"?\", or hold \"|\"");
  }
}

inline void read_branch_fields(const JsonField& document, SavedModel& saved) {
  if (document.has("branches")) read_branches(document["branches"], saved);
  if (!document.has("state_names")) return;
  for (const JsonField& name : document["state_names"].entries()) saved.state_names.push_back(name.text());
  check_state_names(saved);
  read_states_by_name(saved);
}

inline void write_branch_fields(const SavedModel& saved, Json& document) {
  const std::optional<Branches> branches = branches_of(saved.model.transition());
  if (branches || !saved.state_names.empty() || saved.model.transition().kind() == TransitionKind::faithful)
    document["version"] = 3;
  if (branches) {
    document["branches"]["column"] = saved.length_column;
    document["branches"]["rates"] = json_matrix(branches->rates);
    if (branches->ties != RateTies::all) document["branches"]["ties"] = to_string(branches->ties);
  }
  if (saved.state_names.empty()) return;
  check_state_names(saved);
  document["state_names"] = saved.state_names;
}

}  // namespace hmtree::detail
