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
  const int tree = static_cast<int>(std::find(scores.begin(), scores.end(), -kInfinity) - scores.begin());
  if (tree == forest.trees()) return;
  const auto impossible = [&](int node) {
    for (Eigen::Index s = 0; s < upward.cols(); ++s) {
      if (upward(node, s) > -kInfinity) return false;
    }
    return true;
  };
  for (int node = at(forest.roots(), tree);;) {
    const auto children = forest.children(node);
    const auto child = std::find_if(children.begin(), children.end(), impossible);
    if (child == children.end()) throw ImpossibleData(tree, node);
    node = *child;
  }
}

template <class A, class M>
LogMessages log_messages(const M& model, const Forest<>& forest, const Observations& data, int threads) {
  Session<M> session(model, forest, data, log_domain_plan<A>(model, threads));
  LogMessages messages{Eigen::MatrixXd(forest.size(), model.states()),
                       Eigen::MatrixXd(forest.size(), model.states())};
  Buffer outside(session.layout.node_at.size() * to_size(model.states()), 0.0);
  session.run(
      model,
      [&](BlockRange block, const BlockMemory&) {
        copy_to_nodes(session.layout, block, outside.data() + tile_offset(block.begin, model.states()),
                      messages.outside);
      },
      [&](BlockRange block, const BlockMemory& memory) {
        copy_to_nodes(session.layout, block, memory.message.data(), messages.upward);
      },
      outside.data());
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
