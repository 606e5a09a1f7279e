// Each state's law of one column, drawn over the data.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <string>
#include <tuple>
#include <vector>

#include "hmtree/analysis/series.hpp"
#include "hmtree/report/names.hpp"
#include "hmtree/report/plot.hpp"

namespace hmtree::detail::report {

/// A cell counts for each state in proportion to its posterior probability.
class StatePlots {
 public:
  StatePlots(const ModelView& model, const Observations& data, const Eigen::MatrixXd& posterior,
             const ReportNames& names, int column)
      : model_(model),
        data_(data),
        posterior_(posterior),
        names_(names),
        column_(column),
        cells_in_(to_size(model.states)) {
    for (int node = 0; node < data.rows(); ++node) {
      // What is left of a life says too little of its whole length for Kaplan and Meier's estimate.
      if (std::isnan(value(node)) || model.unseen_ends_of(data, node, column).start) continue;
      nodes_.push_back(node);
      for (int s = 0; s < model.states; ++s) at(cells_in_, s) += posterior(node, s);
      is_censored = is_censored || censored(node);
    }
    std::sort(nodes_.begin(), nodes_.end(), [&](int a, int b) {
      return std::tuple(value(a), censored(a), a) < std::tuple(value(b), censored(b), b);
    });
  }

  /// Empty if the column has no values.
  std::string svg() const {
    if (nodes_.empty()) return {};
    if (is_censored) return survival();
    const ColumnKind kind = at(model_.kinds, column_);
    return kind == ColumnKind::category ? symbols() : histogram(kind == ColumnKind::count);
  }

  bool is_censored = false;  ///< whether any value is

 private:
  static constexpr int kCurvePoints = 200;

  double value(int node) const { return data_(node, column_); }
  bool censored(int node) const { return model_.is_censored(data_, node, column_); }

  /// Kaplan-Meier curves, since a histogram would leave out the long values.
  std::string survival() const {
    const double low = std::min(0.0, value(nodes_.front()));
    const double high = Axis::around("", low, value(nodes_.back())).high;
    Plot plot(names_.column(column_), {names_.column(column_), low, high}, {"share that last longer"});
    for (int s = 0; s < model_.states; ++s) {
      std::vector<Point> steps{{low, 1}};
      double at_risk = at(cells_in_, s);
      for (auto node = nodes_.begin(); node != nodes_.end() && at_risk >= 1; ++node) {
        const double left = steps.back().y;
        steps.push_back({value(*node), left});
        if (!censored(*node)) steps.push_back({value(*node), left * (1 - posterior_(*node, s) / at_risk)});
        at_risk -= posterior_(*node, s);
      }
      plot.line(steps, colour_of(s));
      plot.line(curve(low, high, [&](double x) { return model_.survival(s, column_, x); }), colour_of(s),
                true, 1.5);
    }
    return plot.svg();
  }

  template <class F>
  static std::vector<Point> curve(double low, double high, F height_at) {
    std::vector<Point> points(kCurvePoints);
    for (int i = 0; i < kCurvePoints; ++i) {
      const double x = low + (high - low) * (i + 0.5) / kCurvePoints;
      at(points, i) = {x, height_at(x)};
    }
    return points;
  }

  /// The cells of each state, as (bin, state).
  template <class BinOf>
  Eigen::MatrixXd tally(int bins, BinOf bin_of) const {
    Eigen::MatrixXd cells(bins, model_.states);
    cells.setZero();
    for (const int node : nodes_) {
      const double bin = bin_of(value(node));
      for (int s = 0; bin >= 0 && bin < bins && s < model_.states; ++s) {
        cells(static_cast<int>(bin), s) += posterior_(node, s);
      }
    }
    return cells;
  }

  /// Where a state's bar lies within a bin, if the states stand side by side.
  double lane(double state) const { return 0.08 + 0.84 * state / model_.states; }

