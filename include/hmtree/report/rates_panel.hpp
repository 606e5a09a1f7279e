// The rates of change along branches, beside the changes that they rest on.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string>

#include "hmtree/inference/changes.hpp"
#include "hmtree/report/markup.hpp"
#include "hmtree/report/names.hpp"

namespace hmtree::detail::report {

/// Darker where it is higher. A pair with less than half an expected change is blank, if there are others.
inline std::string change_map(const char* title, const Eigen::MatrixXd& values, const Eigen::MatrixXd& counts,
                              const ReportNames& names) {
  constexpr double kMargin = 140;
  const int states = static_cast<int>(values.rows());
  const double cell = std::min(states > 5 ? 44.0 : 60.0, 800.0 / states);
  const double side = cell * states;
  const double fewest = std::min(0.5, *std::max_element(counts.data(), counts.data() + counts.size()) / 10);
  const double largest = *std::max_element(values.data(), values.data() + values.size());
  std::string svg =
      label(kMargin, 16, title, "start", " font-weight='bold'") + label(kMargin - 8, 24, "from", "end");
  for (int i = 0; i < states; ++i) {
    const double middle = cell * (i + 0.5);
    svg += rectangle(kMargin + cell * i, 28 + cell * i, cell, cell, colour_of(i));
    for (int j = 0; j < states; ++j) {
      if (!(counts(i, j) > fewest)) continue;
      const double shade = 0.9 * std::sqrt(values(i, j) / largest);
      svg += rectangle(kMargin + cell * j, 28 + cell * i, cell, cell, "#1b2a49", shade);
      if (cell < 40) continue;
      svg += label(kMargin + cell * (j + 0.5), 32 + middle,
                   with_digits(values(i, j), values(i, j) < 100 ? 2 : 4), "middle",
                   shade > 0.5 ? " fill='white'" : "");
    }
    if (cell < 12) continue;
    const std::string name = shortened(names.state(i), 20);
    svg += label(kMargin - 8, 32 + middle, name, "end");
    svg += label(kMargin + middle, side + 42, name, "end",
                 concat(" transform='rotate(-40 ", pixel(kMargin + middle), ' ', pixel(side + 42), ")'"));
  }
  svg += stroke(concat('M', kMargin, " 28h", side, 'v', side, 'h', -side, 'z'), kGrey);
  return picture(kMargin + side + 30, side + 130, svg + label(kMargin + side + 6, side + 42, "to", "start"));
}

inline Panel rates_panel(const Branches& branches, const ExpectedChanges& changes, const ReportNames& names) {
  const Eigen::MatrixXd& counts = changes.counts;
  double total = 0;
  Eigen::Index most = 0;
  for (Eigen::Index i = 0; i < counts.size(); ++i) {
    total += counts(i);
    most = counts(i) > counts(most) ? i : most;
  }
  if (total == 0) return {"Change along branches", "No state changes along any branch."};
  return {
      "Change along branches",
      concat(with_decimals(total, 1), " changes are expected in all. The commonest, with ",
             with_decimals(counts(most), 1), ", is from ",
             names.state(static_cast<int>(most % counts.rows())), " to ",
             names.state(static_cast<int>(most / counts.rows())), '.'),
      "A square is blank where hardly any change is expected. A rate that rests on few changes is uncertain, "
      "and so is one at which states change many times on a branch.",
      change_map("Rate, per unit of length", branches.rates, counts, names) +
          change_map("Expected number of changes", counts, counts, names)};
}

}  // namespace hmtree::detail::report
