// A model without its type, so that the analysis is compiled once for all models.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "hmtree/emission/known_states.hpp"
#include "hmtree/model/column_plan.hpp"
#include "hmtree/model/model.hpp"
#include "hmtree/model/unseen_root.hpp"
#include "hmtree/transition/trait.hpp"

namespace hmtree::detail {

/// Refers to a model, which must outlive it, as it applies to one forest. It draws hidden values, and its
/// emission takes one wherever it takes a state.
class ModelView : public ColumnPlan {
 public:
  template <class T, class E>
  ModelView(const Model<T, E>& model, const Forest<>& trees)
      : ColumnPlan(of(model.emission())),
        forest(trees),
        structure(
            structure_along(model.transition().law(), extension_of(model.transition()), lengths_of(trees))),
        has_branches(needs_lengths(extension_of(model.transition()))),
        states(model.states()),
        width(structure->layers() * states),
        emissions_{{std::shared_ptr<void>(), &model.emission()}},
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
    require_groups(std::max(model.groups(), forest.groups()));
    for (int group = 0; group < model.groups(); ++group) {
      initials.push_back(&model.initial(group));
      laws.push_back(&model.transition(group).law());
    }
    if constexpr (may_be_extended<T>() && requires(E own) { own.move_trait(0.0, 0.0); }) {
      if (loaded_column(model.emission()) < 0) return;
      emissions_.clear();
      for (int level = 0; level < structure->layers(); ++level) {
        auto* own = new E(model.emission());
        emissions_.emplace_back(own);
        own->move_trait(0, Trait{structure->layers()}.value(level));
      }
    }
  }

  Moments moments(int state, int column) const {
    const auto own = [&](int value) {
      return moments_in_context.empty() ? moments_(emission_at(value), value % states, column)
                                        : at(moments_in_context, column * width + value);
    };
    if (!sums_levels) return own(state);
    const double mean = over_levels(state, [&](int value) { return own(value).mean; });
    return {mean, over_levels(state, [&](int value) {
              return own(value).variance + std::pow(own(value).mean - mean, 2);
            })};
  }
  double log_density(int state, std::span<const double> row) const {
    return log_density_(emission_at(state), state % states, row);
  }
  void sample(int state, Random& random, std::span<double> row) const {
    sample_(emission_at(state), state % states, random, row);
  }

  /// The mean of term(value) over the hidden values of a state.
  double over_levels(int state, FunctionRef<double(int)> term) const {
    double sum = 0;
    for (int value = state % states; value < width; value += states)
      sum += structure->share_of_layer(value / states) * term(value);
    return sum;
  }

  /// Draws the measurements of a row whose supplied covariates and generation are set.
  void draw_row(int state, std::span<double> row, std::span<const double> mother, Random& random) const {
    draw(row, mother, [&](std::span<double> own) { sample(state, random, own); });
    for (const double value : row) {
      if (!std::isinf(value)) continue;
      fail("simulation: a value in state ", state % states, " is ", value,
           "; it must be finite, so the model's slopes or its spread must be smaller");
    }
  }

  const Eigen::VectorXd& initial_of(int group) const { return *at(initials, laws.size() > 1 ? group : 0); }
  const FamilyLaw& law_of(int group) const { return *at(laws, laws.size() > 1 ? group : 0); }
  const Eigen::VectorXd& initial_at(int node) const { return initial_of(forest.group(node)); }
  const FamilyLaw& law_at(int node) const { return law_of(forest.group(node)); }

  Division family_of(int node) const {
    return {law_at(node), count_of(forest.children(node)), forest.children(node).data()};
  }

  double root_probability(int root, int value) const {
    return initial_at(root)[value % states] * structure->share_of_layer(value / states);
  }

  int draw_root(int group, Random& random) const {
    return structure->draw_root(initial_of(group).data(), states, random);
  }
  /// Sets values[child] for each child.
  void draw_children(int group, int parent, std::span<const int> children, std::vector<int>& values,
                     Random& random) const {
    if (!children.empty()) structure->draw_children(law_of(group), parent, children, values, random);
  }

