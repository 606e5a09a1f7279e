// Each routine is one sweep, and a way to take the results of a block.
#pragma once

#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/inference/session.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::vector<double> score_trees(const Problem& problem) {
  Session session(problem, problem.plan);
  session.run_for_scores(problem.model);
  return session.sweep.tree_scores();
}

HMTREE_ENTRY void find_posteriors(const Problem& problem, double* gamma) {
  Session session(problem, problem.plan);
  const int states = problem.model.states();
  const std::ptrdiff_t nodes = problem.forest.size();
  session.run(problem.model, [&](BlockRange block, const BlockMemory& memory) {
    session.for_each_node(block, memory.message.data(), [&](int node, const double* values) {
      // The sum is 1 but for rounding, which could leave a probability just above 1.
      double sum = 0;
      for (int s = 0; s < states; ++s) sum += values[s * kTile];
      for (int s = 0; s < states; ++s) gamma[s * nodes + node] = values[s * kTile] / sum;
    });
  });
  check_possible(session.sweep.score(), problem);
}

HMTREE_ENTRY double find_best_states(const Problem& problem, int* states) {
  Session session(problem, problem.plan);
  session.run(problem.model, [&](BlockRange block, const BlockMemory& memory) {
    const int* node_at = session.layout.node_at.data() + block.begin;
    const int* chosen = memory.state.data();
    int* out = states;
    const int size = block.size();
#pragma GCC unroll 8
    for (int position = 0; position < size; ++position) {
      if (node_at[position] >= 0) out[node_at[position]] = chosen[position];
    }
  });
  check_possible(session.sweep.score(), problem);
  return session.sweep.score();
}

/// Throws ImpossibleData for the first tree that scores -inf.
inline void require_possible(const Forest<>& forest, const std::vector<double>& scores,
                             const NodeTable& upward) {
  int tree = 0;
  while (tree < forest.trees() && at(scores, tree) != -kInfinity) ++tree;
  if (tree == forest.trees()) return;
  const auto impossible = [&](int node) {
    for (int s = 0; s < upward.states; ++s) {
      if (upward(node, s) > -kInfinity) return false;
    }
    return true;
  };
  int node = at(forest.roots(), tree);
  for (int slot = 0; slot < count_of(forest.children(node));) {
    const int child = at(forest.children(node), slot++);
    if (!impossible(child)) continue;
    node = child;
    slot = 0;
  }
  throw ImpossibleData(tree, node);
}

HMTREE_ENTRY LogMessages log_messages(const Problem& problem, bool with_outside) {
  Session session(problem, {{}, problem.plan.exact, problem.plan.threads});
  const int states = problem.model.states();
  const std::size_t size = problem.forest.parents().size() * to_size(states);
  LogMessages messages{{states, std::vector<double>(size)},
                       {states, std::vector<double>(with_outside ? size : 0)}};
  Buffer outside(with_outside ? session.layout.node_at.size() * to_size(states) : 0);
  const auto keep = [&](BlockRange block, const double* tiles, NodeTable& table) {
    session.for_each_node(block, tiles, [&](int node, const double* values) {
      for (int s = 0; s < states; ++s) at(table.values, node * table.states + s) = values[s * kTile];
    });
  };
  const auto keep_upward = [&](BlockRange block, const BlockMemory& memory) {
    keep(block, memory.message.data(), messages.upward);
  };
  const auto keep_outside = [&](BlockRange block, const BlockMemory& /*memory*/) {
    if (with_outside) keep(block, &at(outside, tile_offset(block.begin, states)), messages.outside);
  };
  session.run(problem.model, keep_outside, keep_upward, with_outside ? outside.data() : nullptr);
  require_possible(problem.forest, session.sweep.tree_scores(), messages.upward);
  messages.score = session.sweep.score();
  return messages;
}

HMTREE_ENTRY void check_possible(double score, const Problem& problem) {
  if (score > -kInfinity) return;
  log_messages(problem, false);
  fail("the log-likelihood is below the range of a double: the model is far from these data");
}

}  // namespace hmtree::detail
