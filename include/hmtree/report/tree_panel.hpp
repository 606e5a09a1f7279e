// The lineage trees, coloured by state and shaded by certainty.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "hmtree/inference/posterior.hpp"
#include "hmtree/report/markup.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/report/tree_clock.hpp"

namespace hmtree::detail::report {

class TreePanel {
 public:
  /// With `trait`, as `trait_posterior` gives it, the colours show that in place of the states.
  TreePanel(const ModelView& model, const Observations& data, const Eigen::MatrixXd& posterior,
            const ReportNames& names, const Eigen::MatrixXd* trait = nullptr)
      : forest_(model.forest),
        timeline_(model, data),
        posterior_(posterior),
        names_(names),
        trait_(trait),
        states_(most_probable_states(posterior)) {}

  Panel panel() const {
    constexpr int kMostCells = 30000;
    const TreeLayout layout(forest_, kMostCells);
    const TreeClock clock(timeline_, layout);
    int certain = 0;
    for (int node = 0; node < forest_.size(); ++node) certain += certainty(node) >= 0.9 ? 1 : 0;
    Panel panel{
        "Lineages",
        concat("The state of ", certain, " of the ", counted(forest_.size(), "cell"), " (",
               percent(1.0 * certain / forest_.size()), ") is at least 90% certain, if the model is right."),
        "Each bar is a cell, below its mother, in the colour of its most probable state. Point at one for "
        "its id. A root's id is above it where there is room."};
    if (trait_ != nullptr) describe_trait(panel);
    if (clock.is_usable()) {
      panel.caption +=
          " Time runs downward from each root, in the unit of the lifetimes. A ring marks a birth that was "
          "not seen, and a tick a cell that was still going when last seen.";
    }
    if (layout.cells < forest_.size()) {
      panel.caption += concat(" Only the first ", layout.cells, " cells are drawn.");
    }
    if (trait_ == nullptr && posterior_.cols() > kColours)
      panel.caption += concat(" The colours repeat after ", kColours, " states.");
    std::string rows;
    bool is_cut = false;
    int bars = 0;
    for (const std::vector<PlacedCell>& row : layout.rows) {
      rows += draw(row, clock.is_usable() ? clock.heights(row) : by_generation(row), clock.is_usable());
      bars += count_of(row);
      for (const PlacedCell& cell : row) is_cut = is_cut || cell.depth >= kRowGenerations;
    }
    if (bars > layout.cells) {
      panel.caption += " A wide tree runs on in the next row, with its ancestors drawn again.";
    }
    if (is_cut) {
      panel.caption +=
          concat(" Deep trees are cut every ", kRowGenerations,
                 " generations; a piece that continues one has a grey stalk, and +G above it means "
                 "that it starts at generation G.");
    }
    panel.body = concat("<p>", keys(), "</p><div class='trees'>", rows, "</div>\n");
    return panel;
  }

 private:
  static constexpr double kLeft = 44;
  static constexpr double kTop = 18;
  static constexpr double kPlace = 6;

  static double opacity(double certainty) { return std::max(certainty * certainty, 0.12); }
  double certainty(int node) const { return posterior_(node, at(states_, node)); }
  static double across(const PlacedCell& cell) { return kLeft + kPlace * cell.middle(); }

  /// From blue through grey to red, in full at two standard deviations.
  static std::string colour_of_trait(double u) {
    constexpr int kMiddle = 205;
    const double share = std::min(std::abs(u) / 2, 1.0);
    const auto mixed = [&](int low, int high) {
      return std::lround(kMiddle + share * ((u < 0 ? low : high) - kMiddle));
    };
    return concat("rgb(", mixed(5, 178), ',', mixed(70, 10), ',', mixed(160, 30), ')');
  }

  void describe_trait(Panel& panel) const {
    double unknown = 0;
    for (int node = 0; node < forest_.size(); ++node)
      unknown += std::pow((*trait_)(node, 1), 2) / forest_.size();
    panel = {"Lineages by trait",
             concat("The data leave ", percent(std::min(unknown, 1.0)),
                    " of the variance of a cell's trait unknown, if the model is right."),
             "Each bar is a cell, below its mother, in the colour of its expected trait. That is nearer to 0 "
             "where the data say less. Point at one for its id."};
  }