  /// Whether the true value is greater than the recorded one, for either reason.
  bool is_censored(const Observations& data, int node, int column) const {
    const int flags = flags_of(column);
    return flags > 0 && (data(node, column + 1) == 1 || data(node, column + flags) == 1) &&
           !std::isnan(data(node, column));
  }

  bool died(const Observations& data, int node, int phase) const {
    return is_mortal(phase) && data(node, phase + kDiedColumn) == 1 && !std::isnan(data(node, phase));
  }

  /// Without a flag for its start, a duration is known to have begun unseen only if it ended.
  UnseenEnds unseen_ends_of(const Observations& data, int node, int column) const {
    if (!has_flags(column)) return {};
    UnseenEnds unseen =
        unseen_ends(data(node, column + 1) == 1, forest.parent(node) < 0, !forest.children(node).empty());
    unseen.start = flags_of(column) > 1 ? data(node, column + 2) == 1 : unseen.start && !unseen.end;
    return unseen;
  }

  /// Makes one value of a simulated row as vague as that of a real node. Where that names a state, so does
  /// the row. Where it names a set, the row says whether its state is in that set.
  void hide_like(const Observations& data, int node, int column, int state, std::span<double> row) const {
    const double real = data(node, column);
    if (std::isnan(real) && is_measurement(at(kinds, column))) at(row, column) = kMissing;
    if (at(kinds, column) != ColumnKind::known_state || !(real < 0)) return;
    state %= states;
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

  /// The density of one column alone, were there no death.
  double density(int state, int column, double x) const { return marginal(state, column, x, 0); }

  /// P(true value > x) of a column with flags.
  double survival(int state, int column, double x) const {
    return std::fmin(marginal(state, column, x, 1), 1);
  }

  /// In simulation, whether a daughter follows her mother's true value where that went unrecorded, as cells
  /// do. Otherwise she follows the fallback, as the likelihood has it.
  bool inherits_through_gaps = true;
  Forest<> forest;
  std::shared_ptr<const Structure> structure;
  bool has_branches;
  int states;
  int width;                                     ///< the number of hidden values
  std::vector<const Eigen::VectorXd*> initials;  ///< by group
  std::vector<const FamilyLaw*> laws;            ///< by group
  /// Optional, by column and then by state: rows of covariates, over which `density` and `survival` average.
  std::vector<std::vector<std::vector<double>>> contexts;
  std::vector<Moments> moments_in_context;  ///< optional, by column and then by hidden value
  /// Whether `moments`, `density` and `survival` take a state alone, and average over the trait.
  bool sums_levels = false;

 private:
  const void* emission_at(int value) const {
    return at(emissions_, emissions_.size() > 1 ? value / states : 0).get();
  }

  double marginal(int state, int column, double x, double flag) const {
    const auto own = [&](int value) { return marginal_at(value, column, x, flag); };
    return sums_levels ? over_levels(state, own) : own(state);
  }

  double marginal_at(int state, int column, double x, double flag) const {
    const auto in_context = [&](std::vector<double> row) {
      at(row, column) = x;
      for (const int own : of_groups) at(row, own) = std::isnan(at(row, own)) ? 0 : at(row, own);
      if (has_flags(column)) at(row, column + 1) = flag;
      if (!is_mortal(column)) return std::exp(log_density(state, row));
      return std::exp(log_density(state, row) - score_of_death(*at(roles, column).vitals, state % states,
                                                               std::span(row).subspan(to_size(column))));
    };
    if (!has_covariates(column)) return in_context(std::vector(kinds.size(), kMissing));
    double sum = 0;
    const auto& rows = contexts.at(to_size(column * states + state % states));
    for (const std::vector<double>& row : rows) sum += in_context(row) / count_of(rows);
    return sum;
  }

  std::vector<std::shared_ptr<const void>>
      emissions_;  ///< the model's own, or with loadings a copy at each level
  // Plain pointers, since each std::function is slow to compile.
  Moments (*moments_)(const void*, int, int);
  double (*log_density_)(const void*, int, std::span<const double>);
  void (*sample_)(const void*, int, Random&, std::span<double>);
};

}  // namespace hmtree::detail
