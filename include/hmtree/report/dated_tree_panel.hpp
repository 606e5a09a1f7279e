// Trees with their branches to scale, and the probabilities of the ancestors' states.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "hmtree/analysis/depth_first.hpp"
#include "hmtree/inference/posterior.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/report/plot.hpp"
#include "hmtree/support/order.hpp"

namespace hmtree::detail::report {

/// Few leaves lie in rows, with their ids. Many lie around a circle, so that all are seen at once.
class DatedTreePanel {
 public:
  DatedTreePanel(const Forest<>& forest, const Eigen::MatrixXd& posterior, const ReportNames& names)
      : forest_(forest),
        posterior_(posterior),
        names_(names),
        states_(most_probable_states(posterior)),
        walk_(depth_first(forest)),
        places_(to_size(forest.size())) {
    walk_.resize(std::min<std::size_t>(walk_.size(), kMostNodes));
    for (const Step& step : walk_) {
      const int parent = forest.parent(step.node);
      Place& own = at(places_, step.node);
      own.depth = parent < 0 ? 0 : at(places_, parent).depth + at(forest.lengths(), step.node);
      deepest_ = std::max(deepest_, own.depth);
      own.first = own.last = leaves_;
      if (is_leaf(step.node)) own.leaves = 1, ++leaves_;
    }
    for (int i = count_of(walk_) - 1; i >= 0; --i) {
      const int node = at(walk_, i).node;
      if (forest.parent(node) < 0) continue;
      const Place& own = at(places_, node);
      Place& parent = at(places_, forest.parent(node));
      if (parent.leaves == 0) parent.last = own.row();
      parent.first = own.row();
      parent.leaves += own.leaves;
    }
    if (deepest_ == 0) deepest_ = 1;
  }

  Panel panel(const Eigen::VectorXd& root_law) const {
    int ancestors = 0;
    int certain = 0;
    for (int node = 0; node < forest_.size(); ++node) {
      ancestors += is_leaf(node) ? 0 : 1;
      certain += !is_leaf(node) && certainty(node) >= 0.9 ? 1 : 0;
    }
    Panel panel{
        "Ancestors",
        concat("The state of ", certain, " of the ", counted(ancestors, "ancestor"),
               " is at least 90% certain, if the fitted rates and root law are right.",
               forest_.trees() == 1 ? about_root(root_law) : ""),
        "Branches are to scale, in the colour of the state at their end, or grey where none has half "
        "the probability. The band gives each leaf's likeliest state. A pie gives an ancestor's "
        "probabilities, the largest clades first, where there is room; point at one for its numbers."};
    if (count_of(walk_) < forest_.size())
      panel.caption += concat(" Only the first ", walk_.size(), " nodes are drawn.");
    panel.body = "<p>";
    for (int s = 0; s < posterior_.cols(); ++s) panel.body += key(colour_of(s), names_.state(s));
    panel.body += "</p>" + picture(kSide, is_round() ? kSide : kRow * leaves_ + 60,
                                   branches() + band() + pies() + scale());
    return panel;
  }

 private:
  static constexpr int kMostNodes = 30000;
  static constexpr double kSide = 960;
  static constexpr double kRow = 14;

  struct Place {
    double depth = 0;
    double first = 0, last = 0;  ///< the rows of its outermost children
    int leaves = 0;

    double row() const { return (first + last) / 2; }
  };

  bool is_leaf(int node) const { return forest_.children(node).empty(); }
  bool is_round() const { return leaves_ > 80; }
  double certainty(int node) const { return posterior_(node, at(states_, node)); }
  double reach() const { return is_round() ? 440 : 760; }
  double pixels(double depth) const { return reach() * depth / deepest_; }
  double angle(double row) const { return 1.96 * std::numbers::pi * (row + 0.5) / leaves_; }

  Point point(double out, double row) const {
    if (!is_round()) return {14 + out, 14 + kRow * row};
    return {kSide / 2 + out * std::sin(angle(row)), kSide / 2 - out * std::cos(angle(row))};
  }

  static std::string text_of(Point own) { return concat(pixel(own.x), ' ', pixel(own.y)); }

  /// A path between two rows, at one distance from the root.
  std::string across(double out, double first, double last) const {
    const bool is_long = angle(last) - angle(first) > std::numbers::pi;
    return concat('M', text_of(point(out, first)),
                  is_round() ? concat('A', pixel(out), ' ', pixel(out), " 0 ", is_long ? 1 : 0, " 1 ") : "L",
                  text_of(point(out, last)));
  }

  std::string strokes(const std::vector<std::string>& paths, double width) const {
    std::string svg;
    for (int s = count_of(paths) - 1; s >= 0; --s) {
      if (!at(paths, s).empty())
        svg += stroke(at(paths, s), s < posterior_.cols() ? colour_of(s) : "#bbbbbb", width);
    }
    return svg;
  }

