// A built-in transition whose kind and size are chosen at run time. The typed classes are thin views of it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "hmtree/support/order.hpp"
#include "hmtree/support/parameter.hpp"
#include "hmtree/transition/family_law.hpp"
#include "hmtree/transition/kind.hpp"

namespace hmtree {

/// Any of the five kinds. Every typed transition converts to it.
class AnyTransition {
 public:
  /// Chosen at run time.
  static constexpr int kStates = Eigen::Dynamic;

  /// Uniform probabilities, for families of up to `children`. A mixture gets `types` division types, or
  /// one per state if that is 0.
  static AnyTransition uniform(TransitionKind kind, int states, int children, int types = 0) {
    detail::checked_states(states, kStates, "transition");
    if (types < 0 || types > kMaxStates) {
      detail::fail("transition: ", types, " division types; there must be from 1 to ", kMaxStates);
    }
    children = std::max(children, 1);
    types = kind == TransitionKind::independent ? 1 : types > 0 ? types : states;
    std::vector<Eigen::MatrixXd> tables;
    const auto add = [&](int columns) {
      tables.push_back(detail::constant_table(states, columns, 1.0 / columns));
    };
    if (form_of(kind) == FamilyLaw::Form::mixture) {
      if (types * states * states > kMaxTensorEntries) {
        detail::fail("transition: ", types, " division types of ", states, " states pass the limit of ",
                     kMaxTensorEntries, " entries");
      }
      add(types);
      for (int type = 0; type < types; ++type) add(states);
      return {kind, std::move(tables), 1, kStates};
    }
    detail::tensor_columns(states, children);
    const int fewest = kind == TransitionKind::per_arity ? 1 : children;
    for (int slots = fewest; slots <= children; ++slots) add(detail::tensor_columns(states, slots));
    return {kind, std::move(tables), fewest, kStates};
  }

  /// Which kind it is.
  TransitionKind kind() const { return kind_; }
  /// Its tables.
  const FamilyLaw& law() const { return law_; }
  /// The number of hidden states.
  int states() const { return law_.states(); }

  /// The M-step, from expected counts in the shape of `law()`. A row without counts stays as it is.
  void update(const FamilyLaw& counts) {
    detail::normalise_tables(counts, law_);
    if (kind_ == TransitionKind::symmetric) average_reorderings();
  }

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { law_ = detail::relabelled(law_, order); }

  /// Every entry, named as in the model file.
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all;
    for (int i = kind_ == TransitionKind::independent ? 1 : 0; i < detail::count_of(law_.tables); ++i) {
      const Eigen::MatrixXd& table = detail::at(law_.tables, i);
      for (int row = 0; row < states(); ++row) {
        for (int column = 0; column < table.cols(); ++column) {
          all.push_back({entry_name(i, row, column), table(row, column)});
        }
      }
    }
    return all;
  }

  /// The entries that a fit chooses: not zeros, not the last of each row, and not copies under symmetry.
  int free_parameters() const {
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

 protected:
  AnyTransition(TransitionKind kind, std::vector<Eigen::MatrixXd> tables, int fewest_slots,
                int compiled_states)
      : kind_(kind), law_{form_of(kind), fewest_slots, std::move(tables)} {
    detail::check_family_law(law_, compiled_states, [&](int table) { return table_name(table); });
    if (kind == TransitionKind::symmetric) find_reorderings();
  }

 private:
  static FamilyLaw::Form form_of(TransitionKind kind) {
    const bool factored = kind == TransitionKind::independent || kind == TransitionKind::mixture;
    return factored ? FamilyLaw::Form::mixture : FamilyLaw::Form::tensors;
  }

  std::string table_name(int table) const {
    switch (kind_) {
      case TransitionKind::independent: return "matrix";
      case TransitionKind::per_arity: return detail::concat("tensors[", table, ']');
      case TransitionKind::mixture:
        return table == 0 ? "weights" : detail::concat("matrices[", table - 1, ']');
      default: return "tensor";
    }
  }

  std::string entry_name(int table, int row, int column) const {
    std::string name = detail::concat(table_name(table), '[', row, ']');
    const bool is_tensor = law_.form == FamilyLaw::Form::tensors;
    std::vector<int> indices(detail::to_size(is_tensor ? law_.fewest_slots + table : 1), column);
    if (is_tensor) detail::column_to_states(column, states(), indices);
    for (const int index : indices) name += detail::concat('[', index, ']');
    return name;
  }

  /// Finds which columns are reorderings of each other, and checks that they agree.
  void find_reorderings() {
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

  /// A sorted column comes before its reorderings, so it can collect their sum in place.
  void average_reorderings() {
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

  TransitionKind kind_;
  FamilyLaw law_;
  std::vector<int> sorted_column_;  ///< symmetric only: the column with the same children in rising order
  std::vector<int> reorderings_;    ///< for a sorted column, how many share it; else 0
};

}  // namespace hmtree
