// Compiled twice, for different vector widths. Each copy scores the forest that the other makes.
#include <cmath>
#include <cstdio>
#include <hmtree/hmtree.hpp>

#ifndef OWN
#define OWN narrow
#define OTHER wide
#define WITH_MAIN
#endif

namespace OTHER {
hmtree::Forest<> forest();
double score(const hmtree::Forest<>& trees);
}  // namespace OTHER

namespace OWN {

hmtree::Forest<> forest() { return hmtree::full_forest<2>(21, 4); }

/// The states are alike, so each node adds the log-density of a standard normal at 1.
double score(const hmtree::Forest<>& trees) {
  const auto model = hmtree::blank_model(hmtree::Coupled<2, 2>(Eigen::MatrixXd::Constant(2, 4, 0.25)),
                                         hmtree::Gaussian<2>({0, 0}, {1, 1}));
  return hmtree::log_likelihood(model, trees, std::vector(trees.parents().size(), 1.0)) / trees.size();
}

}  // namespace OWN

#ifdef WITH_MAIN
int main() {
  const double expected = -(1 + std::log(2 * std::numbers::pi)) / 2;
  return std::abs(narrow::score(wide::forest()) - expected) +
                     std::abs(wide::score(narrow::forest()) - expected) <
                 1e-13
             ? 0
             : 1;
}
#endif
