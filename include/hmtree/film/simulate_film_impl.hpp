// A culture for each group, and a tree for each of some of its cells.
#pragma once

#include <cmath>
#include <utility>

#include "hmtree/film/culture.hpp"
#include "hmtree/film/simulate_film.hpp"

namespace hmtree::detail {

/// The nodes to expect. Refuses a film that would pass the limit, before it takes the memory.
inline double checked_film_size(const FilmOptions& options, int groups, const Culture& culture) {
  const double division_rate = culture.division_rate;
  const double growth = (options.children - 1) * division_rate - culture.death_rate - options.loss_rate;
  const double cell_time = growth == 0 ? options.duration : std::expm1(growth * options.duration) / growth;
  const double nodes = 1.0 * options.trees * groups * (1 + options.children * division_rate * cell_time);
  if (nodes <= kMaxNodes) return nodes;
  fail("film: ", counted(options.trees, "tree"), " over a duration of ", options.duration,
       " would have about ", with_digits(nodes, 2), " nodes; the limit is ", kMaxNodes);
}

HMTREE_ENTRY Footage film_cultures(const ModelView& model, const FilmOptions& options) {
  if (model.phases().empty()) {
    fail(
        "film: no column of the model is censored, so none can be the lifetime; one must have censoring "
        "flags");
  }
  model.require_none_supplied();
  const int groups = count_of(model.laws);
  Random random(options.seed);
  // Terms can quicken growth beyond what a steady culture foretells.
  constexpr double kAlwaysAllowed = 4e6;
  Recorder recorder(model, kAlwaysAllowed, options.frame_interval);
  FixedCamera camera(model, options.duration, options.loss_rate, options.children);
  for (int group = 0; group < groups; ++group) {
    Culture culture(model, group, options.children, random);
    recorder.allow(8 * checked_film_size(options, groups, culture));
    for (int tree = 0; tree < options.trees; ++tree)
      recorder.add_tree(culture.take_root(options.trees, random), camera, random);
  }
  return std::move(recorder.footage);
}

}  // namespace hmtree::detail
