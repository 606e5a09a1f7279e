// A labelling as a sequence of choices from the roots down: a root's value, then for each family a case, and
// each child's value in that case. With the upward messages known, every option has an exact score. Drawing
// by score samples the posterior; leaving the best option ranks labellings.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "hmtree/inference/routines.hpp"

namespace hmtree::detail {

/// A is Logarithmic or MaxPlus.
template <class A>
class Decisions {
 public:
  explicit Decisions(const Problem& problem, bool with_outside = false)
      : messages(log_messages(problem, with_outside)),
        model_(problem.model),
        structure_(structure_along(model_.law(), model_.extension(), lengths_of(problem.forest))),
        forest_(problem.forest) {}

  // The scores of one decision's options, up to a constant. Each list is valid until the next is asked for.

  std::span<const double> root_values(int root) {
    const double* initial = model_.initial(group_of(root));
    scores_.resize(to_size(model_.width()));
    for (int value = 0; value < model_.width(); ++value) {
      at(scores_, value) = std::log(initial[value % model_.states()]) +
                           std::log(structure_->share_of_layer(value / model_.states())) +
                           messages.upward(root, value);
    }
    return scores_;
  }

  std::span<const double> cases(int node, int value) {
    const Division family = family_of(node);
    std::vector<double>& logs = log_cases_[{group_of(node), family.children, value}];
    for (int which = count_of(logs), count = structure_->cases(family); which < count; ++which)
      logs.push_back(std::log(structure_->case_probability(family, value, which)));
    scores_ = logs;
    for (int which = 0; which < count_of(scores_); ++which) {
      for (int slot = 0; slot < family.children && at(scores_, which) > -kInfinity; ++slot) {
        double sent = A::kZero;
        for_each_child_score(node, value, which, slot, [&](int /*child*/, double score) {
          sent = sent == A::kZero ? score : A::plus(sent, score);
        });
        at(scores_, which) += sent;
      }
    }
    return scores_;
  }

  /// Option i is the value `offered[i]`.
  std::span<const double> child_values(int node, int value, int which, int slot) {
    scores_.clear();
    offered.clear();
    for_each_child_score(node, value, which, slot, [&](int child, double score) {
      offered.push_back(child);
      scores_.push_back(score);
    });
    return scores_;
  }

  /// log P(value | all observations), if there are outside messages.
  std::span<const double> posterior_values(int node) {
    scores_.resize(to_size(model_.width()));
    for (int value = 0; value < model_.width(); ++value)
      at(scores_, value) = messages.outside(node, value) + messages.upward(node, value);
    return scores_;
  }

  /// The states of a labelling. pick(scores) chooses an option wherever there are several.
  template <class Pick>
  std::vector<int> walk(Pick pick) {
    std::vector<int> labels(to_size(forest_.size()));
    for (const int node : forest_.top_down()) {
      if (forest_.parent(node) < 0) at(labels, node) = pick(root_values(node));
      const auto children = forest_.children(node);
      if (children.empty()) continue;
      const int which = pick(cases(node, at(labels, node)));
      for (int slot = 0; slot < count_of(children); ++slot) {
        const std::span<const double> scores = child_values(node, at(labels, node), which, slot);
        at(labels, at(children, slot)) = at(offered, scores.size() > 1 ? pick(scores) : 0);
      }
    }
    keep_states(labels, model_.states());
    return labels;
  }

  LogMessages messages;
  std::vector<int> offered;

 private:
  int group_of(int node) const { return model_.groups() > 1 ? forest_.group(node) : 0; }
  Division family_of(int node) const {
    return {model_.law(group_of(node)), count_of(forest_.children(node)), forest_.children(node).data()};
  }

  void for_each_child_score(int node, int value, int which, int slot, auto visit) const {
    const int child = at(forest_.children(node), slot);
    structure_->for_each_child_value(family_of(node), value, which, slot, [&](int own, double p) {
      visit(own, (p == 1 ? 0 : std::log(p)) + messages.upward(child, own));
    });
  }

  ErasedModel model_;
  std::shared_ptr<const Structure> structure_;
  Forest<> forest_;
  std::map<std::tuple<int, int, int>, std::vector<double>> log_cases_;  ///< by group, children and value
  std::vector<double> scores_;
};

/// Probabilities in proportion to exp(score).
inline std::vector<double> option_probabilities(std::span<const double> scores) {
  const double best = *std::max_element(scores.begin(), scores.end());
  std::vector<double> probabilities;
  double total = 0;
  for (const double score : scores) total += probabilities.emplace_back(std::exp(score - best));
  for (double& probability : probabilities) probability /= total;
  return probabilities;
}

}  // namespace hmtree::detail
