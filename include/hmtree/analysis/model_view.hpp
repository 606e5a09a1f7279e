// A model without its type, so that the analysis is compiled once for all models.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "hmtree/inference/simulate.hpp"

namespace hmtree::detail {

/// Refers to a model, which must outlive it, as it applies to one forest.
class ModelView {
 public:
  template <class T, class E>
  ModelView(const Model<T, E>& model, const Forest<>& trees)
      : forest(trees),
        states(model.states()),
        moments([&model](int state, int column) { return moments_of(model.emission(), state, column); }),
        log_density([&model](int state, std::span<const double> row) {
          return model.emission().log_density(state, row);
        }),
        sample([&model](int state, Random& random, std::span<double> row) {
          model.emission().sample(state, random, row);
        }),
        simulate([&model, trees](std::uint64_t seed) { return hmtree::simulate(model, trees, seed); }) {
    check_forest(model, forest);
    for (int column = 0; column < model.emission().columns(); ++column) {
      kinds.push_back(model.emission().column_kind(column));
    }
    for (int group = 0; group < model.groups(); ++group) {
      initials.push_back(&model.initial(group));
      laws.push_back(&model.transition(group).law());
    }
  }

  int columns() const { return count_of(kinds); }
  const Eigen::VectorXd& initial_at(int node) const { return *at(initials, group_of(node)); }
  const FamilyLaw& law_at(int node) const { return *at(laws, group_of(node)); }

  /// Whether the next column holds this one's censoring flags.
  bool has_flags(int column) const {
    return column + 1 < columns() && at(kinds, column + 1) == ColumnKind::censored;
  }

  bool is_censored(const Observations& data, int node, int column) const {
    return has_flags(column) && data(node, column + 1) == 1 && !std::isnan(data(node, column));
  }

  bool has_censored_values(const Observations& data) const {
    for (int column = 0; column < columns(); ++column) {
      for (int node = 0; node < data.rows(); ++node) {
        if (is_censored(data, node, column)) return true;
      }
    }
    return false;
  }

  /// The density of one column alone.
  double density(int state, int column, double x) const {
    return std::exp(log_marginal(state, column, x, 0));
  }

  /// P(true value > x) of a column with flags.
  double survival(int state, int column, double x) const {
    const double log_survival = log_marginal(state, column, x, 1);
    return log_survival < 0 ? std::exp(log_survival) : 1;
  }

  Forest<> forest;
  int states;
  std::function<Moments(int state, int column)> moments;
  std::function<double(int state, std::span<const double> row)> log_density;
  std::function<void(int state, Random& random, std::span<double> row)> sample;
  std::function<Simulation(std::uint64_t seed)> simulate;
  std::vector<ColumnKind> kinds;
  std::vector<const Eigen::VectorXd*> initials;  ///< by group
  std::vector<const FamilyLaw*> laws;            ///< by group

 private:
  int group_of(int node) const { return laws.size() > 1 ? forest.group(node) : 0; }

  double log_marginal(int state, int column, double x, double flag) const {
    std::vector<double> row(kinds.size(), kMissing);
    at(row, column) = x;
    if (has_flags(column)) at(row, column + 1) = flag;
    return log_density(state, row);
  }
};

}  // namespace hmtree::detail
