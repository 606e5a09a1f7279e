// A root law that is no parameter of its own: equal shares, or those that the model tends to.
//
// A stationary law pi ties the roots to the generator G, which is the rates, or else a child's matrix less I.
// Their log-likelihood R = sum_s roots(s) log pi(s) has dR / dG(i, j) = pi(i) (z(j) - z(i)), where
// -G z = roots / pi - sum(roots). An M-step that adds parameter * (slope + C) to each count rises for a large
// enough C, and rests just where the likelihood does (Gopalakrishnan et al. 1991).
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "hmtree/learning/options.hpp"
#include "hmtree/math/matrix_product.hpp"
#include "hmtree/model/erased_model.hpp"
#include "hmtree/simd/arithmetic.hpp"
#include "hmtree/transition/branches.hpp"

namespace hmtree::detail {

/// Of one group. Where the long run depends on the first state, it is the mean over first states.
class LongRun {
 public:
  LongRun(const ErasedModel& model, int group)
      : law_(model.law(group)),
        family_{law_, std::max(law_.fewest_slots, std::min(2, law_.max_children()))},
        rates_(rates_in(model.extension())),
        states_(model.states()),
        lazy_(rates_ != nullptr ? rates_->entries : child_matrix()) {
    for (int s = 0; s < states_; ++s) {
      double* row = &at(lazy_, s * states_);
      row[s] = 0;
      row[s] -= std::accumulate(row, row + states_, 0.0);
      speed_ = std::max(speed_, -2 * row[s]);
    }
    for (int i = 0; i < count_of(lazy_); ++i)
      at(lazy_, i) = at(lazy_, i) / speed_ + (i % (states_ + 1) == 0 ? 1 : 0);
    const std::vector<double> limit = square_to_the_limit({});
    shares.resize(to_size(states_));
    for (int i = 0; i < count_of(limit); ++i) at(shares, i % states_) += at(limit, i) / states_;
  }

  /// Adds to the counts of the tables, which lie as in FreeProbabilities, or else to the statistics of the
  /// rates. With a `damping` of 1, C outweighs every slope.
  void add_slopes(const double* roots, double damping, double* counts) const {
    const std::vector<double> z = potential(roots);
    const double range = *std::max_element(z.begin(), z.end()) - *std::min_element(z.begin(), z.end());
    const auto slope = [&](int from, int to) { return at(shares, from) * (at(z, to) - at(z, from)); };
    const auto brake = [&](int from) { return at(shares, from) * damping * range; };
    if (rates_ != nullptr) {
      for (int i = 0; i < states_ * states_; ++i) {
        const int from = i / states_;
        counts[i] += from == i % states_ ? brake(from)
                                         : at(rates_->entries, i) * (slope(from, i % states_) + brake(from));
      }
      return;
    }
    std::vector<double*> tables;
    for (const Eigen::MatrixXd& table : law_.tables) {
      tables.push_back(counts);
      for (Eigen::Index i = 0; i < table.size(); ++i)
        *counts++ += table(i) * brake(static_cast<int>(i % states_));
    }
    const bool is_mixture = law_.form == FamilyLaw::Form::mixture;
    for_each_path([&](int parent, int which, int child, double p) {
      const double added = p * slope(parent, child);
      at(tables, is_mixture ? 0 : table_for(law_, family_.children))[which * states_ + parent] += added;
      if (is_mixture) at(tables, 1 + which)[child * states_ + parent] += added;
    });
  }

  std::vector<double> shares;

 private:
  /// Calls visit(parent, case, child, probability) for a child picked at random.
  void for_each_path(FunctionRef<void(int, int, int, double)> visit) const {
    const Structure& plain = plain_structure(law_);
    for (int which = 0, cases = plain.cases(family_); which < cases; ++which) {
      for (int parent = 0; parent < states_; ++parent) {
        const double weight = plain.case_probability(family_, parent, which) / family_.children;
        for (int slot = 0; slot < family_.children; ++slot) {
          plain.for_each_child_value(family_, parent, which, slot,
                                     [&](int child, double p) { visit(parent, which, child, weight * p); });
        }
      }
    }
  }

  std::vector<double> child_matrix() const {
    std::vector<double> matrix(to_size(states_ * states_));
    for_each_path(
        [&](int parent, int /*which*/, int child, double p) { at(matrix, parent * states_ + child) += p; });
    return matrix;
  }

  /// Tells `visit` of each power K^(2^k) on the way.
  std::vector<double> square_to_the_limit(FunctionRef<void(MatrixView)> visit) const {
    constexpr int kMostSquarings = 200;
    std::vector<double> power = lazy_;
    bool moves = true;
    for (int step = 0; moves && step < kMostSquarings; ++step) {
      const MatrixView view{power.data(), states_, states_};
      if (visit) visit(view);
      std::vector<double> next(power.size());
      add_product<Scaled, 1>(view, power.data(), states_, next.data());
      for (int s = 0; s < states_; ++s)
        normalise_into(&at(next, s * states_), &at(next, s * states_), states_);
      moves = false;
      for (std::size_t i = 0; i < next.size(); ++i)
        moves = moves || std::abs(next[i] - power[i]) > 1e-12 * next[i];
      power = std::move(next);
    }
    return power;
  }

  /// z = sum_k K^k (roots / pi - sum(roots)) / speed.
  std::vector<double> potential(const double* roots) const {
    std::vector<double> z(to_size(states_));
    for (int s = 0; s < states_; ++s) at(z, s) = at(shares, s) > 0 ? roots[s] / at(shares, s) / speed_ : 0;
    square_to_the_limit([&](MatrixView power) {
      const double mean = std::inner_product(z.begin(), z.end(), shares.begin(), 0.0);
      for (double& value : z) value -= mean;
      add_product<Scaled, 1>(power, std::vector(z).data(), 1, z.data());
    });
    return z;
  }

  const FamilyLaw& law_;
  Division family_;
  const RateMatrix* rates_;
  int states_;
  std::vector<double> lazy_;  ///< K = I + G / speed, which stays put at least half the time
  double speed_ = 1e-300;
};

inline void impose_root_law(RootLaw law, ErasedModel& model) {
  for (int group = 0; law != RootLaw::free && group < model.groups(); ++group) {
    std::vector<double> weights(to_size(model.states()), 1.0);
    if (law == RootLaw::stationary) weights = LongRun(model, group).shares;
    normalise_into(weights.data(), model.initial(group), model.states());
  }
}

}  // namespace hmtree::detail
