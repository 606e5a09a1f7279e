// Checks and M-steps of the tables.
#pragma once

#include "hmtree/transition/family_law.hpp"

namespace hmtree::detail {

HMTREE_ENTRY int tensor_columns(int states, int slots) {
  constexpr int kMostSlots = 64;  // binds only with one state
  long long columns = 1;
  for (int slot = 1; slot <= slots; ++slot) {
    columns *= states;
    if (columns * states > kMaxTensorEntries || slot > kMostSlots) {
      fail("a full tensor for ", slots, " children and ", states, " states has ", states, '^', slots + 1,
           " entries; the limits are ", kMaxTensorEntries, " entries and ", kMostSlots,
           " children, so use the mixture or independent kind");
    }
  }
  return static_cast<int>(columns);
}

HMTREE_ENTRY void check_family_law(const FamilyLaw& law, int compiled_states,
                                   FunctionRef<std::string(int)> name_of) {
  const bool mixture = law.form == FamilyLaw::Form::mixture;
  if (count_of(law.tables) < (mixture ? 2 : 1)) fail("transition: no tables; it needs at least one");
  if (law.fewest_slots < 1) fail("transition: the arity is ", law.fewest_slots, "; it must be at least 1");
  const int states = checked_states(law.tables.front().rows(), compiled_states, "transition");
  if (mixture && (law.types() > kMaxStates || law.types() * states * states > kMaxTensorEntries)) {
    fail("transition: ", law.types(), " division types of ", states, " states; the limits are ", kMaxStates,
         " types and ", kMaxTensorEntries, " entries");
  }
  for (int i = 0; i < count_of(law.tables); ++i) {
    const Eigen::MatrixXd& table = at(law.tables, i);
    const int columns = !mixture ? tensor_columns(states, law.fewest_slots + i)
                        : i == 0 ? law.types()
                                 : states;
    if (table.rows() != states || table.cols() != columns) {
      fail(name_of(i), " is ", table.rows(), " x ", table.cols(), "; it must be ", states, " x ", columns);
    }
    check_rows(name_of(i), table);
  }
}

HMTREE_ENTRY void normalise_tables(const FamilyLaw& counts, FamilyLaw& law) {
  if (counts.tables.size() != law.tables.size()) {
    fail("update: there are ", counts.tables.size(), " tables of counts; the transition has ",
         law.tables.size());
  }
  for (std::size_t i = 0; i < law.tables.size(); ++i) {
    const Eigen::MatrixXd& own = counts.tables[i];
    Eigen::MatrixXd& table = law.tables[i];
    if (own.rows() != table.rows() || own.cols() != table.cols()) {
      fail("update: table ", i, " of the counts is ", own.rows(), " x ", own.cols(), "; it must be ",
           table.rows(), " x ", table.cols());
    }
    normalise_rows(own, table);
  }
}

}  // namespace hmtree::detail
