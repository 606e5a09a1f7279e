// P(children's states | parent's state), in the two forms that the passes know.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "hmtree/math/probability.hpp"
#include "hmtree/support/entry.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/support/indices.hpp"
#include "hmtree/support/limits.hpp"

namespace hmtree {
namespace detail {

/// N^slots, the columns of a tensor. Refuses a tensor past the limit.
HMTREE_ENTRY int tensor_columns(int states, int slots);

/// The children's states in a tensor's column: its digits in base N, first child most significant.
inline void column_to_states(int column, int states, std::span<int> children) {
  for (int slot = count_of(children) - 1; slot >= 0; --slot, column /= states) {
    at(children, slot) = column % states;
  }
}

inline int states_to_column(std::span<const int> children, int states) {
  int column = 0;
  for (const int state : children) column = column * states + state;
  return column;
}

}  // namespace detail

/// A list of tables, each with a row of probabilities per parent state. Expected counts use the same shape.
///
/// As tensors: table i is N x N^k for k = fewest_slots + i children. A family with fewer children than the
/// first table has slots fills the first ones, and the others are summed out.
///
/// As a mixture: table 0 is weights[parent][d] and table 1 + d is matrices[d][parent][child], and
/// P(children | parent) = sum_d weights[parent][d] prod_c matrices[d][parent][child c].
struct FamilyLaw {
  /// How the tables combine.
  enum class Form { tensors, mixture };

  Form form = Form::tensors;            ///< how the tables combine
  int fewest_slots = 1;                 ///< the children of the first tensor
  std::vector<Eigen::MatrixXd> tables;  ///< each with a row per parent state

  /// The number of hidden states.
  int states() const { return static_cast<int>(tables.front().rows()); }
  /// The number of division types of a mixture.
  int types() const { return detail::count_of(tables) - 1; }
  /// The most children that a family may have.
  int max_children() const {
    return form == Form::mixture ? std::numeric_limits<int>::max()
                                 : fewest_slots + detail::count_of(tables) - 1;
  }

  /// The N x N^children table of a family of that size, whatever the form.
  Eigen::MatrixXd tensor(int children) const;
};

namespace detail {

/// Whether any row of the tables has two possible entries.
inline bool has_choices(const FamilyLaw& law) {
  return std::any_of(law.tables.begin(), law.tables.end(), [](const Eigen::MatrixXd& table) {
    return count_positive(table.data(), table.size()) > table.rows();
  });
}

/// Which tensor serves a family of this size.
inline int table_for(const FamilyLaw& law, int children) { return std::max(0, children - law.fewest_slots); }

/// Throws unless the tables have matching shapes and rows of probabilities. name_of(i) names table i.
HMTREE_ENTRY void check_family_law(const FamilyLaw& law, int compiled_states,
                                   FunctionRef<std::string(int)> name_of);

/// The M-step without ties: each row in proportion to its counts. A row without counts stays as it is.
HMTREE_ENTRY void normalise_tables(const FamilyLaw& counts, FamilyLaw& law);

/// Makes the state that was order[s] state s.
inline FamilyLaw relabelled(const FamilyLaw& law, std::span<const int> order) {
  check_order(order, law.states());
  FamilyLaw result = law;
  for (int i = 0; i < count_of(law.tables); ++i) {
    const bool mixture = law.form == FamilyLaw::Form::mixture;
    std::vector<int> children(to_size(mixture ? 1 : law.fewest_slots + i));
    for (int column = 0; column < at(law.tables, i).cols(); ++column) {
      column_to_states(column, law.states(), children);
      for (int& state : children) state = at(order, state);
      const int source = mixture && i == 0 ? column : states_to_column(children, law.states());
      for (int row = 0; row < law.states(); ++row) {
        at(result.tables, i)(row, column) = at(law.tables, i)(at(order, row), source);
      }
    }
  }
  return result;
}

/// Entry (parent, column) of the tensor with only its first log_N(columns) slots kept.
inline double marginal_entry(const Eigen::MatrixXd& tensor, int columns, int parent, int column) {
  const Eigen::Index absent = tensor.cols() / columns;
  double sum = 0;
  for (Eigen::Index rest = 0; rest < absent; ++rest) sum += tensor(parent, column * absent + rest);
  return sum;
}

inline double mixture_entry(const FamilyLaw& law, int parent, std::span<const int> children) {
  double sum = 0;
  for (int type = 0; type < law.types(); ++type) {
    double product = law.tables[0](parent, type);
    for (const int state : children) product *= at(law.tables, 1 + type)(parent, state);
    sum += product;
  }
  return sum;
}

inline void check_family_size(const FamilyLaw& law, int children) {
  if (children < 0 || children > law.max_children()) {
    fail("a family of ", children, " children; this transition allows 0 to ", law.max_children());
  }
}

}  // namespace detail

inline Eigen::MatrixXd FamilyLaw::tensor(int children) const {
  detail::check_family_size(*this, children);
  const int columns = detail::tensor_columns(states(), children);
  Eigen::MatrixXd result(states(), columns);
  std::vector<int> child_states(detail::to_size(children));
  for (int column = 0; column < columns; ++column) {
    detail::column_to_states(column, states(), child_states);
    for (int parent = 0; parent < states(); ++parent) {
      result(parent, column) =
          form == Form::mixture
              ? detail::mixture_entry(*this, parent, child_states)
              : detail::marginal_entry(detail::at(tables, detail::table_for(*this, children)), columns,
                                       parent, column);
    }
  }
  return result;
}

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/transition/family_law_impl.hpp"
#endif
