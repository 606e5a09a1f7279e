// A parameter that a profile of the likelihood holds at one value after another.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// The line along which a dial turns. On the first two, the arcsine of a root and a root, the log-likelihood
/// of a count is nearly a parabola, even if that count is 0.
enum class Scale { share, rate, logit, log, linear };

inline double position_on(Scale scale, double value) {
  switch (scale) {
    case Scale::share: return std::asin(std::sqrt(std::clamp(value, 0.0, 1.0)));
    case Scale::rate: return std::sqrt(value);
    case Scale::logit: return std::log(value) - std::log1p(-value);
    case Scale::log: return std::log(value);
    default: return value;
  }
}

inline double value_on(Scale scale, double position) {
  switch (scale) {
    case Scale::share: return std::pow(std::sin(position), 2);
    case Scale::rate: return position * position;
    case Scale::logit: return 1 / (1 + std::exp(-position));
    case Scale::log: return std::exp(position);
    default: return position;
  }
}

/// Evenly spaced places in a list.
struct Stride {
  int first;
  int step;
  int count;

  int operator[](int i) const { return first + i * step; }
};

struct Dial {
  std::vector<int> parameters;  ///< those that have its value
  Scale scale;
  double estimate;
  double cells;        ///< expected, behind a share or a rate
  double ceiling = 1;  ///< of a share: 1/2 if its row holds it twice

  // In a root law or a transition:
  std::vector<int> entries = {};  ///< of FreeProbabilities
  std::vector<Stride> rows = {};  ///< those that hold them

  // In an emission, as Coordinates number them:
  std::vector<int> coordinates = {};         ///< its own: one for each state that shares it
  std::vector<int> other_symbols = {};       ///< those that make up the rest of a categorical law
  std::vector<std::vector<int>> block = {};  ///< those of all that the M-step fits together with it
  double unit = 1;                           ///< its logit, logarithm or value, per unit of its coordinate

  int rate = -1;  ///< along branches: which of their parameters it is

  bool is_counted() const { return scale == Scale::share || scale == Scale::rate; }

  double position(double value) const {
    constexpr double kFarthestLog = 700;
    const double own = position_on(scale, value / ceiling);
    return scale == Scale::linear ? own : std::clamp(own, -kFarthestLog, kFarthestLog);
  }

  double value_at(int side, double distance) const {
    return ceiling * value_on(scale, position(estimate) + side * distance);
  }

  /// The end of its range on this side.
  double end(int side) const {
    if (side < 0) return scale == Scale::linear ? -kInfinity : 0;
    if (scale == Scale::share || scale == Scale::logit) return ceiling;
    return kInfinity;
  }

  bool is_spanned_by(double low, double high) const {
    const double hair = scale == Scale::share || scale == Scale::logit ? 1e-5 : 0;
    return low <= end(-1) + hair && high >= end(1) - hair;
  }

  /// The distance that is as good as the end.
  double farthest(int side) const {
    constexpr double kHair = 1e-3;
    constexpr double kUnits = 12;
    const double own = position(estimate);
    if (scale == Scale::share) return (side < 0 ? own : std::numbers::pi / 2 - own) - kHair;
    if (scale == Scale::rate) return side < 0 ? own * (1 - kHair) : (own + 1) / kHair;
    return kUnits * unit + std::max(-side * own, 0.0);
  }

  /// How often the event happened that a turn to this side makes more likely.
  double events(int side) const {
    if (!is_counted() || (scale == Scale::rate && side < 0)) return kInfinity;
    return cells * (side > 0 ? estimate / ceiling : 1 - estimate / ceiling);
  }

  /// The loss of log-likelihood at this value if the states were known. Hidden ones can only lessen it.
  double drop_by_counts(double value) const {
    const auto deviance = [](double seen, double expected) {
      return expected - seen + (seen > 0 ? seen * std::log(seen / expected) : 0);
    };
    const double of_rest = scale == Scale::share ? deviance(1 - estimate / ceiling, 1 - value / ceiling) : 0;
    return cells * (deviance(estimate / ceiling, value / ceiling) + of_rest);
  }
};

/// The distance, up to `farthest`, at which a rising ratio(distance) is 1. That is the root of the drop over
/// the drop allowed, and so nearly straight. It begins at `first`, and ends early where the answer cannot be
/// beyond `known`, or if the ratio there is already `enough`.
inline double distance_to_bound(FunctionRef<double(double)> ratio, double first, double farthest,
                                double known = 0, double enough = 1) {
  constexpr int kMostSteps = 24;
  constexpr double kClose = 0.01;
  double inside = 0;
  double inside_ratio = 0;
  double outside = kInfinity;
  double outside_ratio = kInfinity;
  double trial = std::min(first, farthest);
  for (int step = 0; step < kMostSteps; ++step) {
    const double found = ratio(trial);
    if (found <= 1 && trial == farthest) return farthest;
    if (trial <= known && found >= enough) return std::min(trial, trial / found);
    if (std::abs(found - 1) < kClose && trial < farthest) return trial;
    (found <= 1 ? inside : outside) = trial;
    (found <= 1 ? inside_ratio : outside_ratio) = found;
    if (outside - inside < kClose / 10 * inside) break;
    if (outside == kInfinity) {
      trial = std::min(trial / std::max(found, 0.25), farthest);
    } else {
      // Every third step halves, in case the likelihood is flat up to a cliff.
      const double share = step % 3 == 2 || !(outside_ratio < kInfinity)
                               ? 0.5
                               : (1 - inside_ratio) / (outside_ratio - inside_ratio);
      trial = inside + std::clamp(share, 0.05, 0.98) * (outside - inside);
    }
  }
  return inside;
}

}  // namespace hmtree::detail
