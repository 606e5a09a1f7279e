// The two plain structures.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/transition/structure.hpp"

namespace hmtree::detail {

inline int draw_from_row(const Eigen::MatrixXd& table, int row, Random& random) {
  return random.choose(static_cast<int>(table.cols()), [&](int column) { return table(row, column); });
}

/// A case is a column of the tensor, with the absent slots summed out. It fixes every child's state.
class TensorStructure final : public Structure {
 public:
  /// Flat table k - 1 serves k children. The scratch holds two copies of every partial Kronecker product.
  FlatShape shape(Division largest, bool symmetric) const override {
    const int states = largest.law.states();
    FlatShape flat(states);
    for (int children = 1; children <= largest.children; ++children)
      flat.add_table(tensor_columns(states, children), states, table_for(largest.law, children));
    if (largest.children > 1) flat.scratch = 4 * tensor_columns(states, largest.children - 1);
    flat.scratch += 2 * (largest.children + 1) * states;
    if (symmetric && largest.children >= 2) flat.add_pairs();
    return flat;
  }

  int cases(Division family) const override { return tensor_columns(family.law.states(), family.children); }

  double case_probability(Division family, int parent, int which) const override {
    return marginal_entry(at(family.law.tables, table_for(family.law, family.children)), cases(family),
                          parent, which);
  }

  void for_each_child_value(Division family, int /*parent*/, int which, int slot,
                            FunctionRef<void(int, double)> visit) const override {
    for (int later = family.children - 1; later > slot; --later) which /= family.law.states();
    visit(which % family.law.states(), 1);
  }

  void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                     std::vector<int>& values, Random& random) const override {
    const int table = table_for(law, count_of(children));
    int column = draw_from_row(at(law.tables, table), parent, random);
    for (int slot = law.fewest_slots + table - 1; slot >= 0; --slot, column /= law.states()) {
      if (slot < count_of(children)) at(values, at(children, slot)) = column % law.states();
    }
  }

  void count_family(int parent, std::span<const int> children, FamilyLaw& counts) const override {
    Eigen::MatrixXd& table = at(counts.tables, table_for(counts, count_of(children)));
    const Eigen::Index column = states_to_column(children, counts.states());
    const Eigen::Index absent = table.cols() / cases({counts, count_of(children)});
    for (Eigen::Index rest = 0; rest < absent; ++rest)
      table(parent, column * absent + rest) += 1 / static_cast<double>(absent);
  }
};

/// A case is a division type.
class MixtureStructure final : public Structure {
 public:
  /// The flat tables are the law's own. The scratch holds two messages per child.
  FlatShape shape(Division largest, bool /*symmetric*/) const override {
    FlatShape flat(largest.law.states());
    for (int table = 0; table < count_of(largest.law.tables); ++table) {
      const int columns = static_cast<int>(at(largest.law.tables, table).cols());
      flat.add_table(columns, columns, table);
    }
    flat.scratch = 2 * (largest.children + 1) * flat.states;
    flat.factors = 1 + largest.children;
    return flat;
  }

  int cases(Division family) const override { return family.law.types(); }

  double case_probability(Division family, int parent, int which) const override {
    return family.law.tables[0](parent, which);
  }

  void for_each_child_value(Division family, int parent, int which, int /*slot*/,
                            FunctionRef<void(int, double)> visit) const override {
    for (int s = 0; s < family.law.states(); ++s) visit(s, at(family.law.tables, 1 + which)(parent, s));
  }

  void draw_children(const FamilyLaw& law, int parent, std::span<const int> children,
                     std::vector<int>& values, Random& random) const override {
    const Eigen::MatrixXd& matrix = at(law.tables, 1 + draw_from_row(law.tables[0], parent, random));
    for (const int child : children) at(values, child) = draw_from_row(matrix, parent, random);
  }

  /// Letting the first child's state stand for the type keeps the types from starting out alike.
  void count_family(int parent, std::span<const int> children, FamilyLaw& counts) const override {
    const int type = children[0] % counts.types();
    counts.tables[0](parent, type) += 1;
    for (const int child : children) at(counts.tables, 1 + type)(parent, child) += 1;
  }
};

HMTREE_ENTRY const Structure& plain_structure(const FamilyLaw& law) {
  static const TensorStructure kTensors;
  static const MixtureStructure kMixture;
  if (law.form == FamilyLaw::Form::mixture) return kMixture;
  return kTensors;
}

}  // namespace hmtree::detail
