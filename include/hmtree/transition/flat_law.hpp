// A FamilyLaw as one row-major array, the way the kernels read it.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/transition/family_law.hpp"

namespace hmtree::detail {

/// The unordered pairs of so many states. Pair {m, j} with j <= m has the number pair_count(m) + j.
constexpr int pair_count(int states) { return states * (states + 1) / 2; }

/// Where each table lies. Tensors: table k - 1 serves k children, with absent slots summed out beforehand.
/// Mixture: the law's own tables. Expected counts use the same places. A symmetric tensor may have one
/// more table, for two children, with a column per unordered pair of their states.
class FlatShape {
 public:
  /// With fewer states, forming the pairs costs what it saves.
  static constexpr int kFewestForPairs = 5;

  /// For families of up to `children`.
  FlatShape(const FamilyLaw& law, int children, bool symmetric = false)
      : form(law.form), states(law.states()) {
    const bool mixture = form == FamilyLaw::Form::mixture;
    for (int table = 0; table < (mixture ? count_of(law.tables) : children); ++table) {
      add_table(mixture ? static_cast<int>(at(law.tables, table).cols()) : tensor_columns(states, table + 1));
    }
    if (!symmetric || children < 2 || states < kFewestForPairs) return;
    pair_table = tables();
    add_table(pair_count(states));
  }

  int tables() const { return count_of(columns_); }
  int columns(int table) const { return at(columns_, table); }
  int start(int table) const { return at(starts_, table); }
  int size() const { return starts_.back(); }

  void flatten(const FamilyLaw& law, std::span<double> flat) const {
    each_entry(law, [&](int index, int source, int row, int column, int columns) {
      at(flat, index) = marginal_entry(at(law.tables, source), columns, row, column);
    });
    each_pair([&](int pair, int one_way, int /*other_way*/) { at(flat, pair) = at(flat, one_way); });
  }

  /// Moves the count of each unordered pair to its two orders, in equal shares.
  void spread_pair_counts(double* counts) const {
    each_pair([&](int pair, int one_way, int other_way) {
      counts[one_way] += counts[pair] / 2;
      counts[other_way] += counts[pair] / 2;
    });
  }

  /// Adds flat counts to counts in the law's shape. A count for the first slots is shared among the states of
  /// the absent children in proportion to the tensor.
  void add_counts(const FamilyLaw& law, std::span<const double> flat, std::span<const double> flat_counts,
                  FamilyLaw& counts) const {
    each_entry(law, [&](int index, int source, int row, int column, int columns) {
      if (at(flat, index) == 0) return;
      const Eigen::MatrixXd& table = at(law.tables, source);
      const Eigen::Index absent = table.cols() / columns;
      for (Eigen::Index full = column * absent; full < (column + 1) * absent; ++full) {
        at(counts.tables, source)(row, full) += at(flat_counts, index) * (table(row, full) / at(flat, index));
      }
    });
  }

  FamilyLaw::Form form;
  int states;
  int pair_table = 0;  ///< the last, if there is one

 private:
  void add_table(int columns) {
    columns_.push_back(columns);
    starts_.push_back(starts_.back() + states * columns);
  }

  template <class Visit>
  void each_pair(Visit visit) const {
    for (int p = 0, pair = start(pair_table); pair_table > 0 && p < states; ++p) {
      const int row = start(1) + p * columns(1);
      for (int m = 0; m < states; ++m) {
        for (int j = 0; j <= m; ++j) visit(pair++, row + m * states + j, row + j * states + m);
      }
    }
  }

  template <class Visit>
  void each_entry(const FamilyLaw& law, Visit visit) const {
    int index = 0;
    for (int table = 0; table < (pair_table > 0 ? pair_table : tables()); ++table) {
      const int source = form == FamilyLaw::Form::mixture ? table : table_for(law, table + 1);
      for (int row = 0; row < states; ++row) {
        for (int column = 0; column < columns(table); ++column) {
          visit(index++, source, row, column, columns(table));
        }
      }
    }
  }

  std::vector<int> columns_;
  std::vector<int> starts_{0};
};

}  // namespace hmtree::detail
