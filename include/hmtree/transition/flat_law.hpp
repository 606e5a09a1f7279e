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

/// Where each table lies, as a Structure lays them out. Expected counts use the same places. After those that
/// come from the law, there may be one for sisters' unordered pairs of states, and one of an extension.
class FlatShape {
 public:
  /// With fewer states, forming the pairs costs what it saves.
  static constexpr int kFewestForPairs = 5;

  /// It is counted as rows x (columns / right_size) x right_size.
  struct Table {
    int start, rows, columns, right_size;
    int source;  ///< the table of the law whose first slots it keeps; -1 if it is none's
  };

  explicit FlatShape(int state_count) : states(state_count) {}

  void add_table(int columns, int right_size, int source) { add({0, states, columns, right_size, source}); }

  /// For a symmetric tensor, whose table for two children is table 1.
  void add_pairs() {
    if (states < kFewestForPairs) return;
    pair_table = tables();
    add_table(pair_count(states), pair_count(states), -1);
    scratch = std::max(scratch, pair_count(states));
  }

  void add_own_table(int rows, int columns) {
    own_table = tables();
    add({0, rows, columns, columns, -1});
  }

  int tables() const { return count_of(tables_); }
  const Table& table(int index) const { return at(tables_, index); }
  int columns(int index) const { return table(index).columns; }
  int start(int index) const { return table(index).start; }
  int size() const { return size_; }
  /// Where an extension's table begins; `size()` if there is none.
  int own_start() const { return own_table < 0 ? size_ : start(own_table); }

  void flatten(const FamilyLaw& law, std::span<double> flat) const {
    each_entry([&](int index, int source, int row, int column, int columns) {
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
    each_entry([&](int index, int source, int row, int column, int columns) {
      if (at(flat, index) == 0) return;
      const Eigen::MatrixXd& table = at(law.tables, source);
      const Eigen::Index absent = table.cols() / columns;
      for (Eigen::Index full = column * absent; full < (column + 1) * absent; ++full) {
        at(counts.tables, source)(row, full) += at(flat_counts, index) * (table(row, full) / at(flat, index));
      }
    });
  }

  int states;
  int pair_table = 0;  ///< 0 if there is none
  int own_table = -1;  ///< -1 if there is none; else the last
  int scratch = 0;     ///< the values per lane that the tables' kernel works in
  int factors = 1;     ///< the most entries of the law whose product is a family's probability

 private:
  void add(Table table) {
    table.start = size_;
    size_ += table.rows * table.columns;
    tables_.push_back(table);
  }

  template <class Visit>
  void each_pair(Visit visit) const {
    if (pair_table == 0) return;
    for (int p = 0, pair = start(pair_table); p < states; ++p) {
      const int row = start(1) + p * columns(1);
      for (int m = 0; m < states; ++m) {
        for (int j = 0; j <= m; ++j) visit(pair++, row + m * states + j, row + j * states + m);
      }
    }
  }

  template <class Visit>
  void each_entry(Visit visit) const {
    for (const Table& own : tables_) {
      for (int row = 0, index = own.start; own.source >= 0 && row < states; ++row) {
        for (int column = 0; column < own.columns; ++column)
          visit(index++, own.source, row, column, own.columns);
      }
    }
  }

  std::vector<Table> tables_;
  int size_ = 0;
};

}  // namespace hmtree::detail
