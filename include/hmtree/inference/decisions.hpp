// A labelling as a sequence of choices from the roots down: a root's state, then for each family a column of
// the tensor, or a division type and each child's state. With the upward messages known, every option has
// an exact score. Drawing by score samples the posterior; leaving the best option ranks labellings.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/inference/routines.hpp"
#include "hmtree/transition/flat_law.hpp"

namespace hmtree::detail {

/// A is Logarithmic or MaxPlus.
template <class A>
class Decisions {
 public:
  explicit Decisions(const Problem& problem)
      : forest_(problem.forest),
        messages_(log_messages(problem, false)),
        shape_(problem.model.law(), forest_.max_children()),
        states_(problem.model.states()) {
    for (int group = 0; group < forest_.groups(); ++group) {
      const int own = problem.model.groups() > 1 ? group : 0;
      std::vector<double>& law = laws_.emplace_back(to_size(shape_.size()));
      shape_.flatten(problem.model.law(own), law);
      law.insert(law.end(), problem.model.initial(own), problem.model.initial(own) + states_);
      for (double& entry : law) entry = std::log(entry);
    }
  }

  double score() const { return messages_.score; }

  bool is_mixture() const { return shape_.form == FamilyLaw::Form::mixture; }

  // The scores of one decision's options, up to a constant. Each list is valid until the next is asked for.

  std::span<const double> root_states(int root) {
    return scores(states_,
                  [&](int s) { return law_at(root)[shape_.size() + s] + messages_.upward(root, s); });
  }

  std::span<const double> columns(int node, int state) {
    const auto children = forest_.children(node);
    const double* entries = row(node, count_of(children) - 1, state);
    family_.resize(children.size());
    return scores(shape_.columns(count_of(children) - 1), [&](int column) {
      column_to_states(column, states_, family_);
      double below = 0;
      for (int slot = 0; slot < count_of(children); ++slot) {
        below += messages_.upward(at(children, slot), at(family_, slot));
      }
      return entries[column] + below;
    });
  }

  std::span<const double> types(int node, int state) {
    return scores(shape_.columns(0), [&](int type) {
      double score = row(node, 0, state)[type];
      for (const int child : forest_.children(node)) {
        double sent = A::kZero;
        for (int s = 0; s < states_; ++s) sent = A::plus(sent, child_score(child, state, type, s));
        score += sent;
      }
      return score;
    });
  }

  std::span<const double> child_states(int child, int parent_state, int type) {
    return scores(states_, [&](int s) { return child_score(child, parent_state, type, s); });
  }

  /// Labels the forest. pick(scores) chooses an option at each decision.
  template <class Pick>
  std::vector<int> walk(Pick pick) {
    std::vector<int> labels(to_size(forest_.size()));
    for (const int node : forest_.top_down()) {
      if (forest_.parent(node) < 0) at(labels, node) = pick(root_states(node));
      const int state = at(labels, node);
      const auto children = forest_.children(node);
      if (children.empty()) continue;
      const int choice = pick(is_mixture() ? types(node, state) : columns(node, state));
      if (!is_mixture()) column_to_states(choice, states_, family_);
      for (int slot = 0; slot < count_of(children); ++slot) {
        const int child = at(children, slot);
        at(labels, child) = is_mixture() ? pick(child_states(child, state, choice)) : at(family_, slot);
      }
    }
    return labels;
  }

 private:
  std::span<const double> scores(int options, auto score_of) {
    scores_.resize(to_size(options));
    for (int option = 0; option < options; ++option) at(scores_, option) = score_of(option);
    return scores_;
  }

  const double* law_at(int node) const { return at(laws_, forest_.group(node)).data(); }

  const double* row(int node, int table, int parent_state) const {
    return law_at(node) + shape_.start(table) + parent_state * shape_.columns(table);
  }

  double child_score(int child, int parent_state, int type, int state) const {
    return row(forest_.parent(child), 1 + type, parent_state)[state] + messages_.upward(child, state);
  }

  Forest<> forest_;
  LogMessages messages_;
  FlatShape shape_;
  int states_;
  std::vector<std::vector<double>> laws_;  ///< by group, as logarithms: the flat tables, then the root law
  std::vector<double> scores_;
  std::vector<int> family_;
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
