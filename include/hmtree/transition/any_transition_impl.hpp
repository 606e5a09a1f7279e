// The members of AnyTransition that leave its tables' sizes alone.
#pragma once

#include "hmtree/support/order.hpp"
#include "hmtree/transition/any_transition.hpp"

namespace hmtree {

HMTREE_ENTRY void AnyTransition::update(const FamilyLaw& counts) {
  if (kind_ == TransitionKind::faithful) return;
  detail::normalise_tables(counts, law_);
  if (kind_ == TransitionKind::symmetric) average_reorderings();
}

HMTREE_ENTRY std::vector<Parameter> AnyTransition::parameters() const {
  std::vector<Parameter> all;
  if (kind_ == TransitionKind::faithful) return all;
  for (int i = kind_ == TransitionKind::independent ? 1 : 0; i < detail::count_of(law_.tables); ++i) {
    const Eigen::MatrixXd& table = detail::at(law_.tables, i);
    for (int row = 0; row < states(); ++row) {
      for (int column = 0; column < table.cols(); ++column) {
        all.push_back({entry_name(i, row, column), table(row, column), -1, Range::probability});
      }
    }
  }
  return all;
}

HMTREE_ENTRY int AnyTransition::free_parameters() const {
  int count = 0;
  for (const Eigen::MatrixXd& table : law_.tables) {
    count -= states();
    for (int column = 0; column < table.cols(); ++column) {
      if (!sorted_column_.empty() && detail::at(sorted_column_, column) != column) continue;
      for (int row = 0; row < states(); ++row) count += table(row, column) > 0 ? 1 : 0;
    }
  }
  return count;
}

HMTREE_ENTRY std::string AnyTransition::table_name(int table) const {
  switch (kind_) {
    case TransitionKind::independent: return "matrix";
    case TransitionKind::per_arity: return detail::concat("tensors[", table, ']');
    case TransitionKind::mixture: return table == 0 ? "weights" : detail::concat("matrices[", table - 1, ']');
    default: return "tensor";
  }
}

HMTREE_ENTRY std::string AnyTransition::entry_name(int table, int row, int column) const {
  std::string name = detail::concat(table_name(table), '[', row, ']');
  const bool is_tensor = law_.form == FamilyLaw::Form::tensors;
  std::vector<int> indices(detail::to_size(is_tensor ? law_.fewest_slots + table : 1), column);
  if (is_tensor) detail::column_to_states(column, states(), indices);
  for (const int index : indices) name += detail::concat('[', index, ']');
  return name;
}

HMTREE_ENTRY void AnyTransition::find_reorderings() {
  const Eigen::MatrixXd& tensor = law_.tables[0];
  std::vector<int> children(detail::to_size(law_.fewest_slots));
  reorderings_.assign(detail::to_size(tensor.cols()), 0);
  for (int column = 0; column < tensor.cols(); ++column) {
    detail::column_to_states(column, states(), children);
    int sorted = 0;
    const auto lower = [&](int a, int b) { return detail::at(children, a) < detail::at(children, b); };
    for (const int slot : detail::sorted_indices(law_.fewest_slots, lower)) {
      sorted = sorted * states() + detail::at(children, slot);
    }
    sorted_column_.push_back(sorted);
    ++detail::at(reorderings_, sorted);
    for (int row = 0; row < states(); ++row) {
      if (std::abs(tensor(row, column) - tensor(row, sorted)) <= detail::kSumTolerance) continue;
      detail::fail(entry_name(0, row, column), " is ", tensor(row, column), " but ",
                   entry_name(0, row, sorted), " is ", tensor(row, sorted),
                   "; a symmetric tensor must not depend on the children's order");
    }
  }
}

HMTREE_ENTRY void AnyTransition::average_reorderings() {
  Eigen::MatrixXd& tensor = law_.tables[0];
  for (int row = 0; row < states(); ++row) {
    for (int column = 0; column < tensor.cols(); ++column) {
      const int sorted = detail::at(sorted_column_, column);
      if (sorted != column) tensor(row, sorted) += tensor(row, column);
    }
    for (int column = 0; column < tensor.cols(); ++column) {
      const int sorted = detail::at(sorted_column_, column);
      tensor(row, column) = tensor(row, sorted) / std::max(1, detail::at(reorderings_, column));
    }
  }
}

}  // namespace hmtree
