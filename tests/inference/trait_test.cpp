#include "support/cases.hpp"
#include "support/catch.hpp"

namespace trait_test {

using namespace test;

TEST_CASE("A trait that no emission feels changes no result") {
  const Kind kind =
      GENERATE(Kind::coupled, Kind::symmetric, Kind::independent, Kind::per_arity, Kind::mixture);
  const int states = GENERATE(1, 2, 3, 5);
  hmtree::Random random(to_size(states));
  const hmtree::Forest<> forest(random_parents(40, 12, 3, random));
  const Model plain = random_model(kind, states, 3, 0.2, random);
  const std::vector<double> x = random_values(plain, forest, random);
  const Model model(plain.initial(), hmtree::WithTrait(plain.transition(), {4, 0.6}), plain.emission());

  CHECK_THAT(log_likelihood(model, forest, x), near(log_likelihood(plain, forest, x), 1e-9));
  CHECK(gap(posterior(model, forest, x), posterior(plain, forest, x)) < 1e-12);
  CHECK(viterbi(model, forest, x).states == viterbi(plain, forest, x).states);
  CHECK(gap(scaled_messages(model, forest, x).beta, scaled_messages(plain, forest, x).beta) < 1e-12);
  const int root = forest.roots()[0];
  CHECK(gap(family_posterior(model, forest, x, root), family_posterior(plain, forest, x, root)) < 1e-12);

  const hmtree::FitOptions once{.max_iterations = 1, .tolerance = 0};
  const Model next = baum_welch(model, forest, x, once).model;
  const Model expected = baum_welch(plain, forest, x, once).model;
  CHECK(gap(next.initial(), expected.initial()) < 1e-12);
  CHECK(gap(next.transition().law().tables.back(), expected.transition().law().tables.back()) < 1e-12);
  CHECK_THAT(trait_of(next.transition())->persistence, near(0.6, 1e-12));
}

}  // namespace trait_test
