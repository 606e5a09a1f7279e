// Every node's messages in the log domain, for the routines that look at one family at a time.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <vector>

#include "hmtree/inference/impossible_data.hpp"
#include "hmtree/inference/session.hpp"

namespace hmtree::detail {

/// Nodes x states, each row up to a constant.
struct LogMessages {
  Eigen::MatrixXd upward;   ///< log P(subtree | state); in MaxPlus, for the best states below
  Eigen::MatrixXd outside;  ///< log P(state, all but the subtree); Logarithmic only
  double score = 0;
};

/// Throws ImpossibleData for the first tree that scores -inf.
inline void require_possible(const Forest<>& forest, const std::vector<double>& scores,
                             const Eigen::MatrixXd& upward) {
  int tree = 0;
  while (tree < forest.trees() && at(scores, tree) != -kInfinity) ++tree;
  if (tree == forest.trees()) return;
  const auto impossible = [&](int node) {
    for (Eigen::Index s = 0; s < upward.cols(); ++s) {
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

template <class A, class M>
LogMessages log_messages(const M& model, const Forest<>& forest, const Observations& data, int threads) {
  Session<M> session(model, forest, data, log_domain_plan<A>(model, threads));
  const int states = model.states();
  constexpr bool kHasOutside = !std::is_same_v<A, MaxPlus>;
  LogMessages messages{Eigen::MatrixXd(forest.size(), states),
                       Eigen::MatrixXd(kHasOutside ? forest.size() : 0, states)};
  Buffer outside(kHasOutside ? session.layout.node_at.size() * to_size(states) : 0);
  const auto keep_upward = [&](BlockRange block, const BlockMemory& memory) {
    copy_to_nodes(session.layout, block, memory.message.data(), messages.upward);
  };
  const auto keep_outside = [&](BlockRange block, const BlockMemory& /*memory*/) {
    if (kHasOutside) {
      copy_to_nodes(session.layout, block, &at(outside, tile_offset(block.begin, states)), messages.outside);
    }
  };
  session.run(model, keep_outside, keep_upward, kHasOutside ? outside.data() : nullptr);
  require_possible(forest, session.sweep.tree_scores(), messages.upward);
  messages.score = session.sweep.score();
  return messages;
}

/// After a sweep that scored -inf: finds the place, and throws ImpossibleData.
template <class A = Logarithmic, class M>
void check_possible(double score, const M& model, const Forest<>& forest, const Observations& data) {
  if (score > -kInfinity) return;
  log_messages<A>(model, forest, data, 1);
  fail("the log-likelihood is below the range of a double: the model is far from these data");
}

}  // namespace hmtree::detail
