// What a fit may change.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/model/erased_model.hpp"
#include "hmtree/model/fit_result.hpp"
#include "hmtree/model/term.hpp"
#include "hmtree/model/vital_rates.hpp"

namespace hmtree {

namespace detail {

/// The probabilities that are not frozen, as one list: for each group its root law, then its tables.
class FreeProbabilities {
 public:
  /// Uses the spare tables of `shape`.
  FreeProbabilities(ErasedModel& shape, const Frozen& freeze, const Tied& tied = {})
      : freeze_(freeze), tied_(tied), tables_(shape.spare_tables()) {
    Eigen::Index per_group = freeze.initial ? 0 : shape.states();
    for (const Eigen::MatrixXd& table : tables_.tables) per_group += freeze.transition ? 0 : table.size();
    values_.resize(to_size(shape.groups() * per_group));
  }

  std::size_t size() const { return values_.size(); }

  /// The list, for the caller to turn into weights.
  std::span<double> read(const ErasedModel& model) {
    double* out = values_.data();
    for (int group = 0; group < model.groups(); ++group) {
      out = append(model.initial(group), model.law(group), out);
    }
    return values_;
  }

  /// Lays out one group's numbers as the list does. Returns where they end.
  double* append(const double* of_roots, const FamilyLaw& of_families, double* out) const {
    if (!freeze_.initial) out = std::copy_n(of_roots, of_families.states(), out);
    if (freeze_.transition) return out;
    for (const Eigen::MatrixXd& table : of_families.tables) {
      out = std::copy_n(table.data(), table.size(), out);
    }
    return out;
  }

  /// The M-step of the root laws and transitions, with the list's weights as counts.
  void write(ErasedModel& model) {
    pool(model.groups(), freeze_.initial ? 0 : model.states());
    const double* in = values_.data();
    for (int group = 0; group < model.groups(); ++group) {
      if (!freeze_.initial) {
        normalise_into(in, model.initial(group), model.states());
        in += model.states();
      }
      if (freeze_.transition) continue;
      for (Eigen::MatrixXd& table : tables_.tables) {
        std::copy_n(in, table.size(), table.data());
        in += table.size();
      }
      model.update_transition(group, tables_);
    }
  }

  /// Tables of zeros to count in. They last until the next call, or the next `write`.
  FamilyLaw& empty_tables() {
    for (Eigen::MatrixXd& table : tables_.tables) fill(table, 0);
    return tables_;
  }

 private:
  /// Gives each group the sum of all groups' weights, in the parts that are tied.
  void pool(int groups, int roots) {
    const int per_group = count_of(values_) / groups;
    for (int i = tied_.initial ? 0 : roots; i < (tied_.transition ? per_group : roots); ++i) {
      double sum = 0;
      for (int group = 0; group < groups; ++group) sum += at(values_, group * per_group + i);
      for (int group = 0; group < groups; ++group) at(values_, group * per_group + i) = sum;
    }
  }

  Frozen freeze_;
  Tied tied_;
  FamilyLaw& tables_;
  std::vector<double> values_;
};

/// The groups' shifts, and their factors on death.
int group_parameters(const auto& emission) {
  int count = 0;
  for (int column = 0; column < emission.columns(); ++column) {
    const ColumnRole role = role_of(emission, column);
    if (role.term != nullptr && role.term->source == Term::Source::group) ++count;
    if (emission.column_kind(column) == ColumnKind::died && !role.vitals->death_factors.empty())
      count += role.vitals->groups() - 1;
  }
  return count;
}

/// Unless the transition says otherwise, every entry but the zeros and the last of each row.
int free_entries(const auto& transition) {
  if constexpr (requires { transition.free_parameters(); }) {
    return transition.free_parameters();
  } else {
    int count = 0;
    for (const Eigen::MatrixXd& table : transition.law().tables) {
      count += count_positive(table.data(), table.size()) - transition.law().states();
    }
    return count;
  }
}

}  // namespace detail

/// How many numbers a fit from this start chooses. Frozen parts and zeros are not among them, and a tied
/// part counts once.
template <class T, class E>
int free_parameters(const Model<T, E>& start, const Frozen& freeze = {}, const Tied& tied = {}) {
  int count = freeze.emission ? 0 : start.emission().free_parameters();
  if (!freeze.emission && tied.emission) count -= detail::group_parameters(start.emission());
  for (int group = 0; group < start.groups(); ++group) {
    if (!freeze.initial && (group == 0 || !tied.initial))
      count += detail::count_positive(start.initial(group).data(), start.states()) - 1;
    if (!freeze.transition && (group == 0 || !tied.transition))
      count += detail::free_entries(start.transition(group));
  }
  const detail::Extension* extension = detail::extension_of(start.transition());
  return count + (extension != nullptr && !freeze.transition ? extension->free_parameters() : 0);
}

}  // namespace hmtree
