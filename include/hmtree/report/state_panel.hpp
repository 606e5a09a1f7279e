// What the states look like.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "hmtree/report/state_plots.hpp"

namespace hmtree::detail::report {

/// The mean and sd of a measurement, or the likeliest symbol, in one state.
inline std::string typical_value(const ModelView& model, const ReportNames& names, int state, int column) {
  if (at(model.kinds, column) != ColumnKind::category) {
    const Moments moments = model.moments(state, column);
    const double sd = std::sqrt(moments.variance);
    const bool is_rounding =
        std::isfinite(sd) && std::abs(moments.mean) < 1e-12 * sd;  // of a sum over a trait's levels
    return concat(with_digits(is_rounding ? 0 : moments.mean), " ± ", with_digits(sd, 3));
  }
  std::pair<double, int> best{0, 0};
  for (const int symbol : likeliest_symbols(model, column, kMaxSymbols)) {
    best = std::max(best, {model.density(state, column, symbol), symbol});
  }
  return concat(names.symbol(column, best.second), " (", percent(best.first), ')');
}

/// Names the column and the two states whose means are the most standard deviations apart.
inline std::string clearest_difference(const ModelView& model, const ReportNames& names) {
  if (model.states == 1) return "There is one state, so all cells share one distribution.";
  double widest = 0;
  std::string sentence = "No measurement differs in mean between the states.";
  for (const Series& series : series_of(model)) {
    for (int a = 0; a < model.states; ++a) {
      for (int b = 0; b < a; ++b) {
        const Powers first = series.expected_powers(model, b);
        const Powers second = series.expected_powers(model, a);
        const double variance = (std::fmax(first.variance(), 0) + std::fmax(second.variance(), 0)) / 2;
        const double gap = std::abs(first.mean() - second.mean()) / std::sqrt(variance);
        if (!(gap > widest)) continue;
        widest = gap;
        sentence =
            concat("States ", b, " and ", a, " are the best separated: in ",
                   names.series(series.column, series.symbol),
                   gap > 100 ? " their means are over 100" : " their means are " + with_decimals(gap, 1),
                   " standard deviations apart, so ",
                   gap < 4 ? "their values overlap." : "their values hardly overlap.");
      }
    }
  }
  return sentence;
}

inline Panel state_panel(const ModelView& model, const Observations& data, const Eigen::MatrixXd& posterior,
                         const ReportNames& names) {
  std::vector<std::vector<std::string>> rows{{""}, {"share of cells"}};
  for (int s = 0; s < model.states; ++s) {
    double cells = 0;
    for (int node = 0; node < data.rows(); ++node) cells += posterior(node, s);
    rows[0].push_back(concat("state ", s));
    rows[1].push_back(percent(cells / data.rows()));
  }
  std::string plots;
  bool has_curves = false;
  bool has_bars = false;
  for (int column = 0; column < model.columns(); ++column) {
    const ColumnKind kind = at(model.kinds, column);
    if (!is_measurement(kind) || kind == ColumnKind::known_state) continue;
    const StatePlots drawing(model, data, posterior, names, column);
    plots += drawing.svg();
    (drawing.is_censored ? has_curves : has_bars) = true;
    rows.push_back({names.column(column) + (kind == ColumnKind::category ? ", likeliest" : ", mean ± sd")});
    for (int s = 0; s < model.states; ++s) rows.back().push_back(typical_value(model, names, s, column));
  }
  return {
      "States", clearest_difference(model, names),
      concat(
          "A cell counts for each state by its probability of being in it.",
          model.covariates.empty() ? "" : " A law with covariates is averaged over the state's cells.",
          model.mortal.empty() ? ""
                               : " A death counts as censoring, so the laws are those of cells that live.",
          has_bars ? " Bars are the data, grey for all states together; lines and dots are the model." : "",
          has_curves ? " For a censored column, steps are the data's Kaplan-Meier curves, without the "
                       "durations that began "
                       "before the film, and dashes are the model; a mean beyond the longest value is "
                       "an extrapolation."
                     : ""),
      concat(html_table(rows), "<p>", state_keys(model.states), "</p>", plots)};
}

}  // namespace hmtree::detail::report
