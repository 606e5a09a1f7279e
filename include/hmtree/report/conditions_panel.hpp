// Each condition apart: its states' shares, its effects, and its data under the model.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/analysis/effects.hpp"
#include "hmtree/report/covariate_average.hpp"
#include "hmtree/report/state_plots.hpp"

namespace hmtree::detail::report {

/// As many as fit in the height of a plot.
inline constexpr int kGroupsInPlot = 12;

/// With the first at the top.
inline Axis rows_named(std::vector<std::string> names) {
  for (std::string& name : names) name = shortened(name, 30);
  std::reverse(names.begin(), names.end());
  return Axis::of_names("", std::move(names));
}

/// Effects of one kind on one column.
inline std::string effect_plot(std::span<const Effect> effects, const ReportNames& names) {
  const Effect& first = effects.front();
  const double none = first.shown(0);
  double least = none;
  double most = none;
  std::vector<std::string> groups;
  for (const Effect& effect : effects) {
    groups.push_back(names.group(effect.group));
    for (const double shift : {effect.low, effect.value, effect.high}) {
      if (!std::isfinite(shift) || (effect.is_fold() && shift > std::log(1000))) continue;
      least = std::min(least, effect.shown(shift));
      most = std::max(most, effect.shown(shift));
    }
  }
  const char* prefix = first.kind == Effect::Kind::death_rate ? "death during "
                       : first.kind == Effect::Kind::odds     ? "odds of "
                                                              : "";
  Plot plot(prefix + names.column(first.column),
            Axis::around(first.is_fold() ? "fold change" : "shift", least, most), rows_named(groups));
  plot.line({{none, -1}, {none, 1.0 * count_of(effects)}}, kGrey, true, 1);
  for (double y = count_of(effects) - 1; const Effect& effect : effects) {
    if (!std::isnan(effect.low))
      plot.line({{effect.shown(effect.low), y}, {effect.shown(effect.high), y}}, kInk);
    plot.dot({effect.shown(effect.value), y--}, kInk);
  }
  return plot.svg();
}

/// A plot for each column, with the intervals if there are any.
inline std::string effect_plots(std::span<const Effect> effects, const ReportNames& names) {
  std::string plots;
  for (std::size_t count = 0; !effects.empty(); effects = effects.subspan(count)) {
    for (count = 1; count < std::min(effects.size(), to_size(kGroupsInPlot)); ++count) {
      if (effects[count].column != effects[0].column || effects[count].kind != effects[0].kind) break;
    }
    plots += effect_plot(effects.first(count), names);
  }
  return plots;
}

struct GroupCells {
  std::vector<double> in_state;
  int cells = 0;
  int roots = 0;
  int deaths = 0;
};

inline std::vector<GroupCells> cells_by_group(const ModelView& model, const Observations& data,
                                              const Eigen::MatrixXd& posterior) {
  std::vector<GroupCells> groups(model.laws.size(), {std::vector<double>(to_size(model.states))});
  for (int node = 0; node < data.rows(); ++node) {
    GroupCells& own = at(groups, model.forest.group(node));
    ++own.cells;
    own.roots += model.forest.parent(node) < 0 ? 1 : 0;
    for (const int phase : model.mortal) own.deaths += model.died(data, node, phase) ? 1 : 0;
    for (int s = 0; s < model.states; ++s) at(own.in_state, s) += posterior(node, s);
  }
  return groups;
}

inline std::string share_plots(const std::vector<GroupCells>& groups, const ReportNames& names) {
  std::string plots;
  for (int first = 0; first < count_of(groups); first += kGroupsInPlot) {
    std::vector<std::string> own(to_size(std::min(kGroupsInPlot, count_of(groups) - first)));
    for (int i = 0; i < count_of(own); ++i) at(own, i) = names.group(first + i);
    Plot plot("states", {"share of cells"}, rows_named(own));
    for (int i = 0; i < count_of(own); ++i) {
      const GroupCells& group = at(groups, first + i);
      const double y = count_of(own) - 1 - i;
      double left = 0;
      for (int s = 0; s < count_of(group.in_state) && group.cells > 0; ++s) {
        const double from = std::exchange(left, left + at(group.in_state, s) / group.cells);
        plot.box({from, y - 0.35}, {left, y + 0.35}, colour_of(s));
      }
    }
    plots += plot.svg();
  }
  return plots;
}

/// The plots of the states, from one group's cells alone.
inline std::string plots_of_group(const ModelView& model, const Observations& data,
                                  const Eigen::MatrixXd& posterior, const ReportNames& names, int group) {
  Observations own;
  for (int column = 0; column < data.cols(); ++column) {
    std::vector<double> values(to_size(data.rows()));
    for (int node = 0; node < data.rows(); ++node)
      at(values, node) = model.forest.group(node) == group ? data(node, column) : kMissing;
    own.append(std::move(values));
  }
  const ModelView averaged = averaged_over_covariates(model, own, posterior);
  std::string plots = "<h3>" + escaped(names.group(group)) + "</h3>";
  for (int column = 0; column < model.columns(); ++column) {
    if (is_measurement(at(model.kinds, column)) && at(model.kinds, column) != ColumnKind::known_state)
      plots += StatePlots(averaged, own, posterior, names, column).svg();
  }
  return plots;
}

inline std::string largest_effect(const std::vector<Effect>& effects, const ReportNames& names) {
  const Effect* largest = nullptr;
  for (const Effect& effect : effects) {
    if (effect.kind == Effect::Kind::death_rate || (largest != nullptr && effect.kind != largest->kind))
      continue;
    if (largest == nullptr || std::abs(effect.value) > std::abs(largest->value)) largest = &effect;
  }
  if (largest == nullptr) return "In this model a state has the same measurements in every condition.";
  return concat("Against ", names.group(0), ", the largest effect on a measurement is that of ",
                names.group(largest->group), " on ", names.column(largest->column),
                largest->is_fold() ? ": a fold change of " : ": a shift of ",
                with_digits(largest->shown(largest->value), 3), '.');
}

inline Panel conditions_panel(const ModelView& model, const Observations& data,
                              const Eigen::MatrixXd& posterior, const std::vector<Effect>& effects,
                              const ReportNames& names) {
  const std::vector<GroupCells> groups = cells_by_group(model, data, posterior);
  std::vector<std::vector<std::string>> rows{{"", "trees", "cells"}};
  if (!model.mortal.empty()) rows[0].emplace_back("deaths");
  for (int s = 0; s < model.states; ++s) rows[0].push_back(concat("state ", s));
  std::string apart;
  for (int group = 0; const GroupCells& own : groups) {
    rows.push_back({names.group(group), concat(own.roots), concat(own.cells)});
    if (!model.mortal.empty()) rows.back().push_back(concat(own.deaths));
    for (const double cells : own.in_state)
      rows.back().push_back(own.cells > 0 ? percent(cells / own.cells) : "");
    if (own.cells > 0 && group < kGroupsInPlot) apart += plots_of_group(model, data, posterior, names, group);
    ++group;
  }
  return {
      "Conditions", largest_effect(effects, names),
      concat(effects.empty() ? "" : "Effects are against the first condition, and the same in every state. ",
             "A difference here may be chance: the command compare tests each, and gives intervals. Then "
             "come the data and the "
             "model of each condition, drawn as under States",
             count_of(groups) > kGroupsInPlot ? concat(", for the first ", kGroupsInPlot, '.') : "."),
      concat(html_table(rows), "<p>", state_keys(model.states), "</p>", share_plots(groups, names),
             effect_plots(effects, names), apart)};
}

}  // namespace hmtree::detail::report
