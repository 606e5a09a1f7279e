// What a simulated film holds.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/tree/forest.hpp"

namespace hmtree {

/// A simulated film.
struct Film {
  Forest<> forest;               ///< the cells that were seen
  std::vector<int> states;       ///< by node
  Eigen::MatrixXd observations;  ///< a row per node, with the flags set
};

namespace detail {

/// The same while it grows.
struct Footage {
  Film film() const {
    Film film{Forest<>(parents, groups), states, Eigen::MatrixXd(count_of(parents), columns)};
    for (std::ptrdiff_t i = 0; i < std::ssize(rows); ++i)
      film.observations(i / columns, i % columns) = at(rows, i);
    return film;
  }

  int columns;
  std::vector<int> parents = {}, groups = {}, states = {};
  std::vector<double> rows = {};
};

}  // namespace detail
}  // namespace hmtree
