#include <cstdio>
#include <hmtree/hmtree.hpp>

int main() {
  using Cells = hmtree::Model<hmtree::Coupled<2, 2>, hmtree::Gaussian<2>>;  // 2 states, 2 daughters
  const Eigen::MatrixXd sisters_agree{{0.9, 0, 0, 0.1}, {0.2, 0, 0, 0.8}};  // mother x daughters
  const Cells truth({0.6, 0.4}, hmtree::Coupled<2, 2>(sisters_agree), {{10, 13}, {1, 1}});
  const auto forest = hmtree::full_forest<2>(150, 5);  // or Forest<2>(parents)
  const auto sizes = hmtree::simulate(truth, forest, 1).observations;

  const Cells model = hmtree::fit<Cells>(forest, sizes, {.seed = 1}).model;
  std::printf("mean sizes %.2f and %.2f\n", model.emission().mean()[0], model.emission().mean()[1]);
  std::printf("P(both daughters in 1 | mother in 1) = %.2f\n", model.transition().tensor()(1, 3));
  std::printf("P(cell 0 is in state 0) = %.2f\n", hmtree::posterior(model, forest, sizes)(0, 0));
}
