// Draws the states of a family.
#pragma once

#include <span>
#include <vector>

#include "hmtree/support/random.hpp"
#include "hmtree/transition/family_law.hpp"

namespace hmtree::detail {

inline int draw_from_row(const Eigen::MatrixXd& table, int row, Random& random) {
  return random.choose(static_cast<int>(table.cols()), [&](int column) { return table(row, column); });
}

inline void draw_children(const FamilyLaw& law, int parent_state, std::span<const int> children,
                          std::vector<int>& states, Random& random) {
  if (children.empty()) return;
  if (law.form == FamilyLaw::Form::mixture) {
    const int type = draw_from_row(law.tables[0], parent_state, random);
    for (const int child : children) {
      at(states, child) = draw_from_row(at(law.tables, 1 + type), parent_state, random);
    }
    return;
  }
  const int table = table_for(law, count_of(children));
  int column = draw_from_row(at(law.tables, table), parent_state, random);
  for (int slot = law.fewest_slots + table - 1; slot >= 0; --slot, column /= law.states()) {
    if (slot < count_of(children)) at(states, at(children, slot)) = column % law.states();
  }
}

}  // namespace hmtree::detail
