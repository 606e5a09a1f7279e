// A model's parameters by the names of their groups, states, columns and terms.
#pragma once

#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/model/saved_model.hpp"

namespace hmtree::study {

/// Texts are empty, and the state is -1, where they do not apply.
struct ParameterName {
  std::string column = {};      ///< of the table
  std::string group = {};       ///< whose law, shift or factor it is
  int state = -1;               ///< that of the cell, or of the mother
  std::string term = {};        ///< of a slope
  std::string label = {};       ///< all of that in words
  bool is_repeat = false;       ///< whether it is an earlier parameter again, by a shared slope or a tie
  std::string state_name = {};  ///< of `state`, if the model names them
};

}  // namespace hmtree::study

namespace hmtree::detail {

/// The numbers in the brackets of "tensor[0][1][1]".
inline std::vector<int> indices_in(const std::string& name) {
  std::vector<int> indices;
  for (std::size_t i = name.find('['); i != std::string::npos; i = name.find('[', i + 1))
    indices.push_back(static_cast<int>(std::strtol(&name[i + 1], nullptr, 10)));
  return indices;
}

inline study::ParameterName name_of_probability(std::string name, const SavedModel& saved) {
  study::ParameterName own;
  if (name.starts_with("groups[")) {
    const int group = indices_in(name)[0];
    name.erase(0, name.find('.') + 1);
    const Tied tied = saved.fit.value_or(FitRecord()).tied;
    const bool is_tied = name.starts_with("initial[") ? tied.initial : tied.transition;
    own.is_repeat = is_tied && group > 0;
    if (!is_tied) own.group = at(saved.groups.names, group);
  }
  const std::vector<int> indices = indices_in(name);
  const int place = name.starts_with("tensors[") || name.starts_with("matrices[") ? 1 : 0;
  if (place < count_of(indices)) own.state = at(indices, place);
  own.label = own.group.empty() ? name : concat(own.group, ": ", name);
  return own;
}

inline study::ParameterName name_of(const Parameter& parameter, const SavedModel& saved) {
  if (parameter.column < 0) return name_of_probability(parameter.name, saved);
  const ObservedColumn* part = saved.observed.data();
  int first = 0;
  while (first + column_count(*part) <= parameter.column) first += column_count(*part++);
  const std::vector<int> indices = indices_in(parameter.name);
  study::ParameterName own{.column = at(column_names({*part}), parameter.column - first),
                           .state = indices.empty() || parameter.name.starts_with("spread") ? -1 : indices[0],
                           .label = parameter.name};
  if (parameter.name.starts_with("deaths.group_factors[")) {
    own.group = at(saved.groups.names, std::exchange(own.state, -1));
    own.label = "factor on death in " + own.group;
  } else if (parameter.name.starts_with("slopes[")) {
    const ColumnRole role = saved.model.emission().column_role(first + column_count(*part) -
                                                               count_of(all_terms(*part)) + indices[1]);
    own.term = at(part->covariates, indices[1]);
    if (role.term->group >= 0) own.group = at(saved.groups.names, role.term->group);
    own.is_repeat = role.has_shared_slope && own.state > 0;
    if (role.has_shared_slope) own.state = -1;
    own.label = !own.group.empty() ? "shift in " + own.group
                : own.state < 0    ? "slope on " + own.term
                                   : concat("slope[", own.state, "] on ", own.term);
  } else if (parameter.name.starts_with("spread")) {
    own.term = at(part->spread, indices[0]);
    own.label = "log spread on " + own.term;
  } else if (!part->labels.empty()) {
    own.label = concat("probabilities[", own.state, "] of ", at(part->labels, indices[1]));
  }
  own.label = concat(own.column, ": ", own.label);
  return own;
}

/// `parameter` is its name in the model.
inline study::ParameterName with_state_names(study::ParameterName own, const std::string& parameter,
                                             const SavedModel& saved) {
  if (saved.state_names.empty() || own.state < 0) return own;
  own.state_name = at(saved.state_names, own.state);
  const bool is_rate = parameter.starts_with("rates[");
  own.label =
      is_rate ? concat("rate from ", own.state_name, " to ", at(saved.state_names, indices_in(parameter)[1]))
              : concat(own.label, " (", own.state_name, ')');
  return own;
}

}  // namespace hmtree::detail
