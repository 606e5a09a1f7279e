// Films a simulated culture.
#pragma once

#include <cmath>
#include <cstdint>

#include "hmtree/film/film.hpp"
#include "hmtree/inference/model_view.hpp"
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

HMTREE_ENTRY Footage film_cultures(const ModelView& model, const FilmOptions& options);

}  // namespace detail

/// Grows a culture until it is steady, takes some of its cells as roots, and films them. The emission's
/// censored columns are the phases of a cell's life; mostly there is one, the lifetime. The roots' states and
/// ages are those of the culture, so the model's root law only founds it, and its growth rate plays no part.
template <class T, class E>
Film simulate_film(const Model<T, E>& model, FilmOptions options) {
  validate(options);
  options.children = family_size(model.transition(), options.children);
  return detail::film_cultures(detail::ModelView(model, Forest<>{-1}), options).film();
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/film/simulate_film_impl.hpp"
#endif