  std::string keys() const {
    std::string html;
    if (trait_ != nullptr) {
      for (const int u : {-2, -1, 0, 1, 2}) html += key(colour_of_trait(u), concat("trait ", u));
      return html;
    }
    html = state_keys(static_cast<int>(posterior_.cols())) + "<span class='gap'></span>";
    for (const double p : {1.0, 0.75, 0.5}) html += key(kInk, percent(p) + " certain", opacity(p));
    return html;
  }

  /// A bar's colour, and its title.
  std::string look_of(int node) const {
    const std::string title = "'><title>" + escaped(names_.cell(node));
    if (trait_ != nullptr) {
      return concat(colour_of_trait((*trait_)(node, 0)), title, ": trait ",
                    with_decimals((*trait_)(node, 0), 1), " ± ", with_decimals((*trait_)(node, 1), 1));
    }
    return concat(colour_of(at(states_, node)), "' fill-opacity='",
                  with_decimals(opacity(certainty(node)), 2), title, ": state ", at(states_, node), ", ",
                  percent(certainty(node)));
  }

  std::string draw(const std::vector<PlacedCell>& row, const RowHeights& heights, bool is_timed) const {
    std::string links;
    std::string marks;
    std::string cells;
    for (int i = 0; i < count_of(row); ++i) {
      const PlacedCell& cell = at(row, i);
      const double top = pixel(kTop + at(heights.tops, i));
      const double bottom = std::max(pixel(kTop + at(heights.bottoms, i)), top + 1);
      if (cell.parent >= 0) {
        const double fork = pixel(kTop + at(heights.bottoms, cell.parent));
        links += concat('M', across(at(row, cell.parent)), ' ', fork, 'V', pixel((fork + top) / 2), 'H',
                        across(cell), 'V', top);
      } else if (cell.depth > 0) {
        links += concat('M', across(cell), ' ', top, "v-4");
      }
      const Timeline::Life& life = at(timeline_.lives, cell.node);
      if (is_timed && life.has_unseen_start) marks += concat('M', across(cell), ' ', top, "a2 2 0 1 1 .01 0");
      if (is_timed && life.is_cut) marks += concat('M', across(cell), ' ', bottom, "v4");
      cells += concat("<rect x='", across(cell) - 2, "' y='", top, "' width='4' height='",
                      pixel(bottom - top), "' fill='", look_of(cell.node), "</title></rect>");
    }
    const double height = std::max(kTop + heights.height + 8, 76.0);
    std::string axis = upright_label(12, height / 2, is_timed ? "time" : "generation");
    for (const auto& [level, name] : heights.ticks) axis += label(kLeft - 4, kTop + level + 4, name, "end");
    return picture(
        kLeft + kPlace * kRowPlaces + 16, height,
        axis + headings(row) + stroke(links, kGrey) + cells + (is_timed ? stroke(marks, kInk) : ""));
  }

  /// Each begins above its piece, unless the one before is in the way.
  std::string headings(const std::vector<PlacedCell>& row) const {
    constexpr double kLetter = 6.5;
    constexpr int kMostLetters = 14;
    std::string svg;
    double free_from = 0;
    for (const PlacedCell& cell : row) {
      if (cell.parent >= 0) continue;
      const std::string text =
          cell.depth > 0 ? concat('+', cell.depth) : shortened(names_.cell(cell.node), kMostLetters);
      const double half = kLetter * std::min(count_of(text), 2 * kMostLetters) / 2;
      if (across(cell) - half < free_from || across(cell) + half > kLeft + kPlace * kRowPlaces + 16) continue;
      svg += label(across(cell), kTop - 7, text, "middle", " class='id'");
      free_from = across(cell) + half + 4;
    }
    return svg;
  }

  const Forest<>& forest_;
  Timeline timeline_;
  const Eigen::MatrixXd& posterior_;
  const ReportNames& names_;
  const Eigen::MatrixXd* trait_;
  std::vector<int> states_;
};

}  // namespace hmtree::detail::report
