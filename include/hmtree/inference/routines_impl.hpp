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

HMTREE_ENTRY void find_posteriors(const Problem& problem, double* gamma, double* of_layers) {
  Session session(problem, problem.plan);
  const int states = problem.model.states();
  const int width = problem.model.width();
  const std::ptrdiff_t nodes = problem.forest.size();
  session.run(problem.model, [&](BlockRange block, const BlockMemory& memory) {
    session.for_each_node(block, memory.message.data(), [&](int node, const double* values) {
      // The sum is 1 but for rounding, which could leave a probability just above 1.
      double sum = 0;
      for (int value = 0; value < width; ++value) sum += values[value * kTile];
      const auto share = [&](int first, int step, int end) {
        double own = 0;
        for (int value = first; value < end; value += step) own += values[value * kTile];
        return own < sum ? own / sum : 1;
      };
      for (int s = 0; s < states; ++s) gamma[s * nodes + node] = share(s, states, width);
      for (int first = 0; of_layers != nullptr && first < width; first += states)
        of_layers[first / states * nodes + node] = share(first, 1, first + states);
    });
  });
  check_possible(session.sweep.score(), problem);
}

HMTREE_ENTRY double find_best_states(const Problem& problem, int* states) {
  Session session(problem, problem.plan);
  session.run(problem.model, [&](BlockRange block, const BlockMemory& memory) {
    const int* node_at = session.order.node_at.data() + block.begin;
    const int* chosen = memory.state.data();
    int* out = states;
    const int size = block.size();
#pragma GCC unroll 8
    for (int position = 0; position < size; ++position) {
      if (node_at[position] >= 0) out[node_at[position]] = chosen[position];
    }
  });
  check_possible(session.sweep.score(), problem);
  if (problem.model.width() > problem.model.states())
    keep_states({states, to_size(problem.forest.size())}, problem.model.states());
  return session.sweep.score();
}

HMTREE_ENTRY std::vector<double> extension_statistics(const Problem& problem) {
  SweepPlan plan = problem.plan;
  plan.counting = true;
  Session session(problem, plan);
  session.run(problem.model, {});
  check_possible(session.sweep.score(), problem);
  std::vector<double> statistics(to_size(problem.model.extension()->statistic_count()));
  session.sweep.laws.collect_own(statistics);
  return statistics;
}

/// Throws ImpossibleData for the first tree that scores -inf.
inline void require_possible(const Forest<>& forest, const std::vector<double>& scores,
                             const NodeTable& upward) {
  int tree = 0;
  while (tree < forest.trees() && at(scores, tree) != -kInfinity) ++tree;
  if (tree == forest.trees()) return;
  const auto impossible = [&](int node) {
    for (int s = 0; s < upward.width; ++s) {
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
  const int width = problem.model.width();
  const std::size_t size = problem.forest.parents().size() * to_size(width);
  LogMessages messages{{width, std::vector<double>(size)},
                       {width, std::vector<double>(with_outside ? size : 0)}};
  Buffer outside(with_outside ? session.order.node_at.size() * to_size(width) : 0);
  const auto keep = [&](BlockRange block, const double* tiles, NodeTable& table) {
    session.for_each_node(block, tiles, [&](int node, const double* values) {
      for (int s = 0; s < width; ++s) at(table.values, node * table.width + s) = values[s * kTile];
    });
  };
  const auto keep_upward = [&](BlockRange block, const BlockMemory& memory) {
    keep(block, memory.message.data(), messages.upward);
  };
  const auto keep_outside = [&](BlockRange block, const BlockMemory& /*memory*/) {
    if (with_outside) keep(block, &at(outside, tile_offset(block.begin, width)), messages.outside);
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
