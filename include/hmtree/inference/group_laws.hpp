// Every group's root law and flat tables, as the passes read them, and the expected counts that they write.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "hmtree/transition/extension.hpp"

namespace hmtree::detail {

/// A group's values are its root law followed by its flat tables. Counts are kept in several stripes, so that
/// threads need not share any.
class GroupLaws {
 public:
  /// `extension` may be null.
  GroupLaws(Division largest, const Extension* extension, int groups, bool symmetric)
      : shape(structure_of(largest.law, extension).shape(largest, symmetric)),
        width(structure_of(largest.law, extension).layers() * shape.states),
        children_(largest.children),
        per_group_(to_size(width + shape.size())),
        linear_(to_size(groups) * per_group_),
        logarithms_(linear_.size()) {}

  /// How many stripes fit in a fixed budget of memory; at least 1.
  int affordable_stripes() const {
    constexpr std::size_t kBudget = 1 << 22;
    return std::max(1, static_cast<int>(kBudget / linear_.size()));
  }

  void make_stripes(int stripes) { counts_.resize(to_size(stripes) * per_stripe()); }

  void set(int group, const double* initial, const FamilyLaw& law, const Extension* extension) {
    double* values = linear_.data() + start_of(group);
    for (int value = 0; value < width; ++value) {
      values[value] =
          initial[value % shape.states] * structure_of(law, extension).share_of_layer(value / shape.states);
    }
    shape.flatten(law, {values + width, to_size(shape.size())});
    if (extension != nullptr) extension->write_own_table(values + width + shape.own_start());
    if (nodes && group == 0) nodes->prepare(*extension);
  }

  void take_logarithms() {
    for (std::size_t i = 0; i < linear_.size(); ++i) logarithms_[i] = std::log(linear_[i]);
    if (nodes) nodes->take_logarithms();
  }

  const double* values(int group, bool as_logarithms) const {
    return (as_logarithms ? logarithms_ : linear_).data() + start_of(group);
  }

  /// A lower bound on the probability of any root's value, and of any family.
  double least_probability() const {
    double of_tables = 1;
    double of_extension = 1;
    for (std::size_t i = 0; i < linear_.size(); ++i) {
      double& least = i % per_group_ < to_size(width + shape.own_start()) ? of_tables : of_extension;
      least = std::min(least, linear_[i]);
    }
    return std::pow(of_tables, shape.factors) * of_extension *
           (nodes ? nodes->least_probability(children_) : 1);
  }

  void clear_counts() { std::fill(counts_.begin(), counts_.end(), 0.0); }

  /// Null if there are no stripes.
  double* counts(int stripe, int group) {
    return counts_.empty() ? nullptr : counts_.data() + to_size(stripe) * per_stripe() + start_of(group);
  }

  /// Adds the other stripes to the first, in order, and the roots of the other layers to those of the first.
  void sum_stripes() {
    for (std::size_t start = per_stripe(); start < counts_.size(); start += per_stripe()) {
      for (std::size_t i = 0; i < linear_.size(); ++i) counts_[i] += counts_[start + i];
    }
    for (std::size_t start = 0; !counts_.empty() && start < linear_.size(); start += per_group_) {
      double* own = &counts_[start];
      for (int value = shape.states; value < width; ++value) own[value % shape.states] += own[value];
      shape.spread_pair_counts(own + width);
    }
  }

  /// After sum_stripes.
  const double* root_counts(int group) const { return counts_.data() + start_of(group); }

  /// After sum_stripes: adds to `sums`, which has the shape of the group's `law`.
  void add_transition_counts(int group, const FamilyLaw& law, FamilyLaw& sums) const {
    const std::size_t size = to_size(shape.size());
    shape.add_counts(law, {values(group, false) + width, size}, {root_counts(group) + width, size}, sums);
  }

  /// After sum_stripes: those of the extension, from all groups.
  void collect_own(std::span<double> statistics) const {
    std::fill(statistics.begin(), statistics.end(), 0.0);
    for (std::size_t start = 0; start < linear_.size(); start += per_group_) {
      for (int i = shape.own_start(); i < shape.size(); ++i)
        at(statistics, i - shape.own_start()) += counts_[start + to_size(width + i)];
    }
    if (nodes) nodes->add_statistics(statistics);
  }

  FlatShape shape;
  int width;                           ///< of a message
  std::unique_ptr<NodeBinding> nodes;  ///< the extension's, if it has one

 private:
  std::size_t start_of(int group) const { return to_size(group) * per_group_; }
  /// A cache line between stripes keeps their threads apart.
  std::size_t per_stripe() const { return linear_.size() + 8; }

  int children_;
  std::size_t per_group_;
  std::vector<double> linear_, logarithms_, counts_;
};

}  // namespace hmtree::detail
