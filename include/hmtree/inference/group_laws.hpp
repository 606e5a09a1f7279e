// Every group's root law and flat tables, as the passes read them, and the expected counts that they write.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/transition/flat_law.hpp"

namespace hmtree::detail {

/// A group's values are its root law followed by its flat tables. Counts are kept in several stripes, so that
/// threads need not share any.
class GroupLaws {
 public:
  GroupLaws(const FamilyLaw& law, int children, int groups, bool symmetric)
      : shape(law, children, symmetric),
        per_group_(to_size(shape.states + shape.size())),
        linear_(to_size(groups) * per_group_),
        logarithms_(linear_.size()) {}

  /// How many stripes fit in a fixed budget of memory; at least 1.
  int affordable_stripes() const {
    constexpr std::size_t kBudget = 1 << 22;
    return std::max(1, static_cast<int>(kBudget / linear_.size()));
  }

  void make_stripes(int stripes) { counts_.resize(to_size(stripes) * per_stripe()); }

  void set(int group, const double* initial, const FamilyLaw& law) {
    double* values = linear_.data() + start_of(group);
    std::copy_n(initial, shape.states, values);
    shape.flatten(law, {values + shape.states, to_size(shape.size())});
  }

  void take_logarithms() {
    for (std::size_t i = 0; i < linear_.size(); ++i) logarithms_[i] = std::log(linear_[i]);
  }

  const double* values(int group, bool as_logarithms) const {
    return (as_logarithms ? logarithms_ : linear_).data() + start_of(group);
  }

  /// A lower bound on the probability of any root state, and of any family of up to `children`.
  double least_probability(int children) const {
    const double factors = shape.form == FamilyLaw::Form::mixture ? 1.0 + children : 1;
    return std::pow(*std::min_element(linear_.begin(), linear_.end()), factors);
  }

  void clear_counts() { std::fill(counts_.begin(), counts_.end(), 0.0); }

  /// Null if there are no stripes.
  double* counts(int stripe, int group) {
    return counts_.empty() ? nullptr : counts_.data() + to_size(stripe) * per_stripe() + start_of(group);
  }

  /// Adds the other stripes to the first, in order.
  void sum_stripes() {
    for (std::size_t start = per_stripe(); start < counts_.size(); start += per_stripe()) {
      for (std::size_t i = 0; i < linear_.size(); ++i) counts_[i] += counts_[start + i];
    }
    for (std::size_t start = 0; !counts_.empty() && start < linear_.size(); start += per_group_) {
      shape.spread_pair_counts(&counts_[start] + shape.states);
    }
  }

  /// After sum_stripes.
  const double* root_counts(int group) const { return counts_.data() + start_of(group); }

  /// After sum_stripes: adds to `sums`, which has the shape of the group's `law`.
  void add_transition_counts(int group, const FamilyLaw& law, FamilyLaw& sums) const {
    const std::size_t size = to_size(shape.size());
    shape.add_counts(law, {values(group, false) + shape.states, size},
                     {root_counts(group) + shape.states, size}, sums);
  }

  FlatShape shape;

 private:
  std::size_t start_of(int group) const { return to_size(group) * per_group_; }
  /// A cache line between stripes keeps their threads apart.
  std::size_t per_stripe() const { return linear_.size() + 8; }

  std::size_t per_group_;
  std::vector<double> linear_, logarithms_, counts_;
};

}  // namespace hmtree::detail
