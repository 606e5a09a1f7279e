// The assignment problem.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// The column for each row that gives the largest total of gain(row, column), by the Hungarian method: each
/// row joins along the cheapest path that ends in a free column, and prices keep every step's cost at 0 or
/// more.
std::vector<int> best_matching(int size, const auto& gain) {
  std::vector<int> column_of(to_size(size), -1);
  std::vector<int> row_of(to_size(size), -1);
  std::vector<double> price(to_size(size));
  const auto cost = [&](int row, int column) { return at(price, column) - gain(row, column); };
  for (int newcomer = 0; newcomer < size; ++newcomer) {
    std::vector<double> distance(to_size(size), kInfinity);
    std::vector<int> reached_from(to_size(size));
    std::vector<int> settled(to_size(size));
    int nearest = -1;
    for (int row = newcomer; row >= 0; row = at(row_of, nearest)) {
      const double so_far = nearest < 0 ? 0 : at(distance, nearest) - cost(row, nearest);
      nearest = -1;
      for (int column = 0; column < size; ++column) {
        if (at(settled, column) != 0) continue;
        if (so_far + cost(row, column) < at(distance, column)) {
          at(distance, column) = so_far + cost(row, column);
          at(reached_from, column) = row;
        }
        if (nearest < 0 || at(distance, column) < at(distance, nearest)) nearest = column;
      }
      at(settled, nearest) = 1;
    }
    for (int column = 0; column < size; ++column) {
      at(price, column) += std::max(at(distance, nearest) - at(distance, column), 0.0);
    }
    for (int column = nearest; column >= 0;) {
      const int row = at(row_of, column) = at(reached_from, column);
      std::swap(column, at(column_of, row));
    }
  }
  return column_of;
}

}  // namespace hmtree::detail
