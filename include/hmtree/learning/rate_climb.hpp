// L-BFGS for a model whose only parameters are rates, and perhaps a root law. Most changes are hidden, so EM
// crawls; but its expected counts are also the gradient.
//
// It climbs in x = sqrt(rate), where 0 is no boundary. With n changes in a time t, the gradient is
// 2 n / x - 2 x t, and the curvature of the complete data, 4 t, serves as the first guess.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "hmtree/inference/problem.hpp"
#include "hmtree/model/fit_result.hpp"
#include "hmtree/transition/branches_impl.hpp"

namespace hmtree::detail {

inline bool fits_only_rates(const Problem& problem, const Frozen& freeze) {
  const ErasedModel& model = problem.model;
  bool only = rates_in(model.extension()) != nullptr && !freeze.transition;
  for (int group = 0; only && group < model.groups(); ++group) only = !has_choices(model.law(group));
  for (int column = 0; only && !freeze.emission && column < problem.data.cols(); ++column)
    only = model.column_kind(column) == ColumnKind::known_state;
  return only;
}

class RateClimb {
 public:
  void forget() {
    pairs_.clear();
    point_.clear();
  }

  /// Notes the point that the climb has reached. Returns whether there is a direction to go in.
  bool arrive(const BranchStructure& branches, std::span<const double> statistics) {
    constexpr std::size_t kMostPairs = 30;
    Pair pair{point_, slope_};
    point_ = slope_ = guess_ = revival_ = std::vector<double>(branches.tied.size());
    for (int k = 0; k < count_of(point_); ++k) {
      const auto [changes, time] = branches.evidence(k, statistics);
      const double x = at(point_, k) = std::sqrt(branches.rate(k));
      if (k == branches.held || !(time > 0 && x > 0)) continue;
      at(slope_, k) = 2 * (changes / x - x * time);
      at(guess_, k) = 1 / (4 * time);
      // Near 0 every slope vanishes, even that of a rate that should grow.
      const double growth = changes / (x * x * time) - 1;
      if (growth > 1e-3 && changes < 1e-4) at(revival_, k) = std::sqrt(0.01 * std::min(growth, 1.0) / time);
    }
    for (std::size_t k = 0; k < pair.step.size(); ++k) {
      pair.step[k] = point_[k] - pair.step[k];
      pair.bend[k] -= slope_[k];
    }
    if (dot(pair.step, pair.bend) > 0) pairs_.push_back(std::move(pair));
    if (pairs_.size() > kMostPairs) pairs_.erase(pairs_.begin());
    if (!pairs_.empty()) find_direction();
    return !pairs_.empty();
  }

  /// This share of the way. No rate grows more than ninefold, or falls more than a hundredfold.
  ExtensionPointer moved(const BranchStructure& branches, double share) const {
    return branches.with([&](int k) {
      const double x = at(point_, k);
      const double least = x * x < 1e-12 * at(guess_, k) ? x : x / 10;
      return std::pow(
          std::max(std::clamp(x + share * at(direction_, k), least, 3 * x), share * at(revival_, k)), 2);
    });
  }

 private:
  struct Pair {
    std::vector<double> step;
    std::vector<double> bend;  ///< what the gradient lost along it
  };

  static double dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  void add(double factor, const std::vector<double>& values) {
    for (std::size_t k = 0; k < values.size(); ++k) direction_[k] += factor * values[k];
  }

  /// Nocedal's two loops.
  void find_direction() {
    direction_ = slope_;
    std::vector<double> shares(pairs_.size());
    for (std::size_t i = pairs_.size(); i-- > 0;) {
      shares[i] = dot(pairs_[i].step, direction_) / dot(pairs_[i].step, pairs_[i].bend);
      add(-shares[i], pairs_[i].bend);
    }
    const Pair& last = pairs_.back();
    double curvature = 0;
    for (std::size_t k = 0; k < guess_.size(); ++k) curvature += last.bend[k] * last.bend[k] * guess_[k];
    const double scale = std::max(dot(last.step, last.bend) / curvature, 1.0);
    for (std::size_t k = 0; k < guess_.size(); ++k) direction_[k] *= scale * guess_[k];
    for (std::size_t i = 0; i < pairs_.size(); ++i)
      add(shares[i] - dot(pairs_[i].bend, direction_) / dot(pairs_[i].step, pairs_[i].bend), pairs_[i].step);
  }

  std::vector<Pair> pairs_;
  std::vector<double> point_, slope_, direction_;
  std::vector<double> guess_;    ///< the inverse curvature
  std::vector<double> revival_;  ///< where a rate that is stuck near 0 should go; else 0
};

}  // namespace hmtree::detail
