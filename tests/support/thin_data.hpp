// Data that leave parts of a model open.
#pragma once

#include <functional>
#include <utility>

#include "cases.hpp"

namespace test {

struct Measured {
  hmtree::Forest<> forest;
  std::vector<double> x;
};

/// Two states 3 sd apart, which a daughter keeps 85% of the time.
inline Model loyal_model() {
  return {list({0.6, 0.4}),
          hmtree::Symmetric<>(table({{0.8, 0.05, 0.05, 0.1}, {0.1, 0.05, 0.05, 0.8}})),
          {list({0, 3}), list({1, 1})}};
}

inline Model symmetric_blank(int groups = 1) {
  return hmtree::blank_model(hmtree::AnyTransition::uniform(Kind::symmetric, 2, 2), loyal_model().emission(),
                             groups);
}

/// Full trees of four generations, whose states are plain to see: 20 sd higher where is_high(depth, node).
inline Measured plain_trees(int trees, const std::function<bool(int, int)>& is_high) {
  Measured data{hmtree::full_forest<2>(trees, 4), {}};
  hmtree::Random random(1);
  for (int node = 0; node < data.forest.size(); ++node) {
    int depth = 0;
    for (int above = data.forest.parent(node); above >= 0; above = data.forest.parent(above)) ++depth;
    data.x.push_back((is_high(depth, node) ? 20 : 0) + random.normal());
  }
  return data;
}

/// Five generations of the loyal model, of which only the last is measured.
inline Measured leaves_alone(int trees, std::uint64_t seed) {
  Measured data{hmtree::full_forest<2>(trees, 5), {}};
  const Eigen::MatrixXd all = hmtree::simulate(loyal_model(), data.forest, seed).observations;
  for (int node = 0; node < all.rows(); ++node)
    data.x.push_back(data.forest.children(node).empty() ? all(node) : NAN);
  return data;
}

}  // namespace test
