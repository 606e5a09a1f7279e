// The transition as heat maps.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <string>

#include "hmtree/inference/model_view.hpp"
#include "hmtree/report/markup.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/transition/inheritance.hpp"

namespace hmtree::detail::report {

/// A square table of probabilities, darker where they are higher.
inline std::string heat_map(const std::string& title, const char* rows, const char* columns,
                            const Eigen::MatrixXd& table) {
  constexpr double kLeft = 46;
  constexpr double kTop = 28;
  const int size = static_cast<int>(table.rows());
  const double side = std::clamp(36.0 * size, 140.0, 400.0);
  const double cell = side / size;
  std::string svg = label(kLeft, 16, title, "start", " font-weight='bold'") +
                    upright_label(14, kTop + side / 2, rows) +
                    label(kLeft + side / 2, kTop + side + 34, columns);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      if (table(i, j) >= 0.005) {
        svg += rectangle(kLeft + cell * j, kTop + cell * i, cell, cell, "#1b2a49", table(i, j));
      }
      if (cell < 30) continue;
      svg += label(kLeft + cell * (j + 0.5), kTop + cell * (i + 0.5) + 4, with_decimals(table(i, j), 2),
                   "middle", table(i, j) > 0.55 ? " fill='white'" : "");
    }
    if (i % (1 + size / 20) != 0) continue;
    svg += label(kLeft - 6, kTop + cell * (i + 0.5) + 4, concat(i), "end");
    svg += label(kLeft + cell * (i + 0.5), kTop + side + 16, concat(i));
  }
  svg += stroke(concat('M', kLeft, ' ', kTop, 'h', side, 'v', side, 'h', -side, 'z'), kGrey);
  return picture(kLeft + side + 40, kTop + side + 46, svg);
}

/// Over the data's mothers, by their probabilities of each state.
struct Agreement {
  double mothers = 0;
  double with_mother = 0;  ///< a daughter has her mother's state
  double sisters = 0;      ///< two sisters have the same state
  double by_chance = 0;    ///< they would if they were independent given their mother
};

/// The heat maps of one group. `mothers` is the number in each state.
inline std::string group_maps(const FamilyLaw& law, const std::vector<double>& mothers, bool has_sisters,
                              Agreement& total) {
  constexpr int kMostStatesPaired = 12;
  const int states = law.states();
  const Eigen::MatrixXd child = mean_child_matrix(law, has_sisters ? 2 : 1);
  std::string maps = heat_map("Any one daughter", "mother's state", "daughter's state", child);
  for (int s = 0; s < states; ++s) {
    total.mothers += at(mothers, s);
    total.with_mother += at(mothers, s) * child(s, s);
  }
  if (!has_sisters || states > kMostStatesPaired) return maps;
  const Eigen::MatrixXd tensor = law.tensor(2);
  const Eigen::MatrixXd first = child_matrix(law, 2, 0);
  const Eigen::MatrixXd second = child_matrix(law, 2, 1);
  for (int s = 0; s < states; ++s) {
    Eigen::MatrixXd pair(states, states);
    for (int a = 0; a < states; ++a) {
      for (int b = 0; b < states; ++b) pair(a, b) = tensor(s, a * states + b);
      total.sisters += at(mothers, s) * pair(a, a);
      total.by_chance += at(mothers, s) * first(s, a) * second(s, a);
    }
    maps += heat_map(concat("Mother in state ", s), "first daughter", "second daughter", pair);
  }
  return maps;
}

inline Panel inheritance_panel(const ModelView& model, const Eigen::MatrixXd& posterior,
                               const ReportNames& names) {
  const Forest<>& forest = model.forest;
  if (forest.max_children() == 0) {
    return {"Inheritance", "No cell has a child, so the data say nothing about it."};
  }
  const int groups = count_of(model.laws);
  std::vector mothers(to_size(groups), std::vector<double>(to_size(model.states)));
  for (int node = 0; node < forest.size(); ++node) {
    for (int s = 0; !forest.children(node).empty() && s < model.states; ++s) {
      at(at(mothers, groups > 1 ? forest.group(node) : 0), s) += posterior(node, s);
    }
  }
  Panel panel{"Inheritance", "",
              "Each square is a probability given the mother's state, from white at 0 to dark at 1."};
  if (forest.max_children() > 2) panel.caption += " The maps are for a family of two.";
  Agreement total;
  for (int group = 0; group < groups; ++group) {
    if (groups > 1) panel.body += "<h3>" + escaped(names.group(group)) + "</h3>";
    panel.body += group_maps(*at(model.laws, group), at(mothers, group), forest.max_children() > 1, total);
  }
  panel.conclusion = concat("A daughter has her mother's state ", percent(total.with_mother / total.mothers),
                            " of the time.");
  if (total.sisters + total.by_chance > 0) {
    panel.conclusion += concat(" Sisters share a state ", percent(total.sisters / total.mothers),
                               " of the time, where independent sisters would ",
                               percent(total.by_chance / total.mothers), " of the time.");
  }
  return panel;
}

}  // namespace hmtree::detail::report
