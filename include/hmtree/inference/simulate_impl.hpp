// Simulation goes from the roots down, since a daughter's covariates may need her mother's values.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/inference/simulate.hpp"

namespace hmtree::detail {

/// Lets death compete with each phase of a row in turn. Returns whether it won.
inline bool let_die(const ModelView& model, int state, int group, std::span<double> row, Random& random) {
  for (const int phase : model.mortal) {
    const double death = model.draw_death(phase, state, group, random);
    if (!(death < at(row, phase))) continue;
    at(row, phase) = death;
    at(row, phase + 1) = at(row, phase + kDiedColumn) = 1;
    for (const int later : model.phases()) {
      if (later > phase) at(row, later) = kMissing;
    }
    return true;
  }
  return false;
}

HMTREE_ENTRY void draw_nodes(const ModelView& model, std::uint64_t seed, const Observations& given,
                             RowHook observe, Simulation& result) {
  const Forest<>& forest = model.forest;
  given.cols() > 0 ? check_observations(forest, given, model.columns()) : model.require_none_supplied();
  Random random(seed);
  std::vector<double> row(to_size(model.columns()));
  std::vector<double> recorded;
  std::vector<double> truth;
  const bool has_terms = !model.covariates.empty();
  std::vector<int> depth(has_terms ? to_size(forest.size()) : 0);
  std::vector<double> true_rows(
      has_terms && observe && model.inherits_through_gaps ? row.size() * depth.size() : 0);
  const auto true_row = [&](int node) {
    return std::span(&at(true_rows, node * std::ssize(row)), row.size());
  };
  for (const int node : forest.top_down()) {
    const int parent = forest.parent(node);
    int& state = at(result.states, node);
    if (state < 0) {
      for (const int child : forest.children(node)) at(result.states, child) = -1;
      for (int column = 0; column < count_of(row); ++column) result.observations(node, column) = kMissing;
      continue;
    }
    if (parent < 0) state = model.draw_root(forest.group(node), random);
    model.draw_children(forest.group(node), state, forest.children(node), result.states, random);
    model.list_ancestors(
        parent, forest.parents(), [&](int above, int column) { return result.observations(above, column); },
        recorded);
    model.list_ancestors(
        true_rows.empty() ? -1 : parent, forest.parents(),
        [&](int above, int column) { return at(true_row(above), column); }, truth);
    if (has_terms) {
      model.set_generation(row, at(depth, node) = parent < 0 ? 0 : at(depth, parent) + 1);
      if (given.cols() > 0) read_row(given, node, row);
    }
    model.set_group(row, forest.group(node));
    model.draw_row(state, row, true_rows.empty() ? recorded : truth, random);
    if (!true_rows.empty()) std::copy(row.begin(), row.end(), true_row(node).begin());
    const bool died = let_die(model, state, forest.group(node), row, random);
    for (const int child : forest.children(node).first(died ? forest.children(node).size() : 0))
      at(result.states, child) = -1;
    if (observe) observe(node, state, row);
    model.derive(row, recorded);
    if (!observe && !died) model.require_drawn(node, row);
    for (int column = 0; column < count_of(row); ++column)
      result.observations(node, column) = at(row, column);
  }
  keep_states(result.states, model.states);
}

}  // namespace hmtree::detail
