// How a table says which cells died.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "hmtree/study/model/groups.hpp"

namespace hmtree::detail {

/// By row. A number is sought among numbers and flags, and a text among any texts.
inline std::vector<bool> marked_dead(const DeathFlags& deaths, const LineageTable& table) {
  const auto number_in = [](std::string_view text) {
    const auto number = io::parse_number(text);
    return number ? number : io::parse_flag(text);
  };
  const auto wanted = number_in(deaths.value);
  std::vector<bool> dead;
  for (const std::string& text : table.labels(deaths.column)) {
    if (wanted && !text.empty() && !number_in(text)) {
      fail(table.where(count_of(dead)), ": ", io::shown(text), " in column ", io::shown(deaths.column),
           " is no number or flag; name the text that marks a death, as in `deaths=COLUMN=", deaths.column,
           ":dead`");
    }
    dead.push_back(!text.empty() &&
                   (wanted ? number_in(text) == wanted : io::folded(text) == io::folded(deaths.value)));
  }
  return dead;
}

/// By row: 1 if the cell died during this part's duration. Phases may share a column, whose deaths then
/// belong to a cell's last.
inline std::vector<double> read_deaths(const ObservedColumn& part,
                                       const std::vector<ObservedColumn>& observed,
                                       const LineageTable& table) {
  std::vector<double> died(table.parents().size());
  if (!part.deaths) return died;
  const std::vector<bool> marked = marked_dead(*part.deaths, table);
  const std::vector<double> durations = table.numbers(part.columns[0]);
  const auto refuse = [&](int row, const auto&... contradiction) {
    fail(table.where(row), " died, by the ", part.deaths->value, " in column ",
         io::shown(part.deaths->column), ", and yet has ", contradiction...,
         "; correct the cell, or the value that `deaths` takes for a death");
  };
  for (int row = 0; row < table.size(); ++row) {
    const int parent = at(table.parents(), row);
    if (parent >= 0 && at(marked, parent)) refuse(parent, "children");
    at(died, row) = at(marked, row) && !std::isnan(at(durations, row)) ? 1 : 0;
  }
  bool is_later = false;
  for (const ObservedColumn& other : observed) {
    const bool shares = other.deaths && other.deaths->column == part.deaths->column &&
                        other.deaths->value == part.deaths->value;
    if (is_later && (shares || (other.unseen_birth && !other.unseen_birth->phases.empty()))) {
      for (int row = 0; const double duration : table.numbers(other.columns[0])) {
        if (at(died, row) == 1 && !std::isnan(duration) && !shares)
          refuse(row, "the later phase ", other.columns[0]);
        if (!std::isnan(duration)) at(died, row) = 0;
        ++row;
      }
    }
    is_later = is_later || other.columns == part.columns;
  }
  return died;
}

/// The reverse, from a part's own columns into a column that earlier phases may have filled. A fate that is 0
/// for a death is 1 for an end, and empty where that was not seen.
inline void note_deaths(const DeathFlags& deaths, const Observations& own, std::vector<std::string>& texts) {
  const auto number = io::parse_number(deaths.value);
  texts.resize(to_size(own.rows()));
  for (int node = 0; node < own.rows(); ++node) {
    if (std::isnan(own(node))) continue;
    const char* otherwise = !number ? "" : *number != 0 ? "0" : own(node, 1) == 0 ? "1" : "";
    at(texts, node) = own(node, kDiedColumn) == 1 ? deaths.value : otherwise;
  }
}

}  // namespace hmtree::detail
