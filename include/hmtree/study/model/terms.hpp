// Covariates as the tool and the model file spell them: COLUMN, generation, mother(TERM), log(TERM),
// TERM^2, has(TERM), TERM*TERM, COLUMN=LEVEL and group(NAME).
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/study/model/observed_column.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

/// A term whose source has a name in place of a column number: that of a column, a level or a product.
struct NamedTerm {
  Term term;
  std::string name;
  bool is_nested = false;  ///< whether mother() holds more than a name
};

/// The texts between the stars that are outside brackets and names.
inline std::vector<std::string> factors_of(std::string_view text,
                                           FunctionRef<bool(std::string_view)> is_column) {
  std::vector<std::string> factors;
  while (!is_column(text = io::trim(text))) {
    std::size_t star = text.npos;
    for (int i = 0, depth = 0; i < count_of(text); ++i) {
      depth += at(text, i) == '(' ? 1 : at(text, i) == ')' ? -1 : 0;
      if (at(text, i) == '*' &&
          ((depth == 0 && star == text.npos) || is_column(io::trim(text.substr(0, to_size(i))))))
        star = to_size(i);
    }
    if (star == text.npos) break;
    factors.emplace_back(io::trim(text.substr(0, star)));
    text.remove_prefix(star + 1);
  }
  factors.emplace_back(text);
  return factors;
}

struct Level {
  const Levels* of;
  std::string name;
};

inline std::optional<Level> find_level(std::string_view text, const ObservedColumn& part) {
  for (const Levels& own : part.levels) {
    if (!text.starts_with(own.column + '=')) continue;
    const auto found = std::find(own.names.begin(), own.names.end(), text.substr(own.column.size() + 1));
    if (found != own.names.end()) return Level{&own, *found};
  }
  return {};
}

/// A column's name wins over the other forms, and what has none of those is taken for one.
inline NamedTerm parse_term(std::string_view text, FunctionRef<bool(std::string_view)> is_column) {
  NamedTerm parsed{Term::of_column(-1), {}};
  const auto unwrap = [&](std::string_view before, std::string_view after) {
    if (!text.starts_with(before) || !text.ends_with(after)) return false;
    parsed.is_nested = parsed.term.source == Term::Source::mother;
    text = io::trim(text.substr(before.size(), text.size() - before.size() - after.size()));
    return true;
  };
  for (text = io::trim(text); !is_column(text) && factors_of(text, is_column).size() == 1;) {
    if (unwrap("", "^2")) {
      parsed.term.steps.push_back(Term::Step::square);
    } else if (unwrap("log(", ")")) {
      parsed.term.steps.push_back(Term::Step::log);
    } else if (unwrap("has(", ")")) {
      parsed.term.steps.push_back(Term::Step::presence);
    } else if (unwrap("mother(", ")")) {
      parsed.term.generations += parsed.term.source == Term::Source::mother ? 1 : 0;
      parsed.term.source = Term::Source::mother;
    } else {
      if (text == "generation" && parsed.term.source != Term::Source::mother)
        parsed.term.source = Term::Source::generation;
      break;
    }
  }
  std::reverse(parsed.term.steps.begin(), parsed.term.steps.end());
  parsed.name = text;
  return parsed;
}

/// The column of the observations in which the model has this measurement, or -1.
inline int measured_column(const std::vector<ObservedColumn>& observed, std::string_view name) {
  int first = 0;
  for (const ObservedColumn& part : observed) {
    for (int i = 0; i < count_of(part.columns) && part.family != kKnownState && part.family != kCategorical;
         ++i) {
      if (io::folded(at(part.columns, i)) == io::folded(name)) return first + i;
    }
    first += column_count(part);
  }
  return -1;
}

inline bool is_own_column(const ObservedColumn& part, std::string_view name) {
  return std::find(part.own_columns.begin(), part.own_columns.end(), name) != part.own_columns.end();
}

/// Whether a name needs no parsing: as the model knows it, or with a table.
inline bool is_whole_name(std::string_view name, const ObservedColumn& part,
                          const std::vector<ObservedColumn>& observed) {
  return measured_column(observed, name) >= 0 || is_own_column(part, name) || find_level(name, part);
}
inline bool is_whole_name(std::string_view name, const ObservedColumn& part, const LineageTable& table) {
  return table.has_column(name) || is_own_column(part, name) || find_level(name, part);
}

std::vector<std::string> factors_of(std::string_view text, const ObservedColumn& part, const auto& columns) {
  return factors_of(text, [&](std::string_view name) { return is_whole_name(name, part, columns); });
}

/// `columns` are the observed ones, or a table.
NamedTerm parse_term(std::string_view text, const ObservedColumn& part, const auto& columns) {
  for (int group = 1; part.shifts_groups && text.starts_with("group(") && group < count_of(part.groups.names);
       ++group) {
    if (text == group_term(at(part.groups.names, group))) return {Term::of_group(group), {}};
  }
  NamedTerm parsed =
      parse_term(text, [&](std::string_view name) { return is_whole_name(name, part, columns); });
  if constexpr (requires { columns.begin(); }) parsed.term.column = measured_column(columns, parsed.name);
  parsed.term.takes_bounds = part.bounds_as_terms && parsed.term.source == Term::Source::column;
  return parsed;
}

