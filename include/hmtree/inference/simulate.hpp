// Draws states and observations from a model.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "hmtree/model/column_plan.hpp"
#include "hmtree/model/model.hpp"
#include "hmtree/support/random.hpp"

namespace hmtree {

/// Simulated data.
struct Simulation {
  std::vector<int> states;       ///< by node
  Eigen::MatrixXd observations;  ///< a row per node; nothing is missing or censored
};

namespace detail {

inline int draw_from_row(const Eigen::MatrixXd& table, int row, Random& random) {
  return random.choose(static_cast<int>(table.cols()), [&](int column) { return table(row, column); });
}

inline void draw_children(const FamilyLaw& law, int parent_state, std::span<const int> children,
                          std::vector<int>& states, Random& random) {
  if (children.empty()) return;
  if (law.form == FamilyLaw::Form::mixture) {
    const int type = draw_from_row(law.tables[0], parent_state, random);
    for (const int child : children) {
      at(states, child) = draw_from_row(at(law.tables, 1 + type), parent_state, random);
    }
    return;
  }
  const int table = table_for(law, count_of(children));
  int column = draw_from_row(at(law.tables, table), parent_state, random);
  for (int slot = law.fewest_slots + table - 1; slot >= 0; --slot, column /= law.states()) {
    if (slot < count_of(children)) at(states, at(children, slot)) = column % law.states();
  }
}

/// Told of each node's row once it is drawn. What it hides or censors is lost to the node's children too.
using RowHook = FunctionRef<void(int node, int state, std::span<double> row)>;

template <class M>
Simulation simulate(const M& model, const Forest<>& forest, std::uint64_t seed, const Observations& given,
                    RowHook observe) {
  check_forest(model, forest);
  const auto plan = ColumnPlan::of(model.emission());
  given.cols() > 0 ? check_observations(forest, given, plan.columns()) : plan.require_none_supplied();
  Random random(seed);
  std::vector<double> row(to_size(plan.columns()));
  std::vector<double> mother;
  std::vector<int> depth(plan.covariates.empty() ? 0 : to_size(forest.size()));
  Simulation result{std::vector<int>(to_size(forest.size())), Eigen::MatrixXd(forest.size(), count_of(row))};
  for (const int node : forest.top_down()) {
    const int group = forest.group(node);
    const int parent = forest.parent(node);
    int& state = at(result.states, node);
    if (parent < 0) state = random.choose(model.states(), [&](int s) { return model.initial(group)[s]; });
    draw_children(model.transition(group).law(), state, forest.children(node), result.states, random);
    if (!plan.covariates.empty()) {
      plan.set_generation(row, at(depth, node) = parent < 0 ? 0 : at(depth, parent) + 1);
      if (given.cols() > 0) read_row(given, node, row);
      mother.resize(parent < 0 ? 0 : row.size());
      for (int column = 0; column < count_of(mother); ++column)
        at(mother, column) = result.observations(parent, column);
    }
    plan.draw(row, mother, [&](std::span<double> own) { model.emission().sample(state, random, own); });
    if (observe) observe(node, state, row);
    plan.derive(row, mother);
    if (!observe) plan.require_drawn(node, row);
    for (int column = 0; column < count_of(row); ++column)
      result.observations(node, column) = at(row, column);
  }
  return result;
}

}  // namespace detail

/// States and observations on the given trees. The seed fixes the result under every standard library, up
/// to the last digits of its log and cos. Supplied covariates, and generations, are those of the observations
/// `given`, which are needed only for the first.
template <class T, class E>
Simulation simulate(const Model<T, E>& model, const Forest<>& forest, std::uint64_t seed = 0,
                    const Observations& given = {}) {
  return detail::simulate(model, forest, seed, given, {});
}

}  // namespace hmtree
