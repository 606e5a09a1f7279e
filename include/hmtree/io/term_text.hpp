// Covariates as the tool and the model file spell them: COLUMN, generation, mother(COLUMN), log(TERM),
// TERM^2.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "hmtree/io/lineage_table.hpp"
#include "hmtree/io/observed_column.hpp"
#include "hmtree/support/function_ref.hpp"

namespace hmtree::detail {

/// A term whose source has a name in place of a column number.
struct NamedTerm {
  Term term;
  std::string name;
};

/// A column's name wins over the other forms, and what has none of those is taken for one.
inline NamedTerm parse_term(std::string_view text, FunctionRef<bool(std::string_view)> is_column) {
  NamedTerm parsed{Term::of_column(-1), {}};
  const auto unwrap = [&](std::string_view before, std::string_view after) {
    if (!text.starts_with(before) || !text.ends_with(after)) return false;
    text = io::trim(text.substr(before.size(), text.size() - before.size() - after.size()));
    return true;
  };
  for (text = io::trim(text); !is_column(text);) {
    if (unwrap("", "^2")) {
      parsed.term.steps.push_back(Term::Step::square);
    } else if (unwrap("log(", ")")) {
      parsed.term.steps.push_back(Term::Step::log);
    } else {
      if (text == "generation") parsed.term.source = Term::Source::generation;
      if (unwrap("mother(", ")")) parsed.term.source = Term::Source::mother;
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
    first += count_of(column_names({part}));
  }
  return -1;
}

/// The terms of one part. Those of columns that the model does not measure are supplied, with their steps
/// taken.
inline std::vector<Term> terms_of(const ObservedColumn& part, const std::vector<ObservedColumn>& observed) {
  std::vector<Term> terms;
  for (const std::string& text : part.covariates) {
    auto [term, name] =
        parse_term(text, [&](std::string_view own) { return measured_column(observed, own) >= 0; });
    term.column = measured_column(observed, name);
    if (term.source == Term::Source::column && io::folded(name) == io::folded(part.columns[0])) {
      fail("the term ", io::shown(text), " gives ", io::shown(name), " itself; it can be given only mother(",
           name, ')');
    }
    terms.push_back(term.column >= 0 || term.source == Term::Source::generation ? term : Term::supplied());
  }
  return terms;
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

inline NamedTerm parse_term(std::string_view text, const LineageTable& table) {
  return parse_term(text, [&](std::string_view name) { return table.has_column(name); });
}

/// numbers(name, exact) gives a column, and with `exact` leaves out what the model has as censored.
inline std::vector<double> read_term(
    const std::string& text, const LineageTable& table,
    FunctionRef<std::vector<double>(const std::string&, bool exact)> numbers) {
  const auto [term, name] = parse_term(text, table);
  std::vector<double> values(table.parents().size(), 0);
  try {
    const std::vector<double> source =
        term.source == Term::Source::generation ? values : numbers(name, term.source == Term::Source::mother);
    for (const Topology topology(table.parents(), {}); const int row : topology.top_down) {
      const int parent = at(table.parents(), row);
      if (term.source == Term::Source::column) at(values, row) = at(source, row);
      if (term.source == Term::Source::mother) at(values, row) = parent < 0 ? kMissing : at(source, parent);
      if (term.source == Term::Source::generation && parent >= 0) at(values, row) = at(values, parent) + 1;
    }
    for (int row = 0; row < table.size(); ++row) {
      const double before = std::exchange(at(values, row), term.apply(at(values, row)));
      if (std::isnan(before) || std::isfinite(at(values, row))) continue;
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