  std::string branches() const {
    std::vector<std::string> paths(to_size(posterior_.cols() + 1));
    for (const Step& step : walk_) {
      const Place& own = at(places_, step.node);
      std::string& path = certainty(step.node) < 0.5 ? paths.back() : at(paths, at(states_, step.node));
      if (own.last > own.first) path += across(pixels(own.depth), own.first, own.last);
      if (forest_.parent(step.node) < 0) continue;
      path += concat('M', text_of(point(pixels(at(places_, forest_.parent(step.node)).depth), own.row())),
                     'L', text_of(point(pixels(own.depth), own.row())));
    }
    return strokes(paths, !is_round() ? 2 : leaves_ > 2000 ? 0.5 : 1);
  }

  std::string band() const {
    std::vector<std::string> paths(to_size(posterior_.cols()));
    std::string ids;
    for (const Step& step : walk_) {
      if (!is_leaf(step.node)) continue;
      const double row = at(places_, step.node).row();
      at(paths, at(states_, step.node)) += across(reach() + 20, row - 0.5, row + 0.5);
      const Point end = point(reach() + 36, row);
      if (!is_round())
        ids += label(end.x, end.y + 4, shortened(names_.cell(step.node), 22), "start", " class='id'");
    }
    return strokes(paths, 20) + ids;
  }

  std::string likeliest(int node) const {
    const auto is_likelier = [&](int a, int b) { return posterior_(node, a) > posterior_(node, b); };
    std::string text;
    for (const int s : sorted_indices(static_cast<int>(posterior_.cols()), is_likelier)) {
      if (text.empty() || posterior_(node, s) >= 0.05)
        text += concat(text.empty() ? "" : ", ", names_.state(s), ' ', percent(posterior_(node, s)));
    }
    return text;
  }

  /// A root law that is fitted to one root picks a single state, however slightly the data favour it.
  std::string about_root(const Eigen::VectorXd& root_law) const {
    const int root = forest_.roots()[0];
    if (root_law.size() == 1 || root_law[at(states_, root)] < 0.99)
      return " The root: " + likeliest(root) + '.';
    return concat(" The root law itself makes the root ", names_.state(at(states_, root)),
                  "; a fit with an equal root law shows how sure the data are of that.");
  }

  /// Each slice is a dash of a thick circle.
  std::string pie(int node, Point centre, double radius) const {
    const std::string circle = concat("<circle cx='", pixel(centre.x), "' cy='", pixel(centre.y), "' r='");
    std::string svg = concat("<g><title>", escaped(names_.cell(node) + ": " + likeliest(node)), "</title>",
                             circle, radius + 0.5, "' fill='white' stroke='", kInk, "' stroke-width='.6'/>");
    double before = 0;
    for (int s = 0; s < posterior_.cols(); before += 100 * posterior_(node, s++)) {
      if (posterior_(node, s) < 0.005) continue;
      svg += concat(circle, radius / 2, "' fill='none' stroke='", colour_of(s), "' stroke-width='", radius,
                    "' pathLength='100' stroke-dasharray='0 ", pixel(before), ' ',
                    pixel(100 * posterior_(node, s)), " 100'/>");
    }
    return svg + "</g>";
  }

  std::string pies() const {
    constexpr int kMostPies = 150;
    constexpr double kRadius = 7;
    const auto is_larger = [&](int a, int b) { return at(places_, a).leaves > at(places_, b).leaves; };
    std::vector<Point> taken;
    std::string svg;
    for (const int node : sorted_indices(forest_.size(), is_larger)) {
      if (is_leaf(node)) continue;
      if (at(places_, node).leaves == 0 || count_of(taken) == kMostPies) break;
      const Point centre = point(pixels(at(places_, node).depth), at(places_, node).row());
      const auto is_near = [&](Point other) {
        return std::hypot(other.x - centre.x, other.y - centre.y) < 2 * kRadius + 1;
      };
      if (std::any_of(taken.begin(), taken.end(), is_near)) continue;
      taken.push_back(centre);
      svg += pie(node, centre, kRadius);
    }
    return svg;
  }

  std::string scale() const {
    const auto [length, name] = Axis{"", 0, deepest_}.ticks()[1];
    const double y = is_round() ? kSide - 24 : kRow * leaves_ + 30;
    return stroke(concat("M14 ", y, 'h', pixel(pixels(length))), kInk, 2) +
           label(14, y + 16, "a length of " + name, "start");
  }

  const Forest<>& forest_;
  const Eigen::MatrixXd& posterior_;
  const ReportNames& names_;
  std::vector<int> states_;
  std::vector<Step> walk_;
  std::vector<Place> places_;  ///< by node
  int leaves_ = 0;
  double deepest_ = 0;
};

}  // namespace hmtree::detail::report
