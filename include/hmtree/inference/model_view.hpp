// A model without its type, so that the analysis is compiled once for all models.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/emission/known_states.hpp"
#include "hmtree/model/column_plan.hpp"
#include "hmtree/model/model.hpp"

namespace hmtree::detail {

/// Refers to a model, which must outlive it, as it applies to one forest.
class ModelView : public ColumnPlan {
 public:
  template <class T, class E>
  ModelView(const Model<T, E>& model, const Forest<>& trees)
      : ColumnPlan(of(model.emission())),
        forest(trees),
        states(model.states()),
        emission_(&model.emission()),
        moments_([](const void* own, int state, int column) {
          return moments_of(*static_cast<const E*>(own), state, column);
        }),
        log_density_([](const void* own, int state, std::span<const double> row) {
          return static_cast<const E*>(own)->log_density(state, row);
        }),
        sample_([](const void* own, int state, Random& random, std::span<double> row) {
          static_cast<const E*>(own)->sample(state, random, row);
        }) {
    check_forest(model, forest);
    for (int group = 0; group < model.groups(); ++group) {
      initials.push_back(&model.initial(group));
      laws.push_back(&model.transition(group).law());
    }
  }

  Moments moments(int state, int column) const {
    return moments_in_context.empty() ? moments_(emission_, state, column)
                                      : at(moments_in_context, column * states + state);
  }
  double log_density(int state, std::span<const double> row) const {
    return log_density_(emission_, state, row);
  }
  void sample(int state, Random& random, std::span<double> row) const {
    sample_(emission_, state, random, row);
  }

  const Eigen::VectorXd& initial_of(int group) const { return *at(initials, laws.size() > 1 ? group : 0); }
  const FamilyLaw& law_of(int group) const { return *at(laws, laws.size() > 1 ? group : 0); }
  const Eigen::VectorXd& initial_at(int node) const { return initial_of(forest.group(node)); }
  const FamilyLaw& law_at(int node) const { return law_of(forest.group(node)); }

  /// Whether the true value is greater than the recorded one, for either reason.
  bool is_censored(const Observations& data, int node, int column) const {
    const int flags = flags_of(column);
    return flags > 0 && (data(node, column + 1) == 1 || data(node, column + flags) == 1) &&
           !std::isnan(data(node, column));
  }

  /// Without a flag for it, a root that is censored and yet has children can only have begun unseen.
  bool has_unseen_start(const Observations& data, int node, int column) const {
    if (flags_of(column) > 1) return data(node, column + 2) == 1;
    return is_censored(data, node, column) && forest.parent(node) < 0 && !forest.children(node).empty();
  }

  /// Makes one value of a simulated row as vague as that of a real node. Where that names a state, so does
  /// the row. Where it names a set, the row says whether its state is in that set.
  void hide_like(const Observations& data, int node, int column, int state, std::span<double> row) const {
    const double real = data(node, column);
    if (std::isnan(real) && is_measurement(at(kinds, column))) at(row, column) = kMissing;
    if (at(kinds, column) != ColumnKind::known_state || !(real < 0)) return;
    std::vector<int> alike;
    for (int s = 0; s < states; ++s) {
      if (KnownStates<>::allows(real, s) == KnownStates<>::allows(real, state)) alike.push_back(s);
    }
    at(row, column) = alike.back() < kStatesInSet ? one_of(alike) : state;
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
  double density(int state, int column, double x) const { return marginal(state, column, x, 0); }

  /// P(true value > x) of a column with flags.
  double survival(int state, int column, double x) const {
    return std::fmin(marginal(state, column, x, 1), 1);
  }

  Forest<> forest;
  int states;
  std::vector<const Eigen::VectorXd*> initials;  ///< by group
  std::vector<const FamilyLaw*> laws;            ///< by group
  /// Optional, by column and then by state: rows of covariates, over which `density` and `survival` average.
  std::vector<std::vector<std::vector<double>>> contexts;
  std::vector<Moments> moments_in_context;  ///< optional, likewise

 private:
  double marginal(int state, int column, double x, double flag) const {
    const auto in_context = [&](std::vector<double> row) {
      at(row, column) = x;
      if (has_flags(column)) at(row, column + 1) = flag;
      return std::exp(log_density(state, row));
    };
    if (!has_covariates(column)) return in_context(std::vector(kinds.size(), kMissing));
    double sum = 0;
    const auto& rows = contexts.at(to_size(column * states + state));
    for (const std::vector<double>& row : rows) sum += in_context(row) / count_of(rows);
    return sum;
  }

  // Plain pointers, since each std::function is slow to compile.
  const void* emission_;
  Moments (*moments_)(const void*, int, int);
  double (*log_density_)(const void*, int, std::span<const double>);
  void (*sample_)(const void*, int, Random&, std::span<double>);
};

}  // namespace hmtree::detail
