// Which nodes say anything about their states.
#pragma once

#include <cmath>
#include <vector>

#include "hmtree/emission/concepts.hpp"

namespace hmtree::detail {

/// Those with a value in any column. A flag or a covariate is no value.
std::vector<int> observed_nodes(const auto& emission, const Observations& data) {
  std::vector<int> nodes;
  for (int node = 0; node < data.rows(); ++node) {
    for (int column = 0; column < data.cols(); ++column) {
      if (std::isnan(data(node, column)) || !is_measurement(emission.column_kind(column))) continue;
      nodes.push_back(node);
      break;
    }
  }
  return nodes;
}

}  // namespace hmtree::detail
