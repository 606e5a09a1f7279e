// The probabilities of each cell's hidden value given only the cells before it in a depth-first walk: the
// tree's counterpart of an HMM's one-step prediction.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/analysis/depth_first.hpp"
#include "hmtree/inference/model_view.hpp"
#include "hmtree/simd/arithmetic.hpp"

namespace hmtree::detail {

/// sum = log(exp(sum) + exp(term))
inline void accumulate_log(double& sum, double term) { sum = Logarithmic::plus(sum, term); }

/// Shifts logarithms so that their exponentials sum to 1.
inline void normalise_logs(std::span<double> logs) {
  double total = -kInfinity;
  for (const double term : logs) accumulate_log(total, term);
  for (double& term : logs) term -= total;
}

/// The data must be possible under the model.
class Forecast {
 public:
  Forecast(const ModelView& model, std::span<const Step> walk, const Observations& data)
      : model_(model), logs_(to_size(model.forest.size()) * to_size(model.width), -kInfinity) {
    std::vector<double> row(to_size(data.cols()));
    for (const Step& step : walk) {
      while (count_of(path_) > step.depth) leave();
      predict(step);
      for (int column = 0; column < data.cols(); ++column) at(row, column) = data(step.node, column);
      enter(step, row);
    }
  }

  /// log P(value | the cells before this one).
  std::span<double> of(int node) {
    return std::span(logs_).subspan(to_size(node) * to_size(model_.width), to_size(model_.width));
  }

 private:
  /// A cell on the way from the root to the current one.
  struct Ancestor {
    Step step;
    Division family;
    Eigen::MatrixXd evidence;  ///< log P(case, own row, finished branches | value), as (value, case)
  };

  /// Calls visit(parent value, case) for those that are still possible.
  template <class Visit>
  static void for_each_case(const Ancestor& ancestor, Visit visit) {
    for (int which = 0; which < ancestor.evidence.cols(); ++which) {
      for (int s = 0; s < ancestor.evidence.rows(); ++s) {
        if (ancestor.evidence(s, which) > -kInfinity) visit(s, which);
      }
    }
  }

  void predict(const Step& step) {
    const std::span<double> logs = of(step.node);
    if (path_.empty()) {
      for (int s = 0; s < model_.width; ++s) at(logs, s) = std::log(model_.root_probability(step.node, s));
      return;
    }
    const Ancestor& parent = path_.back();
    for_each_case(parent, [&](int s, int which) {
      const double weight = at(of(parent.step.node), s) + parent.evidence(s, which);
      model_.structure->for_each_child_value(parent.family, s, which, step.slot, [&](int child, double p) {
        accumulate_log(at(logs, child), weight + std::log(p));
      });
    });
    normalise_logs(logs);
  }

  void enter(const Step& step, std::span<const double> row) {
    const int children = count_of(model_.forest.children(step.node));
    const Division family = model_.family_of(step.node);
    Eigen::MatrixXd evidence(model_.width, children > 0 ? model_.structure->cases(family) : 1);
    for (int s = 0; s < model_.width; ++s) {
      const double own = model_.log_density(s, row);
      for (int which = 0; which < evidence.cols(); ++which) {
        evidence(s, which) =
            own + (children > 0 ? std::log(model_.structure->case_probability(family, s, which)) : 0);
      }
    }
    path_.push_back({step, family, std::move(evidence)});
  }

  /// Hands the last cell's finished subtree to its parent.
  void leave() {
    const Ancestor child = std::move(path_.back());
    path_.pop_back();
    if (path_.empty()) return;
    std::vector<double> subtree(to_size(model_.width), -kInfinity);
    for_each_case(child, [&](int s, int which) { accumulate_log(at(subtree, s), child.evidence(s, which)); });
    normalise_logs(subtree);
    Ancestor& parent = path_.back();
    for_each_case(parent, [&](int s, int which) {
      double branch = -kInfinity;
      model_.structure->for_each_child_value(
          parent.family, s, which, child.step.slot,
          [&](int own, double p) { accumulate_log(branch, at(subtree, own) + std::log(p)); });
      parent.evidence(s, which) += branch;
    });
  }

  const ModelView& model_;
  std::vector<double> logs_;
  std::vector<Ancestor> path_;
};

}  // namespace hmtree::detail
