#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/dated_trees.hpp"

namespace rates_test {

using namespace test;
using hmtree::RateTies;
using hmtree::RootLaw;

TEST_CASE("Fitted rates obey their ties and zeros, and EM gains nothing more") {
  const RateTies ties = GENERATE(RateTies::all, RateTies::symmetric, RateTies::equal);
  hmtree::Random random(2);
  const hmtree::Forest<> forest = dated_tree(400, random);
  const TypeModel truth = type_model(branches_with(table({{0, 0.3, 0}, {0.2, 0, 0.4}, {0.1, 0.3, 0}})));
  const std::vector<double> x = leaf_values(truth, forest, random);
  const TypeModel shape = type_model(branches_with(table({{0, 1, 0}, {1, 0, 1}, {1, 1, 0}}), ties));
  const auto fitted = hmtree::fit(shape, forest, x, {.root_law = RootLaw::equal});
  const Eigen::MatrixXd rates = fitted.model.transition().branches().rates;

  CHECK(fitted.free_parameters == (ties == RateTies::all ? 5 : ties == RateTies::symmetric ? 3 : 1));
  CHECK(rates(0, 2) == 0);
  CHECK((rates(0, 1) == rates(1, 0)) == (ties != RateTies::all));
  CHECK((rates(0, 1) == rates(2, 0)) == (ties == RateTies::equal));
  CHECK(gap(fitted.model.initial(), truth.initial()) < 1e-15);
  if (ties == RateTies::all) CHECK(fitted.log_likelihood > log_likelihood(truth, forest, x));
  const auto more =
      baum_welch(fitted.model, forest, x, {.max_iterations = 50, .tolerance = 0, .root_law = RootLaw::equal});
  CHECK_THAT(more.log_likelihood, near(fitted.log_likelihood, 1e-4));
}

TEST_CASE("A stationary root law is fitted to the peak of its own likelihood") {
  const bool has_branches = GENERATE(true, false);
  const Kind kind = has_branches ? Kind::faithful : GENERATE(Kind::independent, Kind::symmetric);
  hmtree::Random random(3);
  hmtree::Forest<> forest = hmtree::full_forest<2>(150, 2);
  forest = forest.with_lengths(std::vector(to_size(forest.size()), 0.5));
  // Two states, left with these probabilities or at these rates.
  const auto model_with = [&](double up, double down, double first) {
    hmtree::AnyTransition transition = hmtree::Independent<>(table({{1 - up, up}, {down, 1 - down}}));
    if (kind == Kind::symmetric)
      transition = hmtree::Symmetric<>(table({{1 - up, 0, 0, up}, {down, 0, 0, 1 - down}}));
    if (has_branches)
      transition = hmtree::WithBranches(hmtree::Faithful<>(2), branches_with(table({{0, up}, {down, 0}})));
    return Model(list({first, 1 - first}), transition, {list({0, 4}), list({1, 1})});
  };
  const std::vector<double> x = random_values(model_with(0.2, 0.3, 0.15), forest, random);
  const auto score = [&](double up, double down) {
    return log_likelihood(model_with(up, down, down / (up + down)), forest, x);
  };
  const auto fitted =
      baum_welch(model_with(0.4, 0.4, 0.9), forest, x,
                 {.tolerance = 1e-9, .freeze = {.emission = true}, .root_law = RootLaw::stationary});
  const Eigen::MatrixXd moves = has_branches ? branches_of(fitted.model.transition())->rates
                                             : child_transition_matrix(fitted.model.transition(), 0);
  CHECK(fitted.stop == hmtree::Stop::converged);
  CHECK(fitted.free_parameters == 2);
  CHECK_THAT(fitted.log_likelihood, near(score(moves(0, 1), moves(1, 0)), 1e-8));
  for (const double factor : {0.995, 1.005}) {
    CHECK(score(moves(0, 1) * factor, moves(1, 0)) < fitted.log_likelihood);
    CHECK(score(moves(0, 1), moves(1, 0) * factor) < fitted.log_likelihood);
  }
}

}  // namespace rates_test
