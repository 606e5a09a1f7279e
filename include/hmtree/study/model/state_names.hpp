// Known states in a table: by number or by name, alone or in sets.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/study/model/saved_model.hpp"

namespace hmtree::detail {

/// The whole number from 0 to limit - 1 that the text spells, or -1.
inline int parse_index(std::string_view text, int limit) {
  const double x = io::parse_number(text).value_or(-1);
  return CategoricalDistribution::is_symbol(x, limit) ? static_cast<int>(x) : -1;
}

/// What programs for phylogenies write for a missing state.
inline constexpr std::string_view kUnknownState = "?";

/// A state like `1` or a set like `0|2`, by name if there are names; otherwise NaN.
inline double parse_known_state(std::string_view text, const std::vector<std::string>& names) {
  std::vector<int> states;
  for (const std::string& field : io::split_at(text, '|')) {
    const int limit = io::contains(text, '|') ? kStatesInSet : kMaxStates;
    const auto place =
        static_cast<int>(std::find(names.begin(), names.end(), io::trim(field)) - names.begin());
    states.push_back(names.empty()                              ? parse_index(field, limit)
                     : place < std::min(count_of(names), limit) ? place
                                                                : -1);
    if (states.back() < 0) return kMissing;
  }
  return one_of(states);
}

inline std::string known_state_text(double value, const std::vector<std::string>& names) {
  if (!(value < 0))
    return value < count_of(names) ? at(names, static_cast<int>(value)) : io::number_text(value);
  std::string text;
  for (int state = 0; state < kStatesInSet; ++state) {
    if (KnownStates<>::allows(value, state))
      text += concat(text.empty() ? "" : "|", known_state_text(state, names));
  }
  return text;
}

/// What a column of known states holds.
struct KnownLabels {
  KnownLabels(const LineageTable& table, const std::string& column) {
    const std::vector<std::string> cells = table.labels(column);
    std::set<std::string> texts;
    for (const std::string& text : std::set(cells.begin(), cells.end())) {
      for (const std::string& field : io::split_at(text, '|')) texts.emplace(io::trim(field));
    }
    texts.erase("");
    texts.erase(std::string(kUnknownState));
    if (count_of(texts) > kMaxStates) {
      fail("column ", io::shown(column), " has ", texts.size(), " different values, and a model at most ",
           kMaxStates, " states; `known` must name a column of types");
    }
    names.assign(texts.begin(), texts.end());
    for (const std::string& name : names) are_numbers = are_numbers && parse_index(name, kMaxStates) >= 0;
    if (!are_numbers) return;
    std::set<int> numbers;
    for (const std::string& name : names) numbers.insert(parse_index(name, kMaxStates));
    have_gaps = !numbers.empty() && *numbers.rbegin() >= count_of(numbers);
    names.clear();
    for (const int number : numbers) names.push_back(concat(number));
  }

  std::vector<std::string> names;  ///< sorted
  bool are_numbers = true;         ///< whether each could be a state's number
  bool have_gaps = false;          ///< whether those leave some out, as when they count from 1
};

/// Those of its column of known states; none if they go by number.
inline std::vector<std::string> state_names_in(const std::vector<ObservedColumn>& observed) {
  for (const ObservedColumn& part : observed) {
    if (part.family == kKnownState) return part.labels;
  }
  return {};
}

/// Makes the model's columns of known states read its names.
inline void read_states_by_name(SavedModel& saved) {
  for (ObservedColumn& part : saved.observed) {
    if (part.family == kKnownState) part.labels = saved.state_names;
  }
}

/// States beyond the labels, which only measurements can show, are "other1", "other2", ...
inline void name_every_state(ObservedColumn& known, int states) {
  if (known.labels.empty()) return;
  if (count_of(known.labels) > states) {
    fail("column ", io::shown(known.columns[0]), " has ", known.labels.size(), " types, ",
         io::listed(known.labels), ", but `states` is ", states,
         "; leave `states` out, or give at least as many");
  }
  for (int other = 1; count_of(known.labels) < states; ++other)
    known.labels.push_back(concat("other", other));
}

}  // namespace hmtree::detail
