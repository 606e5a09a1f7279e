// Draws states and observations from a model.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "hmtree/inference/model_view.hpp"
#include "hmtree/support/entry.hpp"

namespace hmtree {

/// Simulated data.
struct Simulation {
  std::vector<int> states;       ///< by node; -1 below a cell that died, where no cell was born
  Eigen::MatrixXd observations;  ///< a row per node; only a death leaves anything missing or censored
};

namespace detail {

/// Told of each node's row once it is drawn. It may hide or censor values.
using RowHook = FunctionRef<void(int node, int state, std::span<double> row)>;

/// Fills a result of the right size.
HMTREE_ENTRY void draw_nodes(const ModelView& model, std::uint64_t seed, const Observations& given,
                             RowHook observe, Simulation& result);

inline Simulation simulate(const ModelView& model, std::uint64_t seed, const Observations& given,
                           RowHook observe) {
  Simulation result{std::vector<int>(to_size(model.forest.size())),
                    Eigen::MatrixXd(model.forest.size(), model.columns())};
  draw_nodes(model, seed, given, observe, result);
  return result;
}

}  // namespace detail

/// States and observations on the given trees. The seed fixes the result under every standard library, up
/// to the last digits of its log and cos. Supplied covariates, and generations, are those of the observations
/// `given`, which are needed only for the first.
template <class T, class E>
Simulation simulate(const Model<T, E>& model, const Forest<>& forest, std::uint64_t seed = 0,
                    const Observations& given = {}) {
  return detail::simulate({model, forest}, seed, given, {});
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/inference/simulate_impl.hpp"
#endif
