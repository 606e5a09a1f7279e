// A small SVG chart with two labelled axes.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/report/markup.hpp"

namespace hmtree::detail::report {

struct Point {
  double x;
  double y;
};

struct Axis {
  std::string title;
  double low = 0;
  double high = 1;
  bool whole = false;                   ///< whether ticks must be whole numbers
  std::vector<std::string> names = {};  ///< if any, the ticks are 0, 1, ... and have these names

  /// For categories at 0, 1, ...
  static Axis of_names(std::string title, std::vector<std::string> names) {
    return {std::move(title), -0.5, count_of(names) - 0.5, true, std::move(names)};
  }

  /// From low to high, with a margin at each end.
  static Axis around(std::string title, double low, double high) {
    const double margin = std::max(0.06 * (high - low), 1e-9 * std::max(std::abs(low), 1e-290));
    return high > low ? Axis{std::move(title), low - margin, high + margin}
                      : Axis{std::move(title), low - 1 - margin, high + 1 + margin};
  }

  /// From 0 at `low` to 1 at `high`, and no further.
  double share(double value) const { return std::fmin(std::fmax((value - low) / (high - low), 0), 1); }

  /// About five, at multiples of 1, 2 or 5 times a power of ten.
  std::vector<std::pair<double, std::string>> ticks() const {
    std::vector<std::pair<double, std::string>> all;
    all.reserve(names.size());
    for (const std::string& name : names) all.emplace_back(all.size(), name);
    if (!all.empty()) return all;
    const double rough = std::max((high - low) / 7, whole ? 1.0 : 0.0);
    const double power = std::pow(10.0, std::floor(std::log10(rough)));
    const double step = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    for (int i = 0; i <= 8; ++i) {
      const double value = (std::ceil(low / step - 1e-9) + i) * step;
      if (value <= high + 1e-9 * step) all.emplace_back(value, with_digits(value, 12));
    }
    return all;
  }
};

/// Marks are given in the units of the axes, and what is beyond them is drawn at the edge.
class Plot {
 public:
  static constexpr double kHeight = 270;

  Plot(std::string title, Axis x, Axis y, double width = 480)
      : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), width_(width) {
    for (const auto& tick : y_.ticks()) left_ = std::max(left_, 30 + kLetter * count_of(tick.second));
  }

  double width() const { return width_; }

  void line(const std::vector<Point>& points, const char* colour, bool dashed = false, double thickness = 2) {
    std::string path;
    std::string last;
    for (const Point& point : points) {
      std::string next = concat(across(point.x), ' ', down(point.y));
      if (next != last) path += concat(path.empty() ? 'M' : 'L', next);
      last = std::move(next);
    }
    marks_ += stroke(path, colour, thickness, dashed);
  }

  void box(Point from, Point to, const char* colour, double opacity = 1) {
    marks_ += rectangle(across(from.x), down(to.y), across(to.x) - across(from.x), down(from.y) - down(to.y),
                        colour, opacity);
  }

  void dot(Point centre, const char* colour) {
    marks_ += concat("<circle cx='", across(centre.x), "' cy='", down(centre.y), "' r='4' fill='", colour,
                     "' stroke='white'/>");
  }

  void cross(Point centre, const char* colour) {
    marks_ +=
        stroke(concat('M', across(centre.x), ' ', down(centre.y), "m-5-5l10 10m0-10l-10 10"), colour, 2.5);
  }

  /// The elements, without an svg around them.
  std::string content() const {
    const double bottom = kHeight - kBelow;
    const double right = width_ - kRight;
    std::string svg;
    for (const auto& [value, name] : y_.ticks()) {
      svg += stroke(concat('M', left_, ' ', down(value), 'H', right), "#e6e6e6");
      svg += label(left_ - 6, down(value) + 4, name, "end");
    }
    svg += marks_ + stroke(concat('M', left_, ' ', kAbove, 'V', bottom, 'H', right), kInk);
    const auto ticks = x_.ticks();
    const int letters = static_cast<int>((right - left_) / std::max(count_of(ticks), 1) / kLetter);
    for (double free_from = 0; const auto& [value, name] : ticks) {
      svg += stroke(concat('M', across(value), ' ', bottom, "v4"), kInk);
      const std::string text = x_.names.empty() ? name : shortened(name, std::max(letters, 6));
      const double half =
          kLetter * std::min(count_of(text), x_.names.empty() ? 99 : std::max(letters, 6)) / 2;
      if (across(value) - half < free_from) continue;
      svg += label(across(value), bottom + 17, text);
      free_from = across(value) + half;
    }
    const int most_characters = static_cast<int>((right - left_) / 8);
    return svg + label(left_, 16, shortened(title_, most_characters), "start", " font-weight='bold'") +
           label((left_ + right) / 2, kHeight - 10, shortened(x_.title, most_characters)) +
           upright_label(14, (kAbove + bottom) / 2, y_.title);
  }

  std::string svg() const { return picture(width_, kHeight, content()); }

 private:
  static constexpr double kAbove = 28;
  static constexpr double kBelow = 46;
  static constexpr double kRight = 18;
  static constexpr double kLetter = 7;  ///< the width of a typical one

  double across(double x) const { return pixel(left_ + x_.share(x) * (width_ - left_ - kRight)); }
  double down(double y) const { return pixel(kAbove + (1 - y_.share(y)) * (kHeight - kAbove - kBelow)); }

  std::string title_;
  Axis x_, y_;
  double width_;
  double left_ = 54;
  std::string marks_;
};

}  // namespace hmtree::detail::report
