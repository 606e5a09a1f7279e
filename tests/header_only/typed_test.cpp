// Header-only, each N and n has passes of its own, and they use this file's instruction set.
#include "support/catch.hpp"
#include "support/enumeration.hpp"

using namespace test;

TEMPLATE_TEST_CASE("compile-time sizes agree with enumeration", "", (hmtree::Coupled<2, 2>),
                   (hmtree::Coupled<5, 2>), (hmtree::Mixture<3, 1>)) {
  constexpr int N = TestType::kStates;
  hmtree::Random random(8);
  const hmtree::Forest<> forest(random_parents(40, 4, TestType::kArity, random));
  const Model any = random_model(TestType::kKind, N, TestType::kArity, 0.2, random);
  const hmtree::Model<TestType, hmtree::Gaussian<N>> typed(any.initial(), TestType(any.transition()),
                                                           {any.emission().mean(), any.emission().sd()});
  const std::vector<double> x = random_values(any, forest, random);
  const Truth truth(any, forest, x);
  CHECK(gap(hmtree::posterior(typed, forest, x), truth.posterior) < 1e-12);
  CHECK_THAT(log_joint(any, forest, x, hmtree::viterbi(typed, forest, x).states),
             near(truth.best_score, 1e-12));

  hmtree::AnyTransition expected = any.transition();
  expected.update(truth.counts);
  const auto next = hmtree::baum_welch(typed, forest, x, {.max_iterations = 1, .tolerance = 0}).model;
  CHECK(gap(next.transition().law().tables.back(), expected.law().tables.back()) < 1e-11);
}
