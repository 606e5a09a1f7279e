// Reads and writes model files. Needs nlohmann/json.
#pragma once

#include <filesystem>
#include <limits>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/json/emission.hpp"
#include "hmtree/io/json/text.hpp"
#include "hmtree/io/json/transition.hpp"
#include "hmtree/io/saved_model.hpp"
#include "hmtree/io/text.hpp"

namespace hmtree {

/// The highest version of model files that this library reads. It writes the lowest that holds the model.
inline constexpr int kModelFileVersion = 2;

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
  if (record.pseudocount != 0) object["pseudocount"] = record.pseudocount;
  if (!record.history.empty()) object["history"] = record.history;
  return object;
}

inline FitRecord record_from_json(const JsonField& field) {
  constexpr int kMost = std::numeric_limits<int>::max();
  FitRecord record;
  if (field.has("log_likelihood")) record.log_likelihood = field["log_likelihood"].number();
  if (field.has("iterations")) record.iterations = field["iterations"].integer(0, kMost);
  if (field.has("stop")) record.stop = field["stop"].text();
  if (field.has("free_parameters")) record.free_parameters = field["free_parameters"].integer(0, kMost);
  if (field.has("pseudocount")) record.pseudocount = field["pseudocount"].number();
  if (field.has("history")) {
    for (const JsonField& entry : field["history"].entries_or_none())
      record.history.push_back(entry.number());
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
  ObservedEmission emission = emissions_from_json(document["emissions"], states);
  SavedModel saved{{std::move(initials), std::move(transitions), std::move(emission.emission)},
                   std::move(emission.observed),
                   std::move(groups)};
  if (document.has("fit")) saved.fit = record_from_json(document["fit"]);
  return saved;
}

inline int lowest_version(const SavedModel& saved) {
  int version = 1;
  for (const ObservedColumn& part : saved.observed) {
    version = std::max(version, with_type_of(checked_kind(part), [](auto /*type*/) {}));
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
  document["emissions"] = emissions_to_json(saved.model.emission(), saved.observed);
  if (saved.fit) document["fit"] = record_to_json(*saved.fit);
  return document;
}

}  // namespace detail

/// A model from the text of a model file. Messages call the file `name`.
inline SavedModel parse_model(std::string_view text, const std::string& name) {
  try {
    const detail::Json document = detail::parse_json(text);
    return detail::model_from_json(detail::JsonField(document));
  } catch (const Error& error) {
    detail::fail(name, ": ", error.what());
  }
}

/// A model from a file. Anything wrong with it is an Error that names the file, the field and the rule.
inline SavedModel read_model(const std::filesystem::path& path) {
  return parse_model(detail::read_text(path), path.string());
}

/// Gives each part of a model the `unseen_birth`, or the lack of one, that it has in `observed`.
inline void set_unseen_births(SavedModel& saved, const std::vector<ObservedColumn>& observed) {
  using namespace detail;
  Json entries = emissions_to_json(saved.model.emission(), saved.observed);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k].erase("unseen_birth");
    if (const auto& birth = observed.at(k).unseen_birth)
      entries[k]["unseen_birth"] = unseen_birth_to_json(*birth);
  }
  ObservedEmission changed = emissions_from_json(JsonField(entries, "emissions"), saved.model.states());
  saved.model = {saved.model.initials(), saved.model.transitions(), std::move(changed.emission)};
  saved.observed = std::move(changed.observed);
}

/// Gives a fallback to each regression that lacks one and needs one for these observations, so that it can be
/// fitted to them. The fallback starts as the law without slopes.
inline void add_fallbacks(SavedModel& saved, const Observations& data) {
  using namespace detail;
  std::vector<AnyPart> parts = saved.model.emission().parts();
  int first = 0;
  for (AnyPart& part : parts) {
    const Observations own = data.middle_cols(first, columns_of(part));
    first += own.cols();
    with_type_of(kind_of(part), [&]<class E>(std::type_identity<E>) {
      if constexpr (requires(const E& emission) { emission.fallback(); }) {
        if (!part_if<E>(part)->fallback()) part = AnyPart(part_if<E>(part)->suited_to(own));
      }
    });
  }
  saved.model = {saved.model.initials(), saved.model.transitions(), AnyEmission(std::move(parts))};
}

/// Writes a model file, which reads back with no bit changed.
inline void write_model(std::ostream& out, const SavedModel& saved) {
  detail::write_json(out, detail::model_to_json(saved));
  if (!out) detail::fail("cannot write the model: the stream failed");
}

}  // namespace hmtree
