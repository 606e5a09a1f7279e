// How the fit climbed.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/report/plot.hpp"

namespace hmtree::detail::report {

inline Plot history_plot(const std::vector<double>& history, double width = 480) {
  const auto [lowest, highest] = std::minmax_element(history.begin(), history.end());
  Plot plot("Log-likelihood", {"update", 0, std::max(count_of(history) - 1.0, 1.0), true},
            Axis::around("log-likelihood", *lowest, *highest), width);
  std::vector<Point> points(history.size());
  for (int i = 0; i < count_of(history); ++i) at(points, i) = {1.0 * i, at(history, i)};
  plot.line(points, kInk);
  plot.dot(points.back(), kInk);
  return plot;
}

/// `score` is the log-likelihood of the report's data.
inline Panel convergence_panel(const std::vector<double>& history, double score) {
  constexpr double kLevel = 1e-3;
  if (history.empty()) {
    return {"Convergence", "The model came without the history of its fit, so its convergence is unknown."};
  }
  const int updates = count_of(history) - 1;
  Panel panel{"Convergence", "The fit made no updates.",
              "The climb of the best start. That it levels off does not prove that no higher optimum exists.",
              history_plot(history).svg()};
  if (updates > 0) {
    const double gain = history.back() - at(history, updates - 1);
    panel.conclusion =
        concat(gain < kLevel ? "The fit had levelled off after " : "The fit was still climbing after ",
               counted(updates, "update"), ": the last one gained ", with_digits(gain, 2), '.');
  }
  if (std::abs(history.back() - score) > 1e-6 * (1 + std::abs(score))) {
    panel.conclusion += concat(" It ended at ", with_decimals(history.back(), 2), ", but these data score ",
                               with_decimals(score, 2), ", so it was a fit to other data.");
  }
  return panel;
}

}  // namespace hmtree::detail::report
