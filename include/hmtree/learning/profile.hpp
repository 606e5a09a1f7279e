// The profile of the likelihood: its greatest height while one parameter is held. Unlike a bootstrap, it can
// leave a boundary, and follow a ridge.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/learning/bounds.hpp"
#include "hmtree/learning/census.hpp"
#include "hmtree/learning/coordinates.hpp"
#include "hmtree/learning/em_loop.hpp"
#include "hmtree/math/difference_newton.hpp"

namespace hmtree::detail {

inline void climb_on(EmLoop& loop, EmRun& run, const FitOptions& options) {
  loop.advance(run, options.max_iterations, [&](int iteration, double log_likelihood) {
    return !options.callback || options.callback({iteration, log_likelihood});
  });
}

/// The working memory of one thread.
class Profile {
 public:
  Profile(const Problem& peak, const ErasedModel& open, const Census& census, const ProfileOptions& options)
      : options_(options),
        climbing_(for_climbing(options.fit)),
        census_(census),
        loop_(peak, climbing_, 1),
        start_(open),
        step(loop_.step),
        coordinates(step),
        story(census.story_of(peak.model, step.session)),
        parameters(options.parameters_of(peak.model)),
        height_(step.expect(peak.model, false, false)) {
    for (const double p : step.probabilities.read(open)) open_probabilities_.push_back(p);
  }

  /// Bounds that hold the dial's end on one side, and what the other parameters are on the way there. None if
  /// it adds nothing to those that are `known`.
  std::vector<Bounds> reach(const Dial& dial, int side, const std::vector<Bounds>& known, bool by_counts) {
    const Bounds& own = at(known, dial.parameters[0]);
    const double known_value = side < 0 ? own.low : own.high;
    const double known_distance = side * (dial.position(known_value) - dial.position(dial.estimate));
    const double farthest = dial.farthest(side);
    if (std::isinf(known_value) || !(farthest > std::max(known_distance, 0.0))) return {};

    // Between the two drops, this follows the exact bounds of Clopper and Pearson.
    const double allowed =
        options_.usual_drop + (options_.boundary_drop - options_.usual_drop) / (1 + dial.events(side));
    const auto ratio_of = [&](double drop) { return std::sqrt(std::max(drop, 0.0) / allowed); };
    double distance = dial.unit / 4;
    if (dial.is_counted()) {
      const auto ratio = [&](double trial) {
        return ratio_of(dial.drop_by_counts(dial.value_at(side, trial)));
      };
      distance = distance_to_bound(ratio, std::sqrt(allowed / (2 * dial.cells)), farthest);
    }
    std::vector<Bounds> reached(known.size(), {kInfinity, -kInfinity});
    if (!by_counts) {
      ErasedModel inside = start_;
      const auto ratio = [&](double trial) {
        ErasedModel model = inside;
        const double drop = drop_at(dial, dial.value_at(side, trial), model);
        if (drop <= allowed) inside = model;
        if (drop <= options_.usual_drop) include(model, reached);
        return ratio_of(drop);
      };
      // Where events are many, a bootstrap that is not far short of the profile stands.
      const bool is_regular = std::min(dial.events(1), dial.events(-1)) >= kManyEvents;
      distance = distance_to_bound(ratio, std::max(distance, known_distance), farthest, known_distance,
                                   is_regular ? 0.8 : 0.97);
    }
    const double value = distance >= farthest ? dial.end(side) : dial.value_at(side, distance);
    for (const int parameter : dial.parameters) {
      if (distance > std::max(known_distance, 0.0)) at(reached, parameter).hold({value, value});
    }
    return reached;
  }

  static constexpr double kManyEvents = 10;

 private:
  static FitOptions for_climbing(FitOptions options) {
    options.max_iterations = 400;
    options.tolerance = 1e-3;
    return options;
  }

  void include(const ErasedModel& model, std::vector<Bounds>& bounds) const {
    auto own = bounds.begin();
    for (const Parameter& parameter : options_.parameters_of(model))
      (own++)->hold({parameter.value, parameter.value});
  }

  /// Climbs from `model` with the dial at `value`. Infinite if no sound model with the peak's labels is
  /// there.
  double drop_at(const Dial& dial, double value, ErasedModel& model) {
    double height = -kInfinity;
    try {
      if (!dial.block.empty()) fit_block(dial, value, model);
      height = climb(dial, value, model);
      if (!dial.block.empty() && height > -kInfinity) height = fit_block(dial, value, model);
    } catch (const Error&) {
      return kInfinity;
    }
    const double drop = height_ - height;
    if (drop > 2 * options_.boundary_drop) return drop;
    const std::vector<int> order = census_.match(story, census_.story_of(model, step.session));
    if (!std::is_sorted(order.begin(), order.end()) || std::isnan(drop)) return kInfinity;
    return drop;
  }

