#include "summary.hpp"

#include <hmtree/transition/inheritance.hpp>

#include "text_table.hpp"

namespace tool {
namespace {

TextRow state_header(const std::string& title, int states, const char* prefix = "state ") {
  TextRow row{title};
  for (int s = 0; s < states; ++s) row.push_back(concat(prefix, s));
  return row;
}

TextRow probability_row(const std::string& title, const Eigen::VectorXd& values) {
  TextRow row{title};
  for (const double value : values) row.push_back(with_decimals(value, 3));
  return row;
}

/// A row for each parameter. Its name has the state as first index: "mean[2]", "probabilities[2][5]".
void add_parameter_rows(const hmtree::AnyEmission::Part& part, const hmtree::ObservedColumn& description,
                        std::vector<TextRow>& rows) {
  const std::size_t first = rows.size();
  for (const hmtree::Parameter& parameter :
       std::visit([](const auto& own) { return own.parameters(); }, part)) {
    const std::string indices = parameter.name.substr(parameter.name.find(']') + 1);
    std::string title = "  " + parameter.name.substr(0, parameter.name.find('[')) + indices;
    if (parameter.name.starts_with("slopes"))
      title = "  slope on " + at(description.covariates, std::stoi(indices.substr(1)));
    if (!description.labels.empty()) {
      title = "  P(" + at(description.labels, std::stoi(indices.substr(1))) + ')';
    }
    auto row = std::find_if(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end(),
                            [&](const TextRow& own) { return own[0] == title; });
    if (row == rows.end()) row = rows.insert(row, {title});
    const bool is_probability = (description.family == "categorical" || description.family == "bernoulli") &&
                                description.covariates.empty();
    row->push_back(is_probability ? with_decimals(parameter.value, 3) : with_digits(parameter.value));
  }
}

void print_states(std::ostream& out, const hmtree::SavedModel& saved) {
  const hmtree::AnyEmission& emission = saved.model.emission();
  std::vector<TextRow> rows{state_header("", emission.states())};
  int column = 0;
  for (std::size_t i = 0; i < saved.observed.size(); ++i) {
    const hmtree::ObservedColumn& description = saved.observed[i];
    std::string names;
    for (const std::string& name : description.columns) names += (names.empty() ? "" : ", ") + name;
    rows.push_back(
        {concat(names, " (", description.censored.empty() ? "" : "censored ", description.family, ')')});
    if ((description.family == "gamma" || description.family == "lognormal") &&
        description.covariates.empty()) {
      rows.push_back({"  mean"});
      for (int s = 0; s < emission.states(); ++s) {
        rows.back().push_back(with_digits(emission.moments(s, column).mean));
      }
    }
    add_parameter_rows(emission.parts()[i], description, rows);
    column += std::visit([](const auto& own) { return own.columns(); }, emission.parts()[i]);
  }
  out << "States\n";
  print_table(out, rows);
  for (const hmtree::ObservedColumn& part : saved.observed) {
    if (!part.unseen_birth) continue;
    out << "  Where " << part.columns[0] << " began unseen, "
        << (part.unseen_birth->ignored ? "it is ignored"
                                       : "the growth rate is " + with_digits(part.unseen_birth->growth_rate))
        << ".\n";
  }
}

void print_inheritance(std::ostream& out, const hmtree::AnyModel& model, int group) {
  const hmtree::AnyTransition& transition = model.transition(group);
  const int children = hmtree::family_size(transition);
  const bool ordered = transition.kind() == hmtree::TransitionKind::coupled ||
                       transition.kind() == hmtree::TransitionKind::per_arity;
  std::vector<TextRow> rows{state_header("", model.states()),
                            probability_row("share of roots", model.initial(group)),
                            probability_row("long-run share", hmtree::stationary_law(transition))};
  for (int slot = 0; slot < (ordered ? children : 1); ++slot) {
    const Eigen::MatrixXd matrix = hmtree::child_transition_matrix(transition, slot);
    const std::string child = ordered && children > 1 ? concat("child ", slot + 1) : "a child";
    for (int parent = 0; parent < model.states(); ++parent) {
      rows.push_back(probability_row(concat(child, " of state ", parent), matrix.row(parent).transpose()));
    }
  }
  if (children > 1 && transition.kind() != hmtree::TransitionKind::independent && model.states() < 128) {
    rows.push_back(
        probability_row("sisters' mutual information (nats)", hmtree::sister_information(transition)));
  }
  print_table(out, rows);
}

}  // namespace

void print_model(std::ostream& out, const hmtree::SavedModel& saved) {
  print_states(out, saved);
  for (int group = 0; group < saved.model.groups(); ++group) {
    out << "\nInheritance (" << to_string(saved.model.transition(group).kind()) << ')';
    if (!saved.groups.names.empty()) {
      out << " where " << saved.groups.column << " is " << at(saved.groups.names, group);
    }
    out << '\n';
    print_inheritance(out, saved.model, group);
  }
}

}  // namespace tool
