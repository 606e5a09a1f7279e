// A saved model as a JSON document. Needs nlohmann/json.
#pragma once

#include <algorithm>
#include <limits>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/json/text.hpp"
#include "hmtree/study/file/branch_fields.hpp"
#include "hmtree/study/file/emission.hpp"
#include "hmtree/study/file/model_file.hpp"
#include "hmtree/study/file/transition.hpp"
#include "hmtree/transition/trait.hpp"

namespace hmtree {

namespace detail {

inline constexpr std::string_view kModelFormat = "hmtree-model";

inline Json record_to_json(const FitRecord& record) {
  Json object = Json::object();
  if (record.log_likelihood) object["log_likelihood"] = *record.log_likelihood;
  if (record.iterations) object["iterations"] = *record.iterations;
  if (record.stop) object["stop"] = *record.stop;
  if (record.free_parameters) object["free_parameters"] = *record.free_parameters;
  for (const auto& [part, flag] : kFrozenParts) {
    if (record.freeze.*flag) object["freeze"].push_back(part);
  }
  for (const auto& [part, flag] : kTiedParts) {
    if (record.tied.*flag) object["tied"].push_back(part);
  }
  if (record.pseudocount != 0) object["pseudocount"] = record.pseudocount;
  if (record.root_law != RootLaw::free) object["root_law"] = at(kRootLaws, static_cast<int>(record.root_law));
  if (record.expected_changes.size() > 0) object["expected_changes"] = json_matrix(record.expected_changes);
  if (!record.history.empty()) object["history"] = record.history;
  return object;
}

inline FitRecord record_from_json(const JsonField& field, int states) {
  constexpr int kMost = std::numeric_limits<int>::max();
  FitRecord record;
  if (field.has("log_likelihood")) record.log_likelihood = field["log_likelihood"].number();
  if (field.has("iterations")) record.iterations = field["iterations"].integer(0, kMost);
  if (field.has("stop")) record.stop = field["stop"].text();
  if (field.has("free_parameters")) record.free_parameters = field["free_parameters"].integer(0, kMost);
  if (field.has("pseudocount")) record.pseudocount = field["pseudocount"].number();
  if (field.has("root_law")) {
    if (!root_law_named(field["root_law"].text()))
      field["root_law"].refuse("it must be free, equal or stationary");
    record.root_law = root_law_named(field["root_law"].text()).value_or(RootLaw::free);
  }
  if (field.has("expected_changes"))
    record.expected_changes = field["expected_changes"].matrix(states, states);
  if (field.has("history")) {
    for (const JsonField& entry : field["history"].entries_or_none())
      record.history.push_back(entry.number());
  }
  for (const JsonField& part :
       field.has("tied") ? field["tied"].entries_or_none() : std::vector<JsonField>()) {
    const auto is_it = [&](const auto& own) { return own.first == part.text(); };
    const auto* found = std::find_if(kTiedParts.begin(), kTiedParts.end(), is_it);
    if (found == kTiedParts.end()) part.refuse("it must be roots, inheritance or measurements");
    record.tied.*found->second = true;
  }
  if (!field.has("freeze")) return record;
  for (const JsonField& part : field["freeze"].entries_or_none()) {
    if (!freeze_part(record.freeze, part.text())) part.refuse("it must be initial, transition or emission");
  }
  return record;
}

inline void check_format(const JsonField& document) {
  if (document["format"].text() != kModelFormat) {
    document["format"].refuse("a model file has \"", kModelFormat, '"');
  }
  if (document["version"].integer(1, std::numeric_limits<int>::max()) > kModelFileVersion) {
    document["version"].refuse("this hmtree reads up to version ", kModelFileVersion, ", so use a newer one");
  }
}

inline void check_group_names(const GroupNames& groups, int count) {
  if (count_of(groups.names) != (groups.column.empty() && count == 1 ? 0 : count) ||
      (count > 1 && groups.column.empty())) {
    fail("the model has ", count, " groups and ", groups.names.size(),
         " group names; groups need a column and a name each");
  }
  if (const std::string* name = repeated_name(groups.names)) {
    fail("the group name \"", *name, "\" occurs twice; each must differ");
  }
}

inline SavedModel model_from_json(const JsonField& document) {
  check_format(document);
  GroupNames groups;
  std::vector<JsonField> holders{document};
  if (document.has("groups")) {
    for (const char* name : {"initial", "transition"}) {
      if (document.has(name)) document[name].refuse("with \"groups\", it belongs inside each group");
    }
    groups.column = document["group_column"].text();
    holders = document["groups"].entries();
    for (const JsonField& holder : holders) groups.names.push_back(holder["name"].text());
  }
  check_group_names(groups, count_of(holders));
  const int states = checked_states(count_of(holders[0]["initial"].entries()), Eigen::Dynamic, "initial");
  std::vector<Eigen::VectorXd> initials;
  std::vector<AnyTransition> transitions;
  for (const JsonField& holder : holders) {
    initials.push_back(holder["initial"].vector(states));
    try {
      transitions.push_back(transition_from_json(holder["transition"], states));
    } catch (const Error& error) {
      fail(holder.path(), holder.path().empty() ? "" : ": ", error.what());
    }
  }
  if (document.has("trait")) {
    const JsonField field = document["trait"];
    field.allow_only({"levels", "persistence"});
    const Trait trait{field["levels"].integer(2, kMaxStates), field["persistence"].number()};
    for (AnyTransition& transition : transitions)
      transition.extension = WithTrait(transition, trait).extension;
  }
  for (const JsonField& entry : document["emissions"].entries()) {
    if (entry.has("loading") && !document.has("trait"))
      entry["loading"].refuse("the model needs a \"trait\" for it");
  }
  ObservedEmission emission = emissions_from_json(document["emissions"], states, groups);
  SavedModel saved{{std::move(initials), std::move(transitions), std::move(emission.emission)},
                   std::move(emission.observed),
                   std::move(groups)};
  read_branch_fields(document, saved);
  if (document.has("fit")) saved.fit = record_from_json(document["fit"], states);
  return saved;
}

/// Of 0, and factors of 1.
inline void add_shifts(const SavedModel& saved, Json& entry) {
  for (const std::string& name : std::span(saved.groups.names).subspan(1)) {
    entry["covariates"].push_back(group_term(name));
    for (int state = 0; state < saved.model.states(); ++state) entry["slopes"][to_size(state)].push_back(0);
    if (entry.contains("origins")) entry["origins"].push_back(0);
  }
  if (entry.contains("deaths")) entry["deaths"]["group_factors"] = std::vector(saved.groups.names.size(), 1);
}

inline int lowest_version(const SavedModel& saved) {
  int version = saved.model.transition().extension ? 3 : 1;
  for (const ObservedColumn& part : saved.observed) {
    version = std::max(version, version_of(part, saved.observed));
  }
  return version;
}

inline Json model_to_json(const SavedModel& saved) {
  check_group_names(saved.groups, saved.model.groups());
  Json document{{"format", kModelFormat}, {"version", lowest_version(saved)}};
  const bool grouped = !saved.groups.names.empty();
  if (grouped) document["group_column"] = saved.groups.column;
  for (int group = 0; group < saved.model.groups(); ++group) {
    Json& holder = grouped ? document["groups"][to_size(group)] : document;
    if (grouped) holder["name"] = at(saved.groups.names, group);
    holder["initial"] = json_vector(saved.model.initial(group));
    holder["transition"] = transition_to_json(saved.model.transition(group));
  }
  if (const std::optional<Trait> trait = trait_of(saved.model.transition()))
    document["trait"] = {{"levels", trait->levels}, {"persistence", trait->persistence}};
  document["emissions"] = emissions_to_json(saved.model.emission(), saved.observed);
  write_branch_fields(saved, document);
  if (saved.fit) document["fit"] = record_to_json(*saved.fit);
  return document;
}

}  // namespace detail

HMTREE_STUDY_ENTRY SavedModel parse_model(std::string_view text, const std::string& name) {
  try {
    const detail::Json document = detail::parse_json(text);
    return detail::model_from_json(detail::JsonField(document));
  } catch (const Error& error) {
    detail::fail(name, ": ", error.what());
  }
}

HMTREE_STUDY_ENTRY void set_unseen_births(SavedModel& saved, const std::vector<ObservedColumn>& observed) {
  using namespace detail;
  Json entries = emissions_to_json(saved.model.emission(), saved.observed);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k].erase("unseen_birth");
    if (const auto& birth = observed.at(k).unseen_birth)
      entries[k]["unseen_birth"] = unseen_birth_to_json(*birth);
    if (observed[k].shifts_groups && !saved.observed[k].shifts_groups) add_shifts(saved, entries[k]);
  }
  ObservedEmission changed =
      emissions_from_json(JsonField(entries, "emissions"), saved.model.states(), saved.groups);
  saved.model = {saved.model.initials(), saved.model.transitions(), std::move(changed.emission)};
  saved.observed = std::move(changed.observed);
  read_states_by_name(saved);
}

HMTREE_STUDY_ENTRY void write_model(std::ostream& out, const SavedModel& saved) {
  detail::write_json(out, detail::model_to_json(saved));
  if (!out) detail::fail("cannot write the model: the stream failed");
}

}  // namespace hmtree