  /// The bins divide the axis evenly. All cells are in grey, and each state's in front.
  Plot bars(const Axis& x, const Eigen::MatrixXd& cells, bool side_by_side) const {
    const double width = (x.high - x.low) / static_cast<double>(cells.rows());
    std::vector<double> totals(to_size(cells.rows()));
    for (int bin = 0; bin < cells.rows(); ++bin) {
      for (int s = 0; s < model_.states; ++s) at(totals, bin) += cells(bin, s);
    }
    const double tallest = std::max(*std::max_element(totals.begin(), totals.end()), 1.0);
    Plot plot(names_.column(column_), x, {"cells", 0, 1.12 * tallest, true});
    for (int bin = 0; bin < cells.rows(); ++bin) {
      const auto bar = [&](double from, double to, double height, const char* colour, double opacity) {
        plot.box({x.low + width * (bin + from), 0}, {x.low + width * (bin + to), height}, colour, opacity);
      };
      bar(0.04, 0.96, at(totals, bin), kGrey, 0.2);
      for (int s = 0; s < model_.states; ++s) {
        bar(side_by_side ? lane(s) : 0.04, side_by_side ? lane(s + 1) : 0.96, cells(bin, s), colour_of(s),
            0.4);
      }
    }
    return plot;
  }

  std::string histogram(bool whole) const {
    // A few far outliers must not squeeze the rest into one bar.
    const std::size_t few = nodes_.size() / 200;
    const double inner_low = value(nodes_[few]);
    const double inner_high = value(nodes_[nodes_.size() - 1 - few]);
    const double reach = inner_high > inner_low ? (inner_high - inner_low) / 3 : kInfinity;
    const double first = std::max(value(nodes_.front()), inner_low - reach);
    const double last = std::min(value(nodes_.back()), inner_high + reach);
    const Axis span = Axis::around("", first, last);
    const double wanted = std::clamp(std::ceil(std::sqrt(count_of(nodes_))), 8.0, 40.0);
    const double low = whole ? std::floor(first) - 0.5 : span.low;
    const double width = whole ? std::ceil((last + 0.5 - low) / 40) : (span.high - low) / wanted;
    const int bins = static_cast<int>(whole ? std::floor((last - low) / width) + 1 : wanted);
    const Axis x{names_.column(column_), low, low + width * bins, whole};
    Plot plot = bars(x, tally(bins, [&](double v) { return (v - low) / width; }), whole);
    for (int s = 0; s < model_.states; ++s) {
      const auto expected = [&](double v) {
        return at(cells_in_, s) * width * model_.density(s, column_, v);
      };
      if (!whole) plot.line(curve(x.low, x.high, expected), colour_of(s));
      for (int bin = 0; whole && bin < bins; ++bin) {
        const double middle = low + width * (bin + 0.5);
        plot.dot({low + width * (bin + lane(s + 0.5)),
                  (expected(std::floor(middle)) + expected(std::ceil(middle))) / 2},
                 colour_of(s));
      }
    }
    return plot.svg();
  }

  std::string symbols() const {
    constexpr int kMostSymbols = 24;
    std::vector<int> shown = likeliest_symbols(model_, column_, kMostSymbols);
    std::vector<std::string> names(shown.size());
    for (std::size_t i = 0; i < shown.size(); ++i) names[i] = names_.symbol(column_, shown[i]);
    const auto bin_of = [&](double x) {
      return static_cast<double>(std::find(shown.begin(), shown.end(), static_cast<int>(x)) - shown.begin());
    };
    Plot plot = bars(Axis::of_names(names_.column(column_), names), tally(count_of(shown), bin_of), true);
    for (int s = 0; s < model_.states; ++s) {
      for (int i = 0; i < count_of(shown); ++i) {
        plot.dot({i - 0.5 + lane(s + 0.5), at(cells_in_, s) * model_.density(s, column_, at(shown, i))},
                 colour_of(s));
      }
    }
    return plot.svg();
  }

  const ModelView& model_;
  const Observations& data_;
  const Eigen::MatrixXd& posterior_;
  const ReportNames& names_;
  int column_;
  std::vector<int> nodes_;        ///< those with a value, by rising value
  std::vector<double> cells_in_;  ///< by state
};

}  // namespace hmtree::detail::report
