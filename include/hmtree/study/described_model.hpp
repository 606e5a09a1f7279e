// From a description and a table to a blank model: its terms, the roots' likelihood, and its kind of
// siblings.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/analysis/refits.hpp"
#include "hmtree/study/dataset.hpp"
#include "hmtree/study/described_branches.hpp"
#include "hmtree/study/description.hpp"
#include "hmtree/study/model/levels.hpp"
#include "hmtree/study/phases.hpp"

namespace hmtree::detail {

inline bool asks_for_unseen_births(const study::Description& model) {
  return model.growth_rate || !model.unseen.empty() || !model.ended.empty();
}

inline bool speaks_of_roots(const study::Description& model) {
  return !model.roots.empty() || asks_for_unseen_births(model);
}

inline void check_description(const study::Description& model, const CallCheck& rules) {
  rules.needs("shared_slopes", "given");
  rules.needs("trait_levels", "trait");
  rules.excludes("trait", {"branch_lengths"});
  rules.needs("differ", "group");
  if (model.roots == "censored" && asks_for_unseen_births(model)) {
    wrong_call("`roots=censored` has no use for `growth_rate`, `unseen` or `ended`");
  }
}

/// For COLUMN=VALUE: the observed column that it names, and the value.
inline std::pair<ObservedColumn*, std::string> assignment_to(std::vector<ObservedColumn>& observed,
                                                             const char* option, const std::string& text) {
  std::string names;
  for (ObservedColumn& part : observed) {
    const std::string prefix = part.columns[0] + '=';
    if (text.size() > prefix.size() && text.starts_with(prefix)) return {&part, text.substr(prefix.size())};
    names += concat(names.empty() ? "" : ", ", part.columns[0]);
  }
  wrong_call('`', option, "`: ", io::shown(text), " is not COLUMN=... for an observed column; those are ",
             names);
}

/// Each offer is COLUMN=TERM,...
inline std::vector<ObservedColumn> with_terms(std::vector<ObservedColumn> observed,
                                              const std::vector<std::string>& offers, bool shared_slopes) {
  for (ObservedColumn& part : observed) part.covariates.clear();
  for (const std::string& offer : offers) {
    const auto [part, terms] = assignment_to(observed, "given", offer);
    for (const std::string& term : io::split_at(terms, ',')) {
      if (term.empty()) wrong_call("`given`: ", io::shown(offer), " has an empty term");
      part->covariates.push_back(term);
    }
    part->shared_slopes = shared_slopes;
  }
  return observed;
}

inline int trait_levels_of(const study::Description& model) {
  return model.trait_levels.value_or(Trait().levels);
}

/// Gives the columns their loadings on the trait, and the terms of their spreads.
inline void grade_columns(std::vector<ObservedColumn>& observed, const study::Description& model) {
  for (const std::string& name : model.trait) {
    const auto is_named = [&](const ObservedColumn& part) {
      return std::count(part.columns.begin(), part.columns.end(), name) > 0;
    };
    const auto part = std::find_if(observed.begin(), observed.end(), is_named);
    if (part == observed.end()) {
      std::vector<std::string> names;
      for (const ObservedColumn& own : observed)
        names.insert(names.end(), own.columns.begin(), own.columns.end());
      wrong_call("`trait`: ", io::shown(name), " is not an observed column; those are ", io::listed(names));
    }
    part->is_loaded = true;
    if (const std::string flaw = flaw_in(*part); !flaw.empty()) wrong_call("`trait=", name, "`: ", flaw);
  }
  for (const std::string& offer : model.spread) {
    const auto [part, terms] = assignment_to(observed, "spread", offer);
    for (const std::string& term : io::split_at(terms, ',')) {
      if (term.empty() || term.starts_with("has("))
        wrong_call("`spread`: ", io::shown(offer), " has a term without a slope");
      part->spread.push_back(term);
    }
    if (const std::string flaw = flaw_in(*part); !flaw.empty()) wrong_call("`spread=", offer, "`: ", flaw);
  }
}

inline void name_birth_flags(std::vector<ObservedColumn>& observed, const char* option,
                             const std::vector<std::string>& assignments, std::string UnseenBirth::*field) {
  for (const std::string& text : assignments) {
    const auto [part, flags] = assignment_to(observed, option, text);
    if (!part->unseen_birth) wrong_call('`', option, "`: ", io::shown(part->columns[0]), " is not censored");
    (*part->unseen_birth).*field = flags;
  }
}

/// Each assignment is COLUMN=FLAGS[:VALUE].
inline void name_deaths(std::vector<ObservedColumn>& observed, const std::vector<std::string>& assignments,
                        const LineageTable& table) {
  for (const std::string& text : assignments) {
    const auto [part, flags] = assignment_to(observed, "deaths", text);
    if (part->censored.empty())
      wrong_call("`deaths` needs `observe=", part->columns[0], ":FAMILY:CENSORED_COLUMN`");
    if (part->deaths) wrong_call("`deaths` names ", io::shown(part->columns[0]), " twice");
    const std::size_t colon = table.has_column(flags) ? flags.npos : flags.rfind(':');
    part->deaths = {flags.substr(0, colon),
                    colon == flags.npos ? "1" : std::string(io::trim(flags.substr(colon + 1)))};
    if (part->deaths->value.empty())
      wrong_call("`deaths`: in ", io::shown(text), ", a value must follow the colon");
  }
}

/// The columns whose levels a model tells apart: that of its groups, and the texts among its terms.
inline std::vector<std::string> columns_with_levels(const std::string& group,
                                                    const std::vector<ObservedColumn>& observed,
                                                    const LineageTable& table) {
  std::vector<std::string> columns(group.empty() ? 0 : 1, group);
  for (const ObservedColumn& part : with_levels(observed, table)) {
    for (const Levels& own : part.levels) columns.push_back(own.column);
  }
  return columns;
}

/// The level of a column that a reference names, as LEVEL or as COLUMN=LEVEL; or nothing.
inline std::string level_named(const std::string& reference, const std::string& column,
                               const LineageTable& table) {
  const bool has_column = io::folded(reference).starts_with(io::folded(column) + '=');
  for (const std::string& name : find_groups(table, column).names) {
    if (is_same_label(name, reference) ||
        (has_column && is_same_label(name, reference.substr(column.size() + 1))))
      return name;
  }
  return {};
}

inline std::string reference_of(const std::string& column, const study::Description& model,
                                const LineageTable& table) {
  std::string found;
  for (const std::string& reference : model.reference) {
    const std::string name = level_named(reference, column, table);
    if (!name.empty() && !found.empty())
      wrong_call("`reference`: column ", io::shown(column), " can have only one");
    if (!name.empty()) found = name;
  }
  return found;
}

/// Gives each text among the terms its reference. Throws for one that names no level of anything.
inline void choose_references(std::vector<ObservedColumn>& observed, const study::Description& model,
                              const LineageTable& table) {
  if (model.reference.empty()) return;
  const std::vector<std::string> columns = columns_with_levels(model.group, observed, table);
  if (columns.empty()) wrong_call("`reference` needs `group`, or a text among the terms of `given`");
  for (const std::string& reference : model.reference) {
    const auto has_it = [&](const std::string& column) {
      return !level_named(reference, column, table).empty();
    };
    if (std::any_of(columns.begin(), columns.end(), has_it)) continue;
    fail("the reference ", io::shown(reference), " is not in column ", io::shown(columns[0]), ", which has ",
         io::listed(find_groups(table, columns[0]).names));
  }
  for (const std::string& column : columns) {
    const std::string name = reference_of(column, model, table);
    for (ObservedColumn& part : observed) {
      if (!name.empty()) part.levels.push_back({column, {name}});
    }
  }
}

inline GroupNames described_groups(const study::Description& model, const LineageTable& table) {
  if (model.group.empty()) return {};
  GroupNames groups = find_groups(table, model.group, reference_of(model.group, model, table));
  if (groups.names.size() < 2 && !model.differ.empty()) {
    fail("column ", io::shown(model.group), " has just one group, ", io::shown(groups.names[0]),
         "; it takes two or more to differ");
  }
  return groups;
}

/// Sets or clears the unseen births of each censored column, and says so.
inline void choose_root_likelihood(std::vector<ObservedColumn>& observed, const study::Description& model,
                                   const GroupNames& groups, const LineageTable& table, Call& call) {
  if (model.roots == "censored" || !(speaks_of_roots(model) || has_unseen_births(observed, table))) {
    for (ObservedColumn& part : observed) part.unseen_birth.reset();
    return;
  }
  const double rate = model.growth_rate ? *model.growth_rate : growth_rate(observed, table);
  const bool by_group = !model.growth_rate && model.roots != "missing" && groups.names.size() > 1;
  const std::vector<double> rates = by_group ? growth_rates(observed, table, groups) : std::vector<double>();
  const std::vector<std::string> phases = phases_among(observed, table, call);
  std::string names;
  for (ObservedColumn& part : observed) {
    if (part.censored.empty()) continue;
    UnseenBirth& birth = part.unseen_birth.emplace(part.unseen_birth.value_or(UnseenBirth()));
    birth.growth_rate = rate;
    birth.group_growth_rates = rates;
    if (by_group) part.groups = groups;
    birth.phases = phases;
    birth.ignored = model.roots == "missing";
    names += concat(names.empty() ? "" : " and ", part.columns[0]);
  }
  if (names.empty()) {
    wrong_call("`roots`, `growth_rate`, `unseen` and `ended` need `observe=COLUMN:FAMILY:CENSORED_COLUMN`");
  }
  name_birth_flags(observed, "unseen", model.unseen, &UnseenBirth::unseen);
  name_birth_flags(observed, "ended", model.ended, &UnseenBirth::ended);
  if (model.roots == "missing")
    return call.note("where ", names, " began before the film, it is taken as missing");
  const auto [least, most] = std::minmax_element(rates.begin(), rates.end());
  call.note("censored roots are scored as born before the film, at ",
            by_group
                ? concat("each group's growth rate, from ", with_digits(*least), " to ", with_digits(*most))
                : "a growth rate of " + with_digits(rate),
            " per unit of ", names, "; see `roots`");
}

inline bool differs(const study::Description& model, std::string_view part) {
  if (model.differ.empty()) return part != "measurements";
  return std::find(model.differ.begin(), model.differ.end(), part) != model.differ.end();
}

/// Measurements that do not differ have no shifts to tie.
inline Tied ties_of(const study::Description& model) {
  return {!differs(model, "roots"), !differs(model, "inheritance")};
}

/// Gives each group a shift of each column that can have one, and a factor on each rate of death.
inline void shift_groups(std::vector<ObservedColumn>& observed, const GroupNames& groups, Call& call) {
  for (ObservedColumn& part : observed) {
    if (part.family == kKnownState) continue;
    part.shifts_groups = is_kind({.family = part.family, .regressed = true});
    if (part.shifts_groups) part.groups = groups;
    if (part.deaths) part.deaths->by_group = true;
    if (part.shifts_groups) continue;
    call.warn("a ", part.family, " cannot be shifted, so ", io::listed(part.columns),
              " keeps one law in all groups; to find a change in it, `observe` it in another family");
  }
}

/// The observed columns, then that of the known states.
inline std::vector<ObservedColumn> described_columns(const study::Description& model,
                                                     const LineageTable& table, Call& call,
                                                     bool has_states = true) {
  std::vector<ObservedColumn> observed;
  observed.reserve(model.observe.size() + 1);
  for (const std::string& spec : model.observe) observed.push_back(parse_observe(spec));
  grade_columns(observed, model);
  name_deaths(observed, model.deaths, table);
  const GroupNames groups = described_groups(model, table);
  choose_root_likelihood(observed, model, groups, table, call);
  if (differs(model, "measurements")) shift_groups(observed, groups, call);
  if (!model.known.empty()) observed.push_back(described_known(model.known, table, has_states));
  observed = with_terms(std::move(observed), model.given, model.shared_slopes);
  choose_references(observed, model, table);
  return observed;
}

/// Such as `cells.csv:2: cell "r" has 30 children`.
inline std::string largest_family(const Dataset& data) {
  int mother = 0;
  while (count_of(data.forest.children(mother)) < data.forest.max_children()) ++mother;
  return concat(data.table->where(mother), " has ", data.forest.max_children(), " children");
}

/// The kind that was asked for, or else the default, with a note if that is not symmetric.
inline TransitionKind kind_of_siblings(const std::string& asked, int states, const Dataset& data, Call& call,
                                       bool must_couple = false) {
  if (!asked.empty()) return parse_transition_kind(asked);
  if (data.forest.has_lengths() && !must_couple) return TransitionKind::faithful;
  const TransitionKind kind = coupled_kind(states, data.forest.max_children());
  if (kind == TransitionKind::mixture) {
    call.note(largest_family(data),
              ", too many for a full tensor, so siblings are coupled as a mixture; see `siblings`");
  }
  return kind;
}

/// Covers every family. If a full tensor is too large, the error names the cell at fault.
inline AnyTransition uniform_transition(TransitionKind kind, int states, int types, const Dataset& data) {
  const int children = data.forest.max_children() > 0 ? data.forest.max_children() : 2;
  try {
    return AnyTransition::uniform(kind, states, children, types);
  } catch (const Error& error) {
    if (children <= 2 || kind == TransitionKind::mixture) throw;
    fail(largest_family(data), ": ", error.what());
  }
}

/// Placeholder parameters, for `fit` to replace. With 0 `states`, there is one for each known type.
inline SavedModel blank_of(const study::Description& model, int states, const std::string& siblings,
                           int types, const SharedTable& table, Call& call) {
  const bool has_states = states > 0;
  if (!has_states) states = known_types(model, *table);
  const auto [emission, observed] =
      blank_emission(described_columns(model, *table, call, has_states), *table, states);
  const Dataset trees(table, {}, described_groups(model, *table), model.branch_lengths);
  const TransitionKind kind = kind_of_siblings(siblings, states, trees, call);
  const AnyTransition transition = uniform_transition(kind, states, types, trees);
  SavedModel saved = trees.saved_with(
      blank_model(suited_to(emission, transition, trait_levels_of(model)), emission, trees.forest.groups()));
  saved.observed = observed;
  saved.state_names = state_names_in(observed);
  if (const auto ties = rate_ties_of(model)) set_branches(saved, Branches::uniform(states, *ties));
  return saved;
}

}  // namespace hmtree::detail
