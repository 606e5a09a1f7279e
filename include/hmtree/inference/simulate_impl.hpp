// Simulation goes from the roots down, since a daughter's covariates may need her mother's values.
#pragma once

#include <span>
#include <vector>

#include "hmtree/inference/simulate.hpp"
#include "hmtree/transition/draw_children.hpp"

namespace hmtree::detail {

HMTREE_ENTRY void draw_nodes(const ModelView& model, std::uint64_t seed, const Observations& given,
                             RowHook observe, Simulation& result) {
  const Forest<>& forest = model.forest;
  given.cols() > 0 ? check_observations(forest, given, model.columns()) : model.require_none_supplied();
  Random random(seed);
  std::vector<double> row(to_size(model.columns()));
  std::vector<double> mother(row.size());
  std::vector<int> depth(model.covariates.empty() ? 0 : to_size(forest.size()));
  for (const int node : forest.top_down()) {
    const int parent = forest.parent(node);
    int& state = at(result.states, node);
    if (parent < 0) state = random.choose(model.states, [&](int s) { return model.initial_at(node)[s]; });
    draw_children(model.law_at(node), state, forest.children(node), result.states, random);
    const std::span inherited(mother.data(), parent < 0 || model.covariates.empty() ? 0 : mother.size());
    for (int column = 0; column < count_of(inherited); ++column)
      at(inherited, column) = result.observations(parent, column);
    if (!model.covariates.empty()) {
      model.set_generation(row, at(depth, node) = parent < 0 ? 0 : at(depth, parent) + 1);
      if (given.cols() > 0) read_row(given, node, row);
    }
    model.draw(row, inherited, [&](std::span<double> own) { model.sample(state, random, own); });
    if (observe) observe(node, state, row);
    model.derive(row, inherited);
    if (!observe) model.require_drawn(node, row);
    for (int column = 0; column < count_of(row); ++column)
      result.observations(node, column) = at(row, column);
  }
}

}  // namespace hmtree::detail
