// What a report calls things.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "hmtree/support/indices.hpp"
#include "hmtree/support/text.hpp"

namespace hmtree {

/// Plain UTF-8 text of any kind. Where a list is empty, things go by their numbers.
struct ReportNames {
  std::string title = "Hidden Markov tree report";     ///< of the page
  std::vector<std::string> cells = {};                 ///< by node
  std::vector<std::string> columns = {};               ///< by column of the observations
  std::vector<std::vector<std::string>> symbols = {};  ///< by column, then by a categorical's symbol
  std::vector<std::string> groups = {};                ///< by group of the model
  std::vector<std::string> states = {};                ///< by state

  /// The name of a state.
  std::string state(int index) const { return name_in(states, index, "state "); }
  /// The text, with a name in place of the number in each "state 3".
  std::string with_states(std::string text) const {
    for (std::size_t place = 0; !states.empty() && (place = text.find("state ", place)) != text.npos;) {
      place += 6;
      const std::size_t digits = std::min(text.find_first_not_of("0123456789", place), text.size()) - place;
      if (digits == 0 || digits > 3 || std::stoul(text.substr(place, digits)) >= states.size()) continue;
      const std::string& name = states[std::stoul(text.substr(place, digits))];
      text.replace(place, digits, name);
      place += name.size();
    }
    return text;
  }
  /// The name of a node.
  std::string cell(int node) const { return name_in(cells, node, ""); }
  /// The name of a column.
  std::string column(int index) const { return name_in(columns, index, "column "); }
  /// The name of a group.
  std::string group(int index) const { return name_in(groups, index, "group "); }
  /// The name of a symbol in a categorical column.
  std::string symbol(int index, int value) const {
    return index < detail::count_of(symbols) ? name_in(detail::at(symbols, index), value, "")
                                             : detail::concat(value);
  }
  /// What a correlation is of: a column, or "column = symbol" unless `value` is -1.
  std::string series(int index, int value) const {
    return value < 0 ? column(index) : column(index) + " = " + symbol(index, value);
  }

 private:
  static std::string name_in(const std::vector<std::string>& list, int index, const char* prefix) {
    return index < detail::count_of(list) ? detail::at(list, index) : detail::concat(prefix, index);
  }
};

}  // namespace hmtree
