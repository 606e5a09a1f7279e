#include "../../examples/paper/experiments.hpp"
#include "analysis/brute_force.hpp"
#include "support/catch.hpp"

using namespace test;

TEST_CASE("select finds the three states of the cycle") {
  const auto forest = hmtree::full_forest<2>(30, 4);
  const Eigen::MatrixXd x = hmtree::simulate(paper::cycle(), forest, 1).observations;
  const auto result = hmtree::select<hmtree::Gaussian<>>(
      forest, x, {.states = {2, 3, 4}, .folds = 0, .fit = {.tolerance = 1e-3, .restarts = 8}});
  REQUIRE(result.candidates.size() == 6);
  const hmtree::Candidate& best = at(result.candidates, result.best);
  CHECK(best.states == 3);
  CHECK(best.log_likelihood == result.fitted.log_likelihood);
  CHECK(std::isnan(best.held_out));
  CHECK(result.candidates[2].free_parameters == 2 + 3 * 5 + 6);
  CHECK(result.candidates[3].free_parameters == 2 + 3 * 2 + 6);
  CHECK_THAT(best.icl - best.bic, near(2 * hmtree::entropy(result.fitted.model, forest, x), 1e-9));
}

TEST_CASE("with one state the table can be worked out by hand") {
  // The first tree has mean 2 and variance 1, the second mean 5 and variance 4, and both variance 4.75.
  const hmtree::Forest<> forest({-1, -1, 0, 1, 1});
  const auto result = hmtree::select<hmtree::Gaussian<>>(forest, list({1, 3, 3, 7, NAN}), {.states = {1}});
  const auto log_normal = [](double x, double mean, double variance) {
    return -(std::log(2 * std::numbers::pi * variance) + (x - mean) * (x - mean) / variance) / 2;
  };
  const hmtree::Candidate& row = result.candidates[0];
  const double score = -2 * (std::log(2 * std::numbers::pi * 4.75) + 1);
  CHECK_THAT(row.log_likelihood, near(score, 1e-10));
  CHECK_THAT(row.aic, near(-2 * score + 4, 1e-10));
  CHECK_THAT(row.bic, near(-2 * score + 2 * std::log(4), 1e-10));
  CHECK_THAT(
      row.held_out,
      near(log_normal(1, 5, 4) + log_normal(3, 5, 4) + log_normal(3, 2, 1) + log_normal(7, 2, 1), 1e-10));
}

TEST_CASE("a collapsed fit is never chosen") {
  const auto forest = hmtree::full_forest<2>(6, 3);
  std::vector<double> x(42);
  for (int node = 0; node < 42; ++node) at(x, node) = node / 7 % 2;
  const auto result =
      hmtree::select<hmtree::Gaussian<>>(forest, x, {.states = {1, 2}, .folds = 0, .fit = {.restarts = 1}});
  CHECK(result.candidates[2].bic < result.candidates[0].bic);
  CHECK_THAT(result.candidates[2].problem, says("collapsed"));
  CHECK(result.best == 0);
}

TEST_CASE("a family too large for a tensor gets a mixture, or a row that says so") {
  std::vector<int> parents(40, 0);
  parents[0] = -1;
  const hmtree::Forest<> star(parents);
  hmtree::Random random(2);
  std::vector<double> x(40);
  for (double& value : x) value = random.normal();
  hmtree::SelectOptions options{.states = {2}, .fit = {.max_iterations = 5, .restarts = 2}};
  CHECK(hmtree::select<hmtree::Gaussian<>>(star, x, options).candidates[0].siblings == Kind::mixture);
  options.siblings = {Kind::symmetric, Kind::independent};
  const auto result = hmtree::select<hmtree::Gaussian<>>(star, x, options);
  CHECK_THAT(result.candidates[0].problem, says("a full tensor for 39 children"));
  CHECK(result.best == 1);
  x[7] = kInfinity;
  options.siblings = {};
  CHECK_THROWS_AS(hmtree::select<hmtree::Gaussian<>>(star, x, options), hmtree::NodeError);
  CHECK_THROWS_WITH(hmtree::select<hmtree::Gaussian<>>(star, x, {.folds = 1}), says("folds is 1"));
}

TEST_CASE("folds split whole trees, and keep their groups and their siblings' order") {
  hmtree::Random random(3);
  const hmtree::Forest<> forest = two_small_trees();
  const Model model = two_group_model(Kind::coupled, random);
  const std::vector<double> x = random_values(model, forest, random);
  const std::vector<double> scores = hmtree::tree_log_likelihoods(model, forest, x);
  const std::vector<int> fold_of = hmtree::detail::deal_trees(forest, 2, 0);
  for (const bool inside : {true, false}) {
    const auto part = hmtree::detail::take_trees(forest, x, fold_of, fold_of[0], inside);
    CHECK_THAT(hmtree::log_likelihood(model, part.forest, part.data), near(scores[inside ? 0 : 1], 1e-12));
  }
}
