// Results as pieces of HTML with the report's pictures, for a page such as a notebook. Not precompiled.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "hmtree/report/html_report.hpp"
#include "hmtree/study/commands.hpp"

namespace hmtree::detail::report {

/// The report's style, nested so that it reaches nothing else on the page.
inline std::string fragment(const std::string& content) {
  return concat(
      "<div class='hmtree'><style>.hmtree { font: 14px/1.5 system-ui, sans-serif; color: #222; "
      "background: white; padding: .5em;",
      kStyle,
      "h2 { margin-top: .4em }\n"
      "pre { font: 13px/1.4 monospace; white-space: pre; color: #222; background: white; overflow-x: auto }\n"
      "pre span { white-space: pre-wrap; word-break: normal }\n"
      "}</style>\n",
      content, "</div>\n");
}

/// Sentences wrap. A table's rows, known by their runs of spaces, do not.
inline std::string preformatted(const std::string& text) {
  std::istringstream lines(text);
  std::string html = "<pre>";
  for (std::string line; std::getline(lines, line);)
    html += line.find("  ") == line.npos ? "<span>" + escaped(line) + "</span>\n" : escaped(line) + '\n';
  return html + "</pre>\n";
}

/// Each state's law of a column that needs no covariates, within four standard deviations of its mean.
inline std::string density_plot(const AnyEmission& emission, int column, const std::string& name) {
  constexpr int kPoints = 200;
  std::vector<std::vector<Point>> curves;
  Point least{kInfinity, 0};
  Point most{-kInfinity, 0};
  std::vector<double> row(to_size(emission.columns()), kMissing);
  ColumnPlan::of(emission).set_group(row, 0);
  const VitalRates* rates = emission.column_role(column).vitals;
  for (int state = 0; state < emission.states(); ++state) {
    const auto [mean, variance] = emission.moments(state, column);
    if (!std::isfinite(mean + variance)) return {};
    std::vector<Point>& curve = curves.emplace_back();
    for (int i = 0; i < kPoints; ++i) {
      const double x = at(row, column) = mean + std::sqrt(variance) * (8 * (i + 0.5) / kPoints - 4);
      const double of_death =
          rates == nullptr ? 0 : score_of_death(*rates, state, std::span(row).subspan(to_size(column)));
      const double density = std::exp(emission.log_density(state, row) - of_death);
      if (!(density > 0 && density < kInfinity)) continue;
      curve.push_back({x, density});
      least.x = std::min(least.x, x);
      most = {std::max(most.x, x), std::max(most.y, density)};
    }
  }
  if (most.y == 0) return {};
  Plot plot(name, Axis::around(name, least.x, most.x), {"density", 0, 1.1 * most.y}, 400);
  for (int state = 0; const std::vector<Point>& curve : curves) plot.line(curve, colour_of(state++));
  return plot.svg();
}

inline std::string density_plots(const SavedModel& saved) {
  const AnyEmission& emission = saved.model.emission();
  const ColumnPlan plan = ColumnPlan::of(emission);
  const std::vector<std::string> names = column_names(saved.observed);
  std::string plots;
  for (int column = 0; column < plan.columns(); ++column) {
    if (at(plan.kinds, column) == ColumnKind::continuous && !plan.has_covariates(column) &&
        at(plan.roles, column).loadings.empty())
      plots += density_plot(emission, column, at(names, column));
  }
  return plots.empty() ? "" : concat("<p>", state_keys(emission.states()), "</p>", plots);
}

inline std::string inheritance_maps(const SavedModel& saved) {
  std::string maps;
  for (int group = 0; group < saved.model.groups(); ++group) {
    if (!saved.groups.names.empty())
      maps += concat("<h3>", escaped(saved.groups.column + ": " + at(saved.groups.names, group)), "</h3>");
    const AnyTransition& transition = saved.model.transition(group);
    Agreement unused;
    maps += group_maps(transition.law(), std::vector<double>(to_size(transition.states())),
                       family_size(transition) > 1, unused);
  }
  return "<div>" + maps + "</div>";
}

/// A line for each kind of siblings and each variant.
inline std::string criterion_plot(const study::Selected& result) {
  const Candidate& best = at(result.candidates, result.best);
  std::map<TransitionKind, std::map<int, std::vector<Point>>> lines;
  Point least{1.0 * best.states, 0};
  Point most = least;
  for (const Candidate& one : result.candidates) {
    if (!one.problem.empty() || !std::isfinite(one.bic)) continue;
    const Point point{1.0 * one.states, one.bic - best.bic};
    lines[one.siblings][one.variant].push_back(point);
    least.x = std::min(least.x, point.x);
    most = {std::max(most.x, point.x), std::max(most.y, point.y)};
  }
  Plot plot("Lower is better", {"states", least.x - 0.5, most.x + 0.5, true},
            Axis::around("BIC above the best", 0, most.y));
  std::string keys;
  for (int index = 0; const auto& [siblings, variants] : lines) {
    const char* colour = colour_of(index++);
    keys += key(colour, to_string(siblings));
    for (const auto& [variant, points] : variants) {
      plot.line(points, colour, variant != best.variant);
      for (const Point& point : points) plot.dot(point, colour);
    }
  }
  return concat("<p>", keys,
                result.variants.size() > 1 ? "dashed: differs from the best in its terms or its trait" : "",
                "</p>", plot.svg());
}

}  // namespace hmtree::detail::report

namespace hmtree::study {

/// The states' laws, the inheritance, and the parameters.
inline std::string html(const Described& result) {
  using namespace detail::report;
  return fragment(density_plots(result.model) + inheritance_maps(result.model) + preformatted(result.text()));
}

/// The verdict, and the correlations against their bands.
inline std::string html(const Checked& result) {
  using namespace detail::report;
  const CheckOptions options{.replicates = result.replicates, .significance = result.significance};
  return fragment(section_of(correlation_panel(result, options, result.names)));
}

/// The effects with their intervals, and the tests.
inline std::string html(const Compared& result) {
  using namespace detail::report;
  const ReportNames names{.columns = column_names(result.model.observed),
                          .groups = result.model.groups.names};
  return fragment(effect_plots(result.effects, names) + preformatted(result.text()));
}

/// The candidates' BIC, and their table.
inline std::string html(const Selected& result) {
  using namespace detail::report;
  return fragment(criterion_plot(result) + preformatted(result.text()));
}

}  // namespace hmtree::study
