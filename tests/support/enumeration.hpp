// The model's definition, evaluated on every labelling of every tree. It shares no code with the passes.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "support/cases.hpp"

namespace test {

inline double log_add(double a, double b) {
  return std::min(a, b) == -kInfinity ? std::max(a, b)
                                      : std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

inline double log_emission(const Model& model, int state, double x) {
  const auto& law = model.emission()[state];
  const double z = (x - law.mean) / law.sd;
  return std::isnan(x) ? 0 : -z * z / 2 - std::log(law.sd * std::sqrt(2 * std::numbers::pi));
}

/// P(children, type | parent); the type matters only in a mixture.
inline double family_probability(const hmtree::FamilyLaw& law, int parent, const std::vector<int>& children,
                                 int type) {
  if (law.form == hmtree::FamilyLaw::Form::mixture) {
    double product = law.tables[0](parent, type);
    for (const int child : children) product *= at(law.tables, 1 + type)(parent, child);
    return product;
  }
  const Eigen::MatrixXd& tensor = at(law.tables, std::max(0, count_of(children) - law.fewest_slots));
  Eigen::Index first = 0;
  Eigen::Index width = tensor.cols();
  for (const int child : children) first += child * (width /= tensor.rows());
  return tensor.row(parent).segment(first, width).sum();
}

inline int types_of(const hmtree::FamilyLaw& law) {
  return law.form == hmtree::FamilyLaw::Form::mixture ? law.types() : 1;
}

/// Steps through all vectors of digits below `limits`. Returns false after the last.
inline bool next_digits(std::vector<int>& digits, const std::vector<int>& limits) {
  for (std::size_t i = digits.size(); i-- > 0; digits[i] = 0) {
    if (++digits[i] < limits[i]) return true;
  }
  return false;
}

/// States and division types by node; only the entries of one tree mean anything.
struct Outcome {
  std::vector<int> states, types;
  double log_probability = 0;
};

inline std::vector<int> states_of_children(const hmtree::Forest<>& forest, int node,
                                           const std::vector<int>& states) {
  std::vector<int> result;
  for (const int child : forest.children(node)) result.push_back(at(states, child));
  return result;
}

inline std::vector<int> nodes_of(const hmtree::Forest<>& forest, int tree) {
  std::vector<int> nodes;
  for (int node = 0; node < forest.size(); ++node) {
    if (forest.tree(node) == tree) nodes.push_back(node);
  }
  return nodes;
}

/// Every outcome of one tree that is possible, best first.
inline std::vector<Outcome> enumerate(const Model& model, const hmtree::Forest<>& forest,
                                      const std::vector<double>& x, int tree) {
  const std::vector<int> nodes = nodes_of(forest, tree);
  const int types = types_of(model.transition().law());
  std::vector<int> limits;
  for (const int node : nodes) {
    limits.insert(limits.end(), {model.states(), forest.children(node).empty() ? 1 : types});
  }
  std::vector<int> digits(limits.size());
  std::vector<Outcome> outcomes;
  do {
    Outcome outcome{std::vector<int>(x.size()), std::vector<int>(x.size())};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      at(outcome.states, nodes[i]) = digits[2 * i];
      at(outcome.types, nodes[i]) = digits[2 * i + 1];
    }
    for (const int node : nodes) {
      const int state = at(outcome.states, node);
      outcome.log_probability += log_emission(model, state, at(x, node));
      if (forest.parent(node) < 0)
        outcome.log_probability += std::log(model.initial(forest.group(node))[state]);
      if (forest.children(node).empty()) continue;
      outcome.log_probability += std::log(
          family_probability(model.transition(forest.group(node)).law(), state,
                             states_of_children(forest, node, outcome.states), at(outcome.types, node)));
    }
    if (outcome.log_probability > -kInfinity) outcomes.push_back(std::move(outcome));
  } while (next_digits(digits, limits));
  std::sort(outcomes.begin(), outcomes.end(),
            [](auto& a, auto& b) { return a.log_probability > b.log_probability; });
  return outcomes;
}

inline double log_total(const std::vector<Outcome>& outcomes) {
  double total = -kInfinity;
  for (const Outcome& outcome : outcomes) total = log_add(total, outcome.log_probability);
  return total;
}

/// Adds `weight` for one family, shared among the states of absent children as the tensor has it.
inline void count_family(const hmtree::FamilyLaw& law, int parent, const std::vector<int>& children, int type,
                         double weight, hmtree::FamilyLaw& counts) {
  if (law.form == hmtree::FamilyLaw::Form::mixture) {
    counts.tables[0](parent, type) += weight;
    for (const int child : children) at(counts.tables, 1 + type)(parent, child) += weight;
    return;
  }
  const int index = std::max(0, count_of(children) - law.fewest_slots);
  Eigen::Index first = 0;
  Eigen::Index width = at(law.tables, index).cols();
  for (const int child : children) first += child * (width /= law.states());
  const Eigen::RowVectorXd shares = at(law.tables, index).row(parent).segment(first, width);
  at(counts.tables, index).row(parent).segment(first, width) += weight * shares / shares.sum();
}

/// What the routines should find.
struct Truth {
  Truth(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x)
      : posterior(Eigen::MatrixXd::Zero(forest.size(), model.states())), counts(model.transition().law()) {
    for (Eigen::MatrixXd& entries : counts.tables) entries.setZero();
    for (int tree = 0; tree < forest.trees(); ++tree) {
      const std::vector<Outcome> outcomes = enumerate(model, forest, x, tree);
      const std::vector<int> nodes = nodes_of(forest, tree);
      tree_scores.push_back(log_total(outcomes));
      best_score += outcomes[0].log_probability;
      for (const Outcome& outcome : outcomes) {
        const double weight = std::exp(outcome.log_probability - tree_scores.back());
        entropy -= weight * (outcome.log_probability - tree_scores.back());
        for (const int node : nodes) {
          posterior(node, at(outcome.states, node)) += weight;
          if (forest.children(node).empty()) continue;
          count_family(model.transition(forest.group(node)).law(), at(outcome.states, node),
                       states_of_children(forest, node, outcome.states), at(outcome.types, node), weight,
                       counts);
        }
      }
    }
  }

  std::vector<double> tree_scores;
  double best_score = 0;
  double entropy = 0;
  Eigen::MatrixXd posterior;
  hmtree::FamilyLaw counts;
};

/// log P(states, observations), with the best division type at each family.
inline double log_joint(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x,
                        const std::vector<int>& states) {
  double sum = 0;
  for (int node = 0; node < forest.size(); ++node) {
    const hmtree::FamilyLaw& law = model.transition(forest.group(node)).law();
    sum += log_emission(model, at(states, node), at(x, node));
    if (forest.parent(node) < 0) sum += std::log(model.initial(forest.group(node))[at(states, node)]);
    double best = forest.children(node).empty() ? 1 : 0;
    for (int type = 0; best < 1 && type < types_of(law); ++type) {
      best = std::max(
          best, family_probability(law, at(states, node), states_of_children(forest, node, states), type));
    }
    sum += std::log(best);
  }
  return sum;
}

}  // namespace test
