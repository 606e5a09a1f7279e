// Warnings of data that the model misreads, though it can score them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/inference/posterior.hpp"
#include "hmtree/study/dataset.hpp"

namespace hmtree::detail {

/// A mother's duration has ended, so mothers are seldom censored, and never more often than leaves.
inline void warn_of_inverted_flags(const ObservedColumn& part, const Dataset& data, Call& call) {
  if (part.censored.empty()) return;
  const std::vector<double> values = data.table->numbers(part.columns[0]);
  const std::vector<double> flags = data.table->flags(part.censored);
  std::array<double, 2> cells{};  // leaves, and mothers
  std::array<double, 2> flagged{};
  for (int row = 0; row < data.forest.size(); ++row) {
    if (data.forest.parent(row) < 0 || std::isnan(at(values, row))) continue;
    const int kind = data.forest.children(row).empty() ? 0 : 1;
    ++at(cells, kind);
    at(flagged, kind) += at(flags, row) == 1 ? 1 : 0;
  }
  const double share = flagged[1] / cells[1];
  if (flagged[1] < 3 || share <= 0.5 || (share < 0.9 && share < flagged[0] / cells[0] + 0.25)) return;
  call.warn("column ", io::shown(part.censored), " marks ", flagged[1], " of the ", cells[1],
            " mothers that are not roots as censored, though a cell that divided has ended; the flag looks "
            "inverted, so give a column in which 1 means that ",
            part.columns[0], " was cut short");
}

/// The readers call the flags of "lifetime" "lifetime_censored".
inline void warn_of_bounds_as_terms(const ObservedColumn& part, const Dataset& data, Call& call) {
  if (part.bounds_as_terms) {
    call.warn("this model takes a censored value as an exact term of ", part.columns[0],
              ", which biases the slope; `fit` anew, without `start`, to take it as missing");
  }
  for (const std::string& text : part.covariates) {
    const std::string source = parse_term(text, part, *data.table).name;
    const std::string flags = source + "_censored";
    const auto has_its_flags = [&](const ObservedColumn& other) {
      return !other.censored.empty() && measured_column({other}, source) == 0;
    };
    if (!data.table->has_column(flags) ||
        std::any_of(data.observed.begin(), data.observed.end(), has_its_flags))
      continue;
    call.warn("the term ", io::shown(text), " takes each value of ", source,
              " as exact, though the table has ", io::shown(flags), "; `observe` ", source,
              " with those flags, so that a censored value is a missing term");
  }
}

inline void remark_on_own_columns(const ObservedColumn& part, const Dataset& data, Call& call) {
  for (const std::string& name : shadowing_columns(part, data.observed, *data.table)) {
    if (is_own_column(part, name)) {
      call.note("terms read ", io::shown(name),
                " from the table's own column, whose values are not those that hmtree would work out");
    } else {
      call.warn("terms read ", io::shown(name),
                " from the table's own column, whose values are not those that hmtree would work out; if the "
                "model was fitted without such a column, rename it");
    }
  }
}

inline void remark_on_deaths(const ObservedColumn& part, const Dataset& data, Call& call) {
  if (!part.deaths) return;
  const std::vector<double> died = read_deaths(part, data.observed, *data.table);
  if (std::find(died.begin(), died.end(), 1) != died.end()) return;
  call.warn("no cell dies during ", part.columns[0], ", going by the value ", part.deaths->value,
            " in column ", io::shown(part.deaths->column),
            "; if some do, give their value, as in `deaths=", part.columns[0], '=', part.deaths->column,
            ":VALUE`");
}

inline void warn_of_unshifted_cells(const ObservedColumn& part, const Dataset& data, Call& call) {
  if (!part.shifts_groups || part.covariates.size() < part.groups.names.size()) return;
  const Observations own = read_part(part, data.observed, *data.table);
  int cells = 0;
  for (int row = 0; row < own.rows(); ++row)
    cells += lacked_covariate(own, row, own.cols() - count_of(all_terms(part)), count_of(part.covariates)) < 0
                 ? 0
                 : 1;
  if (cells == 0) return;
  call.warn(
      counted(cells, "cell"), " without a term of ", part.columns[0],
      " follow its fallback, which no group shifts, so a change in it can pass for one in their states; "
      "to judge the roots, leave out the terms that they lack");
}

inline void remark_on_columns(const Dataset& data, Call& call) {
  for (const ObservedColumn& part : data.observed) {
    warn_of_inverted_flags(part, data, call);
    warn_of_bounds_as_terms(part, data, call);
    remark_on_deaths(part, data, call);
    warn_of_unshifted_cells(part, data, call);
    remark_on_own_columns(part, data, call);
  }
}

/// The sisters below a gap share their mother's unknown value, and the likelihood has only states to explain
/// that with.
inline void warn_of_gaps(const Dataset& data, Call& call) {
  constexpr double kNotableShare = 0.02;
  for (const ObservedColumn& part : data.observed) {
    for (const std::string& text : part.covariates) {
      const auto [term, source, is_nested] = parse_term(text, part, *data.table);
      if (term.source != Term::Source::mother || !term.has_slope() || !data.table->has_column(source))
        continue;
      const std::vector<double> mothers = source_of_term(data.observed, *data.table, source, false);
      const Observations own = read_measurements(part, data.observed, *data.table);
      int cells = 0;
      int below_gaps = 0;
      for (int row = 0; row < data.forest.size(); ++row) {
        if (data.forest.parent(row) < 0 || std::isnan(own(row))) continue;
        ++cells;
        below_gaps += std::isnan(at(mothers, data.forest.parent(row))) ? 1 : 0;
      }
      if (below_gaps <= kNotableShare * cells) continue;
      call.warn("the mothers of ", below_gaps, " of ", cells, " cells have no value of ", source,
                "; what their daughters inherit through such a gap can pass for hidden states or coupled "
                "sisters, so prefer the fewest states that pass `check`");
    }
  }
}

/// The likelihood takes a label to be as likely in one state as in another.
inline void warn_of_uneven_labels(const AnyModel& model, const Dataset& data, Call& call) {
  constexpr double kFewestExpected = 3;
  constexpr double kLeastShare = 0.25;
  for (int column = 0; column < data.observations.cols(); ++column) {
    if (model.emission().column_kind(column) != ColumnKind::known_state) continue;
    const Eigen::MatrixXd gamma = hmtree::posterior(model, data.forest, data.observations, {1});
    for (int state = 0; state < model.states(); ++state) {
      double labels = 0;
      double own_labels = 0;
      double own_cells = 0;
      for (int node = 0; node < data.forest.size(); ++node) {
        const double is_labelled = std::isnan(data.observations(node, column)) ? 0 : 1;
        labels += is_labelled;
        own_labels += is_labelled * gamma(node, state);
        own_cells += gamma(node, state);
      }
      const double expected = labels * own_cells / data.forest.size();
      if (expected < kFewestExpected || own_labels >= kLeastShare * expected) continue;
      call.warn(data.names().state(state), " has ", with_decimals(own_labels, 0), " of the ", labels,
                " labels in column ", io::shown(data.column_name(column)), ", where ",
                with_decimals(expected, 0),
                " would be its share; `known` assumes that cells are labelled whatever their state, so the "
                "fit is biased; label all states alike, or `observe` having a label as a bernoulli column");
    }
  }
}

/// On a model that a command has just fitted.
inline void remark_on_fitted_data(const AnyModel& model, const Dataset& data, Call& call) {
  remark_on_columns(data, call);
  if (model.states() > 1) warn_of_gaps(data, call);
  if (data.observed.size() > 1) warn_of_uneven_labels(model, data, call);
}

}  // namespace hmtree::detail
