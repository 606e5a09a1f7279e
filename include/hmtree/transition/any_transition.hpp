// A built-in transition whose kind and size are chosen at run time. The typed classes are thin views of it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "hmtree/support/entry.hpp"
#include "hmtree/support/parameter.hpp"
#include "hmtree/transition/extension.hpp"
#include "hmtree/transition/family_law.hpp"
#include "hmtree/transition/kind.hpp"

namespace hmtree {

/// Any of the six kinds. Every typed transition converts to it.
class AnyTransition : public detail::ExtensionSlot {
 public:
  /// Chosen at run time.
  static constexpr int kStates = Eigen::Dynamic;
  /// For the library's routines.
  static constexpr bool kMayBeExtended = true;

  /// Uniform probabilities, for families of up to `children`. A mixture gets `types` division types, or
  /// one per state if that is 0.
  static AnyTransition uniform(TransitionKind kind, int states, int children, int types = 0) {
    detail::checked_states(states, kStates, "transition");
    if (types < 0 || types > kMaxStates) {
      detail::fail("transition: ", types, " division types; there must be from 1 to ", kMaxStates);
    }
    children = std::max(children, 1);
    types = kind == TransitionKind::independent || kind == TransitionKind::faithful ? 1
            : types > 0                                                             ? types
                                                                                    : states;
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
      for (int i = 0; kind == TransitionKind::faithful && i < states * states; ++i)
        tables[1](i) = i % (states + 1) == 0 ? 1 : 0;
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
  void update(const FamilyLaw& counts);

  /// Makes the state that was order[s] state s.
  void relabel(std::span<const int> order) { law_ = detail::relabelled(law_, order); }

  /// Every entry, named as in the model file.
  std::vector<Parameter> parameters() const;

  /// The entries that a fit chooses: not zeros, not the last of each row, and not copies under symmetry.
  int free_parameters() const;

 protected:
  AnyTransition(TransitionKind kind, std::vector<Eigen::MatrixXd> tables, int fewest_slots,
                int compiled_states)
      : kind_(kind), law_{form_of(kind), fewest_slots, std::move(tables)} {
    detail::check_family_law(law_, compiled_states, [&](int table) { return table_name(table); });
    if (kind == TransitionKind::symmetric) find_reorderings();
  }

 private:
  static FamilyLaw::Form form_of(TransitionKind kind) {
    return detail::is_factored(kind) ? FamilyLaw::Form::mixture : FamilyLaw::Form::tensors;
  }

  std::string table_name(int table) const;

  std::string entry_name(int table, int row, int column) const;

  /// Finds which columns are reorderings of each other, and checks that they agree.
  void find_reorderings();

  /// A sorted column comes before its reorderings, so it can collect their sum in place.
  void average_reorderings();

  TransitionKind kind_;
  FamilyLaw law_;
  std::vector<int> sorted_column_;  ///< symmetric only: the column with the same children in rising order
  std::vector<int> reorderings_;    ///< for a sorted column, how many share it; else 0
};

}  // namespace hmtree

#ifndef HMTREE_COMPILED
#include "hmtree/transition/any_transition_impl.hpp"
#endif
