// Between the columns of a lineage table and the observations of an emission.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/study/model/film_columns.hpp"
#include "hmtree/study/model/labels.hpp"
#include "hmtree/study/model/state_names.hpp"
#include "hmtree/study/model/terms.hpp"

namespace hmtree {
namespace detail {

/// A column of text as numbers. Where decode(text) is NaN, the cell breaks `rule`.
template <class Decode>
std::vector<double> decode_column(const LineageTable& table, const std::string& name, std::string_view rule,
                                  Decode decode, const std::vector<std::string>& known = {},
                                  std::string_view unknown = {}) {
  std::vector<double> values;
  for (const std::string& text : labels_as_in(known, table, name)) {
    const bool is_missing = text.empty() || text == unknown;
    values.push_back(is_missing ? kMissing : decode(text));
    if (!is_missing && std::isnan(values.back())) {
      fail(table.where(count_of(values) - 1), ": ", io::shown(text), " in column ", io::shown(name), ' ',
           rule);
    }
  }
  return values;
}

inline std::vector<double> read_column(const ObservedColumn& part, const std::string& name,
                                       const LineageTable& table) {
  if (part.family == "bernoulli") return table.flags(name);
  if (part.family == kKnownState) {
    if (!table.has_column(name)) return std::vector(to_size(table.size()), kMissing);
    const std::string rule = part.labels.empty()
                                 ? "is not a state like 1, or a set of states from 0 to 52 like 0|2"
                                 : "is not a state of the model, or a set of them like A|B; the states are " +
                                       io::listed(part.labels);
    return decode_column(
        table, name, rule, [&](const std::string& text) { return parse_known_state(text, part.labels); },
        part.labels, kUnknownState);
  }
  if (part.labels.empty()) return table.numbers(name);
  std::map<std::string_view, double> symbols;
  for (int symbol = 0; symbol < count_of(part.labels); ++symbol) symbols[at(part.labels, symbol)] = symbol;
  return decode_column(
      table, name, "is not a label of the model; the labels are " + io::listed(part.labels),
      [&](const std::string& text) { return symbols.contains(text) ? symbols.at(text) : kMissing; },
      part.labels);
}

/// A part's measurements and flags.
inline Observations read_measurements(const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
                                      const LineageTable& table) {
  if (is_filmed(part)) return read_filmed(part, observed, table);
  Observations data;
  for (const std::string& name : part.columns) data.append(read_column(part, name, table));
  if (!part.censored.empty()) data.append(table.flags(part.censored));
  return data;
}

/// A column as the model reads it, if it does. With `exact`, what it has as censored is missing.
inline std::vector<double> source_of_term(const std::vector<ObservedColumn>& observed,
                                          const LineageTable& table, const std::string& name, bool exact) {
  for (const ObservedColumn& part : observed) {
    if (part.columns.size() > 1 || measured_column({part}, name) < 0) continue;
    const Observations own = read_measurements(part, observed, table);
    std::vector<double> values(table.parents().size());
    for (int row = 0; row < table.size(); ++row) {
      const bool is_censored =
          own.cols() > 1 && (own(row, 1) == 1 || own(row, std::min(own.cols() - 1, 2)) == 1);
      at(values, row) = exact && is_censored ? kMissing : own(row);
    }
    return values;
  }
  return table.numbers(name);
}

/// 1 where a cell has this level, and missing where it has none.
inline std::vector<double> read_level(const Level& level, const LineageTable& table) {
  const Levels& all = *level.of;
  const std::set<std::string_view> known(all.names.begin(), all.names.end());
  return decode_column(
      table, all.column, "is not a level of the model; the levels are " + io::listed(all.names),
      [&](const std::string& text) {
        if (known.contains(text)) return text == level.name ? 1.0 : 0.0;
        const auto is_it = [&](const std::string& name) { return is_same_label(name, text); };
        return std::none_of(all.names.begin(), all.names.end(), is_it) ? kMissing : is_it(level.name) ? 1 : 0;
      });
}

inline std::vector<double> read_term(const std::string& text, const NamedTerm& parsed,
                                     const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
                                     const LineageTable& table, FunctionRef<bool(int row)> is_needed = {}) {
  const auto numbers = [&](const std::string& name, bool exact) {
    if (const std::optional<Level> level = find_level(name, part)) return read_level(*level, table);
    const std::vector<std::string> factors = factors_of(name, part, table);
    if (factors.size() == 1) return source_of_term(observed, table, name, exact);
    std::vector<double> product(table.parents().size(), 1);
    for (const std::string& factor : factors) {
      const auto values =
          read_term(factor, parse_term(factor, part, table), part, observed, table, is_needed);
      for (std::size_t row = 0; row < values.size(); ++row) product[row] *= values[row];
    }
    return product;
  };
  return read_term(text, parsed, table, numbers, is_needed);
}

/// A part's measurements, flags and covariates.
inline Observations read_part(const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
                              const LineageTable& table) {
  Observations data = read_measurements(part, observed, table);
  const std::vector<int> groups = part.shifts_groups ? groups_by_row(table, part.groups) : std::vector<int>();
  for (const std::string& text : part.covariates) {
    const NamedTerm parsed = parse_term(text, part, table);
    std::vector<double> in_group;
    for (const int group : std::span(groups).first(parsed.term.group < 0 ? 0 : groups.size()))
      in_group.push_back(group == parsed.term.group ? 1 : 0);
    data.append(parsed.term.group < 0 ? read_term(text, parsed, part, observed, table) : std::move(in_group));
  }
  const auto has_value = [&](int row) { return !std::isnan(data(row)); };
  for (const std::string& text : part.spread)
    data.append(read_term(text, parse_term(text, part, table), part, observed, table, has_value));
  return data;
}

/// The table's columns that the part's terms read, and whose names would otherwise give other values: a
/// "generation" that counts from 1, say.
inline std::vector<std::string> shadowing_columns(const ObservedColumn& part,
                                                  const std::vector<ObservedColumn>& observed,
                                                  const LineageTable& table) {
  std::vector<std::string> names;
  for (const std::string& text : all_terms(part)) {
    const NamedTerm column = parse_term(text, part, table);
    if (!table.has_column(column.name)) continue;
    const NamedTerm form = parse_term(
        text, [&](std::string_view name) { return name != column.name && table.has_column(name); });
    if (column.term.source == Term::Source::generation ||
        (form.term.source != Term::Source::generation && form.name == column.name) ||
        measured_column(observed, column.name) >= 0)
      continue;
    if (std::find(names.begin(), names.end(), column.name) != names.end()) continue;
    if (form.term.source != Term::Source::generation && !table.has_column(form.name)) continue;
    const auto values = read_term(text, column, part, observed, table);
    try {
      const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
      if (!std::equal(values.begin(), values.end(), read_term(text, form, part, observed, table).begin(),
                      same))
        names.push_back(column.name);
    } catch (const Error&) {
      names.push_back(column.name);
    }
  }
  return names;
}

}  // namespace detail

/// The observations that these parts read from a table. The result owns its data. A known_state column that
/// the table lacks leaves every state unknown.
inline Observations read_observations(const std::vector<ObservedColumn>& observed,
                                      const LineageTable& table) {
  Observations data;
  for (const ObservedColumn& part : observed) {
    detail::checked_kind(part);
    data.append(detail::read_part(part, observed, table));
  }
  return data;
}

/// Adds observations, such as simulated ones, to a table under their own names, with labels as text. Flags
/// and known states are left out if the table has their column by then, since several parts may share one. So
/// are covariates.
inline void add_observations(LineageTable& table, const std::vector<ObservedColumn>& observed,
                             const Observations& data) {
  if (data.cols() != detail::count_of(column_names(observed))) {
    detail::fail("observations: there are ", data.cols(), " columns, but the emission names ",
                 column_names(observed).size());
  }
  const auto add = [&](const std::string& name, int column, auto convert) {
    std::vector<decltype(convert(0.0))> values(detail::to_size(data.rows()));
    for (int node = 0; node < data.rows(); ++node) detail::at(values, node) = convert(data(node, column));
    table.add_column(name, std::move(values));
  };
  const auto as_number = [](double x) { return x; };
  std::map<std::string, std::vector<std::string>> deaths;
  int column = 0;
  for (const ObservedColumn& part : observed) {
    for (const std::string& name : part.columns) {
      if (part.family == detail::kKnownState) {
        if (!table.has_column(name))
          add(name, column, [&](double x) { return detail::known_state_text(x, part.labels); });
      } else if (part.labels.empty()) {
        add(name, column, as_number);
      } else {
        detail::on_columns(data, column, 1, [&](const Observations& own) {
          detail::check_symbols(own, detail::count_of(part.labels));
        });
        add(name, column, [&](double x) {
          return std::isnan(x) ? std::string() : detail::at(part.labels, static_cast<int>(x));
        });
      }
      ++column;
    }
    if (detail::is_filmed(part)) {
      const int flags = 2 + (part.deaths ? 1 : 0);
      detail::write_filmed(part, data.middle_cols(column - 1, 1 + flags),
                           [&](const std::string& name, std::vector<double> flags) {
                             if (!table.has_column(name)) table.add_column(name, std::move(flags));
                           });
      if (part.deaths)
        detail::note_deaths(*part.deaths, data.middle_cols(column - 1, 1 + flags),
                            deaths[part.deaths->column]);
      column += flags + (detail::has_group_rates(part) ? 1 : 0);
    } else if (!part.censored.empty()) {
      if (!table.has_column(part.censored)) add(part.censored, column, as_number);
      ++column;
    }
    column += detail::count_of(detail::all_terms(part));
  }
  for (const auto& [name, texts] : deaths) {
    if (!table.has_column(name)) table.add_column(name, texts);
  }
}

}  // namespace hmtree
