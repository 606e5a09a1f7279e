// Films a simulated culture.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "hmtree/film/culture.hpp"
#include "hmtree/transition/inheritance.hpp"

namespace hmtree {

/// Options of `simulate_film`. Times are in the unit of the model's durations.
struct FilmOptions {
  /// The cells in the first frame, in each of the model's groups.
  int trees = 0;
  /// The length of the film.
  double duration = 0;
  /// The time between frames, or 0 for exact times.
  double frame_interval = 0;
  /// The rate at which a cell is lost from view, with all its descendants.
  double loss_rate = 0;
  /// Per division; see `family_size`.
  int children = 0;
  /// Fixes the result.
  std::uint64_t seed = 0;
};

/// Throws what `simulate_film` would throw for these options, whatever the model.
inline void validate(const FilmOptions& options) {
  const auto require = [](bool holds, const char* name, double value, const char* rule) {
    if (!holds || std::isinf(value)) detail::fail("film: its ", name, " is ", value, "; it must be ", rule);
  };
  require(options.trees > 0, "number of trees", options.trees, "positive");
  require(options.duration > 0, "duration", options.duration, "finite and positive");
  require(options.frame_interval >= 0 && options.frame_interval <= options.duration, "frame interval",
          options.frame_interval, "from 0 to the duration");
  require(options.loss_rate >= 0, "loss rate", options.loss_rate, "finite and not negative");
}

namespace detail {

class FixedCamera final : public Camera {
 public:
  FixedCamera(const ModelView& model, const FilmOptions& options) : model_(model), options_(options) {}

  void meet(LiveCell& child, int /*slot*/) override { model_.set_generation(child.row, child.depth); }
  double watched_until(const LiveCell& cell, Random& random) override {
    return std::min(options_.duration, cell.birth - std::log(random.uniform()) / options_.loss_rate);
  }
  int follow(LiveCell& /*cell*/, bool ended, Random& /*random*/) override {
    return ended ? options_.children : 0;
  }

 private:
  const ModelView& model_;
  const FilmOptions& options_;
};

/// Refuses a film that can be expected to pass the limit, before it takes the memory.
inline void check_film_size(const FilmOptions& options, int groups, double division_rate) {
  const double growth = (options.children - 1) * division_rate - options.loss_rate;
  const double cell_time = growth == 0 ? options.duration : std::expm1(growth * options.duration) / growth;
  const double nodes = 1.0 * options.trees * groups * (1 + options.children * division_rate * cell_time);
  if (nodes <= kMaxNodes) return;
  fail("film: ", counted(options.trees, "tree"), " over a duration of ", options.duration,
       " would have about ", with_digits(nodes, 2), " nodes; the limit is ", kMaxNodes);
}

inline Film simulate_film(const ModelView& model, const FilmOptions& options) {
  if (model.phases().empty()) {
    fail(
        "film: no column of the model is censored, so none can be the lifetime; one must have censoring "
        "flags");
  }
  model.require_none_supplied();
  const int groups = count_of(model.laws);
  Random random(options.seed);
  Recorder recorder(model, options.frame_interval);
  FixedCamera camera(model, options);
  for (int group = 0; group < groups; ++group) {
    Culture culture(model, group, options.children, random);
    check_film_size(options, groups, culture.division_rate);
    for (int tree = 0; tree < options.trees; ++tree)
      recorder.add_tree(culture.take_root(options.trees, random), camera, random);
  }
  return recorder.film();
}

}  // namespace detail

/// Grows a culture until it is steady, takes some of its cells as roots, and films them. The emission's
/// censored columns are the phases of a cell's life; mostly there is one, the lifetime. The roots' states and
/// ages are those of the culture, so the model's root law only founds it, and its growth rate plays no part.
template <class T, class E>
Film simulate_film(const Model<T, E>& model, FilmOptions options) {
  validate(options);
  options.children = family_size(model.transition(), options.children);
  return detail::simulate_film(detail::ModelView(model, Forest<>{-1}), options);
}

}  // namespace hmtree