  /// EM for all but the dial and its block.
  double climb(const Dial& dial, double value, ErasedModel& model) {
    const std::vector<double> held = dial.block.empty() ? std::vector<double>() : coordinates.read(model);
    const auto hold = [&](ErasedModel& own) {
      if (dial.rate >= 0) return own.set_extension(branches_in(own.extension())->holding(dial.rate, value));
      if (dial.coordinates.empty()) return hold_probability(dial, value, own);
      std::vector<double> point = coordinates.read(own);
      for (const std::vector<int>& tied : dial.block) {
        for (const int k : tied) at(point, k) = at(held, k);
      }
      hold_coordinate(dial, value, point, own);
    };
    EmRun run(model);
    hold(run.model);
    step.constrain = hold;  // until the next climb: nothing else makes an M-step
    climb_on(loop_, run, climbing_);
    model = run.model;
    return has_collapsed(run.warnings) ? -kInfinity : run.log_likelihood;
  }

  /// The rest of each row keeps its proportions, as the M-step under this constraint would have it.
  void hold_probability(const Dial& dial, double value, ErasedModel& model) {
    const std::span<double> list = step.probabilities.read(model);
    // The data may leave nothing of the rest of a row but its known zeros.
    for (int i = 0; i < count_of(list); ++i) at(list, i) += 1e-100 * at(open_probabilities_, i);
    for (const int entry : dial.entries) at(list, entry) = 0;
    for (const Stride& row : dial.rows) {
      double rest = 0;
      for (int i = 0; i < row.count; ++i) rest += at(list, row[i]);
      for (int i = 0; i < row.count; ++i)
        at(list, row[i]) = at(list, row[i]) / rest * (1 - value / dial.ceiling);
    }
    for (const int entry : dial.entries) at(list, entry) = value;
    step.probabilities.write(model);
  }

  /// Writes `point` to the model, with the dial's own coordinates moved to give `value`.
  void hold_coordinate(const Dial& dial, double value, std::vector<double>& point, ErasedModel& model) {
    constexpr double kAlive = 30;  // an emission's M-step keeps an exact 0 or 1
    if (dial.scale == Scale::share) {
      double rest = 0;
      for (const int k : dial.other_symbols) {
        if (!options_.keep_zeros) coordinates.pull_in(point, k, kAlive);
        rest += at(point, k) = value_on(Scale::logit, at(point, k));
      }
      for (const int k : dial.other_symbols)
        at(point, k) = position_on(Scale::logit, at(point, k) / rest * (1 - value));
      at(point, dial.coordinates[0]) = position_on(Scale::logit, value);
      return coordinates.write(model, point);
    }
    const Scale line = dial.scale == Scale::rate ? Scale::log : dial.scale;
    for (int tries = 0; tries < 4; ++tries) {
      for (const int k : dial.coordinates) coordinates.pull_in(point, k, kAlive);
      coordinates.write(model, point);
      const double now = at(options_.parameters_of(model), dial.parameters[0]).value;
      const double move = (position_on(line, value) - position_on(line, now)) / dial.unit;
      if (std::abs(move) < 1e-6 && tries > 0) return;
      if (!std::isfinite(move)) break;
      for (const int k : dial.coordinates) at(point, k) += move;
    }
    fail("profile: the emission does not take this value");
  }

  /// An M-step cannot hold one of the parameters that it fits together, so Newton's method fits the others.
  double fit_block(const Dial& dial, double value, ErasedModel& model) {
    std::vector<double> point = coordinates.read(model);
    std::vector<std::vector<int>> free = dial.block;
    std::erase(free, dial.coordinates);
    std::vector<double> start;
    for (const std::vector<int>& tied : free) {
      coordinates.pull_in(point, tied[0], 30);
      start.push_back(at(point, tied[0]));
    }
    const auto height = [&](const std::vector<double>& trial) {
      if (climbing_.callback) climbing_.callback({});
      for (std::size_t i = 0; i < free.size(); ++i) {
        for (const int k : free[i]) at(point, k) = trial[i];
      }
      try {
        hold_coordinate(dial, value, point, model);
        return step.expect(model, false, false);
      } catch (const Error&) {
        return -kInfinity;
      }
    };
    return height(maximum_by_differences(height, start));
  }

  const ProfileOptions& options_;
  FitOptions climbing_;
  const Census& census_;
  EmLoop loop_;
  ErasedModel start_;

 public:
  EmStep& step;
  Coordinates coordinates;
  const Story story;                        ///< of the peak
  const std::vector<Parameter> parameters;  ///< likewise

 private:
  double height_;
  std::vector<double> open_probabilities_;
};

}  // namespace hmtree::detail
