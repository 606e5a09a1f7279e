// Between the columns of a lineage table and the observations of an emission.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/film_columns.hpp"
#include "hmtree/io/term_text.hpp"

namespace hmtree {
namespace detail {

/// The whole number from 0 to limit - 1 that the text spells, or -1.
inline int parse_index(std::string_view text, int limit) {
  const double x = io::parse_number(text).value_or(-1);
  return CategoricalDistribution::is_symbol(x, limit) ? static_cast<int>(x) : -1;
}

/// A state like `1`, or a set like `0|2`; otherwise NaN.
inline double parse_known_state(std::string_view text) {
  std::vector<int> states;
  for (const std::string& field : io::split_at(text, '|')) {
    states.push_back(parse_index(field, io::contains(text, '|') ? kStatesInSet : kMaxStates));
    if (states.back() < 0) return kMissing;
  }
  return one_of(states);
}

inline std::string known_state_text(double value) {
  if (!(value < 0)) return io::number_text(value);
  std::string text;
  for (int state = 0; state < kStatesInSet; ++state) {
    if (KnownStates<>::allows(value, state)) text += concat(text.empty() ? "" : "|", state);
  }
  return text;
}

/// A column of text as numbers. Where decode(text) is NaN, the cell breaks `rule`.
template <class Decode>
std::vector<double> decode_column(const LineageTable& table, const std::string& name, std::string_view rule,
                                  Decode decode) {
  std::vector<double> values;
  for (const std::string& text : table.labels(name)) {
    values.push_back(text.empty() ? kMissing : decode(text));
    if (!text.empty() && std::isnan(values.back())) {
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
    return decode_column(table, name, "is not a state like 1, or a set of states from 0 to 52 like 0|2",
                         parse_known_state);
  }
  if (part.labels.empty()) return table.numbers(name);
  std::map<std::string_view, double> symbols;
  for (int symbol = 0; symbol < count_of(part.labels); ++symbol) symbols[at(part.labels, symbol)] = symbol;
  return decode_column(
      table, name, "is not a label of the model; the labels are " + io::listed(part.labels),
      [&](const std::string& text) { return symbols.contains(text) ? symbols.at(text) : kMissing; });
}

/// The distinct texts of a column in sorted order, or none if they are all symbol numbers already.
inline std::vector<std::string> discover_labels(const LineageTable& table, const std::string& name) {
  std::set<std::string> labels;
  bool numbered = true;
  for (const std::string& text : table.labels(name)) {
    if (!text.empty() && labels.insert(text).second) {
      numbered = numbered && parse_index(text, kMaxSymbols) >= 0;
    }
  }
  if (numbered) return {};
  if (count_of(labels) > kMaxSymbols) {
    fail("column ", io::shown(name), " has ", labels.size(),
         " different values; a categorical can have at most ", kMaxSymbols);
  }
  return {labels.begin(), labels.end()};
}

inline void require_a_value(const LineageTable& table, const std::string& name) {
  const std::vector<std::string> texts = table.labels(name);
  if (std::count(texts.begin(), texts.end(), "") == std::ssize(texts)) {
    fail("column ", io::shown(name), " has no values; a fit needs at least one");
  }
}

/// A part's measurements and flags.
inline Observations read_measurements(const ObservedColumn& part, const LineageTable& table) {
  if (part.unseen_birth) return read_filmed(part, *part.unseen_birth, table);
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
    const Observations own = read_measurements(part, table);
    std::vector<double> values(table.parents().size());
    for (int row = 0; row < table.size(); ++row) {
      const bool is_censored = own.cols() > 1 && (own(row, 1) == 1 || own(row, own.cols() - 1) == 1);
      at(values, row) = exact && is_censored ? kMissing : own(row);
    }
    return values;
  }
  return table.numbers(name);
}

/// Those, and its covariates.
inline Observations read_part(const ObservedColumn& part, const std::vector<ObservedColumn>& observed,
                              const LineageTable& table) {
  Observations data = read_measurements(part, table);
  for (const std::string& text : part.covariates) {
    data.append(read_term(text, table, [&](const std::string& name, bool exact) {
      return source_of_term(observed, table, name, exact);
    }));
  }
  return data;
}

/// What a blank part is made from.
struct PartRequest {
  const ObservedColumn& part;
  const std::vector<ObservedColumn>& observed;
  int states;
  Observations data;
};

template <class E>
E blank_part(std::type_identity<E> /*type*/, const PartRequest& request) {
  return E::blank(request.states, request.data);
}

template <class E>
Filmed<E> blank_part(std::type_identity<Filmed<E>> /*type*/, const PartRequest& request) {
  return Filmed<E>::blank(request.states, request.part.unseen_birth.value_or(UnseenBirth()).growth_rate);
}

template <class E>
Regression<E> blank_part(std::type_identity<Regression<E>> /*type*/, const PartRequest& request) {
  const E base = blank_part(std::type_identity<E>(), request);
  return Regression<E>::blank(base, terms_of(request.part, request.observed), request.part.shared_slopes)
      .suited_to(request.data);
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

/// Placeholder parameters in the right shape for a table, for `fit` to replace. The descriptions come back
/// with the labels that were found. Every column must exist and have a value.
inline ObservedEmission blank_emission(std::vector<ObservedColumn> observed, const LineageTable& table,
                                       int states) {
  detail::checked_states(states, Eigen::Dynamic, "emission");
  std::vector<AnyEmission::Part> parts;
  const std::vector<detail::io::Column>& stored = detail::io::TableAccess::columns(table);
  std::set<std::size_t> taken;  // by position, since several spellings find one column
  for (ObservedColumn& part : observed) {
    const detail::PartKind kind = detail::checked_kind(part);
    for (const std::string& name : part.columns) {
      detail::require_a_value(table, name);
      if (!taken.insert(detail::io::require_column(stored, name, {})).second) {
        detail::fail("column ", detail::io::shown(name),
                     " is observed twice, which would count its evidence twice");
      }
    }
    if (part.family == detail::kCategorical && part.labels.empty()) {
      part.labels = detail::discover_labels(table, part.columns[0]);
    }
    const detail::PartRequest request{part, observed, states, detail::read_part(part, observed, table)};
    if (const int symbols = detail::count_of(part.labels); symbols > 0) {
      parts.emplace_back(Categorical<>(Eigen::MatrixXd::Constant(states, symbols, 1.0 / symbols)));
    } else {
      detail::with_type_of(kind, [&](auto type) { parts.emplace_back(detail::blank_part(type, request)); });
    }
  }
  return detail::checked_terms({AnyEmission(std::move(parts)), std::move(observed)});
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
  int column = 0;
  for (const ObservedColumn& part : observed) {
    for (const std::string& name : part.columns) {
      if (part.family == detail::kKnownState) {
        if (!table.has_column(name)) add(name, column, detail::known_state_text);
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
    if (part.unseen_birth) {
      detail::write_filmed(part, *part.unseen_birth, data.middle_cols(column - 1, 3),
                           [&](const std::string& name, std::vector<double> flags) {
                             if (!table.has_column(name)) table.add_column(name, std::move(flags));
                           });
      column += 2;
    } else if (!part.censored.empty()) {
      if (!table.has_column(part.censored)) add(part.censored, column, as_number);
      ++column;
    }
    column += detail::count_of(part.covariates);
  }
}

}  // namespace hmtree
