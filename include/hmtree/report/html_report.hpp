// The report's page.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "hmtree/report/conditions_panel.hpp"
#include "hmtree/report/convergence_panel.hpp"
#include "hmtree/report/correlation_panel.hpp"
#include "hmtree/report/covariate_average.hpp"
#include "hmtree/report/dated_tree_panel.hpp"
#include "hmtree/report/inheritance_panel.hpp"
#include "hmtree/report/rates_panel.hpp"
#include "hmtree/report/state_panel.hpp"
#include "hmtree/report/trait_panel.hpp"
#include "hmtree/report/tree_panel.hpp"

namespace hmtree {

/// Options of `html_report`.
struct ReportOptions {
  /// The title, ids and column names.
  ReportNames names = {};
  /// The fit's `history`, for the convergence panel.
  std::vector<double> history = {};
  /// Those of the self-consistency check, with its seed, threads and progress.
  CheckOptions check = {};
};

namespace detail::report {

inline constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 980px; margin: 2em auto;
       padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.6em; margin-bottom: 0 }
h2 { font-size: 1.2em; margin: 1.6em 0 .4em; border-bottom: 1px solid #ccc }
h3 { font-size: 1em }
.conclusion { background: #f1f5f9; border-left: 4px solid #0072b2; padding: .5em .8em; margin: .6em 0 }
.caption { color: #555; font-size: .9em }
.key { display: inline-block; margin-right: 1.2em; font-size: .9em }
.key i { display: inline-block; width: .9em; height: .9em; margin-right: .35em; vertical-align: -.1em }
.gap { margin-right: 2em }
.trees { max-height: 900px; overflow-y: auto; border: 1px solid #ddd }
.trees svg { display: block }
svg { font-size: 12px; fill: #222; max-width: 100%; vertical-align: top }
svg .id { font-size: 10px; fill: #666 }
table { border-collapse: collapse; margin: .6em 0; font-size: .9em; display: block; overflow-x: auto }
th, td { padding: .15em .8em; text-align: right; border-bottom: 1px solid #e6e6e6; white-space: nowrap }
th:first-child, td:first-child { text-align: left; white-space: normal; min-width: 9em }
@media print { .trees { max-height: none } }
)";

inline void check_report_options(const ModelView& model, const ReportOptions& options) {
  const auto check_length = [](const char* name, const auto& list, int wanted) {
    if (!list.empty() && count_of(list) != wanted) {
      fail("report: names.", name, " has ", list.size(), " entries; it must have ", wanted, ", or none");
    }
  };
  if (model.forest.size() == 0) fail("report: the forest has 0 nodes; it needs at least one");
  check_length("cells", options.names.cells, model.forest.size());
  check_length("columns", options.names.columns, model.columns());
  check_length("symbols", options.names.symbols, model.columns());
  check_length("states", options.names.states, model.states);
  check_length("groups", options.names.groups, count_of(model.laws));
  for (int i = 0; i < count_of(options.history); ++i) {
    if (!std::isfinite(at(options.history, i))) {
      fail("report: history[", i, "] is ", at(options.history, i), "; it must be finite");
    }
  }
}

inline Panel checked_panel(const ModelView& model, const Observations& data, const ReportOptions& options) {
  try {
    return correlation_panel(check(model, data, options.check), options.check, options.names);
  } catch (const NothingToCheck&) {
    return {"Does the model explain the data?",
            "This cannot be checked: too few pairs of relatives have values that vary and are neither "
            "missing nor censored."};
  }
}

/// A model's trait, if it has one, and each cell's as `trait_posterior` gives it.
struct CellTraits {
  std::optional<Trait> trait;
  Eigen::MatrixXd posterior;
};

inline std::string page(const ModelView& model, const Observations& data, const Eigen::MatrixXd& posterior,
                        double score, const std::vector<Effect>& effects, const std::optional<Panel>& rates,
                        const CellTraits& graded, const ReportOptions& options) {
  check_report_options(model, options);
  const ReportNames& names = options.names;
  std::string html = concat(
      "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
      "<meta name='viewport' content='width=device-width, initial-scale=1'>\n<title>",
      escaped(names.title), "</title>\n<style>", kStyle, "</style>\n</head>\n<body>\n<h1>",
      escaped(names.title), "</h1>\n<p>", counted(model.forest.size(), "cell"), " in ",
      counted(model.forest.trees(), "tree"), ", under a model of ", counted(model.states, "hidden state"),
      graded.trait ? " and a trait" : "", ". Log-likelihood ", with_decimals(score, 2), ".</p>\n");
  ReportNames in_markup;
  for (const std::string& name : names.states) in_markup.states.push_back(escaped(name));
  const auto add = [&](const Panel& panel) {
    if (!panel.heading.empty()) html += in_markup.with_states(section_of(panel));
  };
  if (rates)
    html += section_of(DatedTreePanel(model.forest, posterior, names).panel(model.initial_of(0))) +
            section_of(*rates);
  add(checked_panel(model, data, options));
  const ModelView averaged = averaged_over_covariates(model, data, posterior);
  if (!rates || model.columns() > 1 || model.kinds[0] != ColumnKind::known_state)
    add(state_panel(averaged, data, posterior, names));
  if (graded.trait) add(trait_panel(averaged, *graded.trait, data, posterior, names));
  if (model.laws.size() > 1) add(conditions_panel(model, data, posterior, effects, names));
  if (!rates || has_choices(*model.laws[0])) add(inheritance_panel(model, posterior, names));
  add(convergence_panel(options.history, score));
  if (!rates && (!graded.trait || model.states > 1)) add(TreePanel(model, data, posterior, names).panel());
  if (graded.trait) add(TreePanel(model, data, posterior, names, &graded.posterior).panel());
  return html + "</body>\n</html>\n";
}

}  // namespace detail::report

/// One HTML page with inline SVG, no scripts and no links. It shows the outcome of `check`, each state over
/// the data, each condition, the transition, the fit's convergence and the trees, each with a sentence of
/// conclusion. Throws ImpossibleData if the likelihood is 0.
template <class T, class E>
std::string html_report(const Model<T, E>& model, const Forest<>& forest, const Observations& data,
                        const ReportOptions& options = {}) {
  const InferenceOptions inference{options.check.threads};
  detail::report::CellTraits graded{trait_of(model.transition()), {}};
  if (graded.trait) graded.posterior = trait_posterior(model, forest, data, inference);
  std::optional<detail::report::Panel> rates;
  if (const std::optional<Branches> branches = branches_of(model.transition()))
    rates = detail::report::rates_panel(*branches, expected_changes(model, forest, data, inference),
                                        options.names);
  return detail::report::page({model, forest}, data, posterior(model, forest, data, inference),
                              log_likelihood(model, forest, data, inference), effects(model), rates, graded,
                              options);
}

}  // namespace hmtree
