// A model in words and small tables.
#pragma once

#include <algorithm>
#include <string>
#include <variant>
#include <vector>

#include "hmtree/analysis/means.hpp"
#include "hmtree/report/variance_shares.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/groups_text.hpp"
#include "hmtree/study/model/saved_model.hpp"
#include "hmtree/transition/inheritance.hpp"

namespace hmtree::detail {

inline TextRow state_header(const std::string& title, const SavedModel& saved) {
  TextRow row{title};
  for (int s = 0; s < saved.model.states(); ++s)
    row.push_back(saved.state_names.empty() ? concat("state ", s) : at(saved.state_names, s));
  return row;
}

inline TextRow probability_row(const std::string& title, const Eigen::VectorXd& values) {
  TextRow row{title};
  for (const double value : values) row.push_back(with_decimals(value, 3));
  return row;
}

/// A row for each parameter. Its name has the state as first index: "mean[2]", "probabilities[2][5]".
inline void add_parameter_rows(const AnyEmission::Part& part, const ObservedColumn& description,
                               std::vector<TextRow>& rows) {
  const std::size_t first = rows.size();
  for (const Parameter& parameter : std::visit([](const auto& own) { return own.parameters(); }, part)) {
    const std::string indices = parameter.name.substr(parameter.name.find(']') + 1);
    std::string title = "  " + parameter.name.substr(0, parameter.name.find('[')) + indices;
    if (parameter.name.starts_with("slopes"))
      title = "  slope on " + at(description.covariates, std::stoi(indices.substr(1)));
    if (parameter.name.starts_with("deaths.rate")) title = "  rate of death";
    if (parameter.name.starts_with("deaths.group") || title.starts_with("  slope on group(")) continue;
    if (parameter.name.starts_with("spread"))
      title = "  log spread on " +
              at(description.spread, std::stoi(parameter.name.substr(parameter.name.find('[') + 1)));
    if (!description.labels.empty()) {
      title = "  P(" + at(description.labels, std::stoi(indices.substr(1))) + ')';
    }
    auto row = std::find_if(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end(),
                            [&](const TextRow& own) { return own[0] == title; });
    if (row == rows.end()) row = rows.insert(row, {title});
    const bool is_probability = (description.family == "categorical" || description.family == "bernoulli") &&
                                !is_regressed(description);
    row->push_back(is_probability ? with_decimals(parameter.value, 3) : with_digits(parameter.value));
  }
}

inline std::string states_text(const SavedModel& saved) {
  const AnyEmission& emission = saved.model.emission();
  std::vector<TextRow> rows{state_header("", saved)};
  for (std::size_t i = 0; i < saved.observed.size(); ++i) {
    const ObservedColumn& description = saved.observed[i];
    std::string names;
    for (const std::string& name : description.columns) names += (names.empty() ? "" : ", ") + name;
    rows.push_back(
        {concat(names, " (", description.censored.empty() ? "" : "censored ", description.family, ')')});
    if (description.covariates.size() ==
        (description.shifts_groups ? description.groups.names.size() - 1 : 0)) {
      const auto parameters =
          std::visit([](const auto& own) { return own.parameters(); }, emission.parts()[i]);
      for (const MeanOf& mean : means_among(parameters)) {
        if (mean.name == "mean[0]") rows.push_back({"  mean"});
        if (mean.name.starts_with("mean")) rows.back().push_back(with_digits(mean.in(parameters).value));
      }
    }
    add_parameter_rows(emission.parts()[i], description, rows);
  }
  std::string text = "States\n" + aligned(rows);
  for (const ObservedColumn& part : saved.observed) {
    if (!part.unseen_birth) continue;
    text += concat("  Where ", part.columns[0], " began unseen, ",
                   part.unseen_birth->ignored ? "it is ignored"
                   : !part.unseen_birth->group_growth_rates.empty()
                       ? "each group has its own growth rate"
                       : "the growth rate is " + with_digits(part.unseen_birth->growth_rate),
                   ".\n");
  }
  return text;
}

inline std::string inheritance_text(const SavedModel& saved, int group, const Eigen::MatrixXd& mothers) {
  const AnyModel& model = saved.model;
  const AnyTransition& transition = model.transition(group);
  const int children = family_size(transition);
  const bool ordered =
      transition.kind() == TransitionKind::coupled || transition.kind() == TransitionKind::per_arity;
  std::vector<TextRow> rows{state_header("", saved), probability_row("share of roots", model.initial(group))};
  if (transition.kind() == TransitionKind::faithful) return aligned(rows);
  if (!branches_of(transition)) rows.push_back(probability_row("long-run share", stationary_law(transition)));
  for (int slot = 0; slot < (ordered ? children : 1); ++slot) {
    const Eigen::MatrixXd matrix = child_transition_matrix(transition, slot);
    const std::string child = ordered && children > 1 ? concat("child ", slot + 1) : "a child";
    for (int parent = 0; parent < model.states(); ++parent) {
      rows.push_back(
          probability_row(concat(child, " of ", at(rows[0], parent + 1)), matrix.row(parent).transpose()));
    }
  }
  if (children > 1 && transition.kind() != TransitionKind::independent && model.states() < 128) {
    rows.push_back(probability_row("sisters' mutual information (nats)", sister_information(transition)));
  }
  if (mothers.size() > 0) {
    rows.push_back({"expected mothers"});
    for (int s = 0; s < model.states(); ++s) rows.back().push_back(with_decimals(mothers(group, s), 1));
  }
  return aligned(rows);
}

/// A fit leaves a rate that it does not need just above 0.
inline std::string rate_text(double rate, const Eigen::MatrixXd& rates) {
  const double largest = *std::max_element(rates.data(), rates.data() + rates.size());
  return rate > 0 && rate < 1e-6 * largest ? "~0" : with_digits(rate, 3);
}

inline std::string changes_text(const std::string& title, const SavedModel& saved,
                                const Eigen::MatrixXd& values, bool are_counts) {
  std::vector<TextRow> rows{state_header("from \\ to", saved)};
  for (int from = 0; from < values.rows(); ++from) {
    rows.push_back({at(rows[0], from + 1)});
    for (int to = 0; to < values.cols(); ++to) {
      rows.back().push_back(from == to   ? "-"
                            : are_counts ? with_decimals(values(from, to), 1)
                                         : rate_text(values(from, to), values));
    }
  }
  return concat('\n', title, '\n', aligned(rows));
}

inline std::string branches_text(const SavedModel& saved) {
  const std::optional<Branches> branches = branches_of(saved.model.transition());
  if (!branches) return {};
  std::string text = changes_text(
      concat("Rates of change (", to_string(branches->ties), "), per unit of ", saved.length_column), saved,
      branches->rates, false);
  if (!saved.fit || saved.fit->expected_changes.size() == 0) return text;
  return text + changes_text("Expected changes along the branches", saved, saved.fit->expected_changes, true);
}

/// Those of the model alone: with the states in their long-run shares, for the columns that have no terms.
inline std::vector<VarianceShares> long_run_shares(const AnyModel& model) {
  std::vector<VarianceShares> all;
  const ModelView view(model, Forest<>(std::vector{-1}));
  const std::vector<double> shares = ByState(stationary_law(model.transition())).values;
  for (int column = 0; column < view.columns(); ++column) {
    if (!at(view.roles, column).loadings.empty() && !view.has_covariates(column))
      all.push_back(variance_shares(view, column, shares));
  }
  return all;
}

inline std::string trait_text(const SavedModel& saved, const Trait& trait,
                              std::vector<VarianceShares> shares) {
  const bool has_data = !shares.empty();
  if (!has_data) shares = long_run_shares(saved.model);
  std::vector<TextRow> rows{
      {has_data ? "share of variance" : "long-run share of variance", "states", "trait", "noise"}};
  for (const VarianceShares& own : shares) {
    const bool has_terms = ColumnPlan::of(saved.model.emission()).has_covariates(own.column);
    rows.push_back({concat("  ", at(column_names(saved.observed), own.column),
                           has_terms ? " (its terms count as noise)" : "")});
    for (const double share : {own.states, own.trait, own.noise})
      rows.back().push_back(std::isnan(share) ? "-" : with_decimals(share, 2));
  }
  return concat("\nTrait (", trait.levels, " levels, shared by sisters): persistence ",
                with_decimals(trait.persistence, 3), '\n', shares.empty() ? "" : aligned(rows));
}

/// The states, any trait, then each group's inheritance. `mothers` is as `expected_mothers` gives it, or
/// empty.
inline std::string model_text(const SavedModel& saved, const Eigen::MatrixXd& mothers = {},
                              const std::vector<VarianceShares>& shares = {}) {
  const bool has_measurements = saved.observed.size() > 1 || saved.observed[0].family != kKnownState;
  std::string text = has_measurements ? states_text(saved) + groups_text(saved) : "";
  if (const std::optional<Trait> trait = trait_of(saved.model.transition()))
    text += trait_text(saved, *trait, shares);
  for (int group = 0; group < saved.model.groups(); ++group) {
    text += concat(text.empty() ? "" : "\n", "Inheritance (", to_string(saved.model.transition(group).kind()),
                   ')');
    if (!saved.groups.names.empty())
      text += concat(" where ", saved.groups.column, " is ", at(saved.groups.names, group));
    text += '\n' + inheritance_text(saved, group, mothers);
  }
  return text + branches_text(saved);
}

}  // namespace hmtree::detail