/// Whether a simulation must work the term out, since it follows from what is drawn.
inline bool reads_a_measurement(const std::string& text, const ObservedColumn& part,
                                const std::vector<ObservedColumn>& observed) {
  const auto [term, name, is_nested] = parse_term(text, part, observed);
  if (term.source == Term::Source::column && io::folded(name) == io::folded(part.columns[0])) {
    fail("the term ", io::shown(text), " gives ", io::shown(name), " itself; it can be given only mother(",
         name, ')');
  }
  const std::vector<std::string> factors = factors_of(name, part, observed);
  bool reads = term.column >= 0;
  for (const std::string& factor : factors)
    reads = (factors.size() > 1 && reads_a_measurement(factor, part, observed)) || reads;
  return reads;
}

/// The columns of a product's factors, if each is a term of the part too.
inline std::vector<int> factor_columns(const NamedTerm& product, const ObservedColumn& part,
                                       const std::vector<ObservedColumn>& observed) {
  const std::vector<std::string> factors = factors_of(product.name, part, observed);
  if (factors.size() < 2 || product.term.source != Term::Source::column) return {};
  const int end = measured_column(observed, part.columns[0]) + column_count(part) - count_of(part.spread);
  std::vector<int> columns;
  for (const std::string& factor : factors) {
    const auto found = std::find(part.covariates.begin(), part.covariates.end(), factor);
    if (found == part.covariates.end()) return {};
    columns.push_back(end - static_cast<int>(part.covariates.end() - found));
  }
  return columns;
}

/// `all_terms` of one part. Those of columns that the model does not measure are supplied, with their steps
/// taken.
inline std::vector<Term> terms_of(const ObservedColumn& part, const std::vector<ObservedColumn>& observed) {
  std::vector<Term> terms;
  for (const std::string& text : all_terms(part)) {
    const NamedTerm parsed = parse_term(text, part, observed);
    Term& term = terms.emplace_back(parsed.term);
    const bool is_drawn = reads_a_measurement(text, part, observed);
    if (term.column >= 0 || term.group >= 0 || term.source == Term::Source::generation) continue;
    term.factors = factor_columns(parsed, part, observed);
    term.source = Term::Source::product;
    if (!is_drawn && term.factors.empty())
      term = term.has_slope() ? Term::supplied() : Term::supplied().presence();
  }
  return terms;
}

/// Whether the part is given another measurement of the same cell that may be censored.
inline bool has_censored_term(const ObservedColumn& part, const std::vector<ObservedColumn>& observed) {
  for (const Term& term : terms_of(part, observed)) {
    for (const ObservedColumn& source : observed) {
      if (term.source == Term::Source::column && !source.censored.empty() &&
          term.column == measured_column(observed, source.columns[0]))
        return true;
    }
  }
  return false;
}

/// Refuses measurements that are given one another.
inline ObservedEmission checked_terms(ObservedEmission named) {
  try {
    ColumnPlan::of(named.emission);
  } catch (const NodeError& error) {
    fail("the term ", io::shown(at(column_names(named.observed), error.column())), ": ", error.problem());
  }
  return named;
}

/// numbers(name, exact) gives a column, and with `exact` leaves out what the model has as censored. A bad
/// value is an error, unless `is_needed` excuses its row.
inline std::vector<double> read_term(const std::string& text, const NamedTerm& parsed,
                                     const LineageTable& table,
                                     FunctionRef<std::vector<double>(const std::string&, bool exact)> numbers,
                                     FunctionRef<bool(int row)> is_needed = {}) {
  const auto& [term, name, is_nested] = parsed;
  std::vector<double> values(table.parents().size(), 0);
  try {
    const std::vector<double> source =
        term.source == Term::Source::generation ? values : numbers(name, !term.takes_bounds);
    for (const Topology topology(table.parents(), {}); const int row : topology.top_down) {
      int ancestor = row;
      for (int up = 0; up < term.generations && ancestor >= 0; ++up) ancestor = at(table.parents(), ancestor);
      const int parent = at(table.parents(), row);
      if (term.source == Term::Source::column) at(values, row) = at(source, row);
      if (term.source == Term::Source::mother)
        at(values, row) = ancestor < 0 ? kMissing : at(source, ancestor);
      if (term.source == Term::Source::generation && parent >= 0) at(values, row) = at(values, parent) + 1;
    }
    for (int row = 0; row < table.size(); ++row) {
      const double before = std::exchange(at(values, row), term.apply(at(values, row)));
      if (std::isnan(before) || std::isfinite(at(values, row))) continue;
      if (is_needed && !is_needed(row)) {
        at(values, row) = kMissing;
        continue;
      }
      fail(table.where(row), ": it starts from ", before,
           std::isinf(at(values, row)) ? ", whose square is too large"
                                       : "; a logarithm needs a positive value");
    }
  } catch (const Error& error) {
    fail("the term ", io::shown(text), ": ", error.what());
  }
  return values;
}

}  // namespace hmtree::detail
