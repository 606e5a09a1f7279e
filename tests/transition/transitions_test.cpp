#include <array>

#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace test;

TEST_CASE("invalid tables are errors that give the place, the value and the rule") {
  using Pair = hmtree::Coupled<2, 2>;
  CHECK_THROWS_WITH(Pair(table({{1, 0, 0, 0}, {0.5, 0.4, 0, 0}})), says("tensor[1] sums to 0.9"));
  CHECK_THROWS_WITH(Pair(table({{1.5, -0.5, 0, 0}, {1, 0, 0, 0}})), says("entry 1 is -0.5"));
  CHECK_THROWS_WITH(Pair(table({{NAN, 0, 0, 0}, {1, 0, 0, 0}})), says("nan"));
  CHECK_THROWS_WITH(Pair(table({{1, 0}, {0, 1}})), says("is 2 x 2; it must be 2 x 4"));
  CHECK_THROWS_WITH(Pair(Eigen::MatrixXd::Constant(3, 9, 1.0 / 9)), says("N = 2"));
  CHECK_THROWS_WITH(hmtree::Symmetric<>(table({{0, 1, 0, 0}, {1, 0, 0, 0}})),
                    says("tensor[0][1][0] is 0 but tensor[0][0][1] is 1"));
  CHECK_THROWS_WITH((hmtree::PerArity<2, 2>({table({{1, 0}, {0, 1}})})), says("n = 2"));
  CHECK_THROWS_WITH(hmtree::Mixture<>(table({{1}, {1}}), {}), says("at least one"));
  CHECK_THROWS_WITH(hmtree::AnyTransition::uniform(Kind::symmetric, 2, 32), says("mixture or independent"));
  CHECK_THROWS_WITH(hmtree::AnyTransition::uniform(Kind::independent, 100000, 2), says("from 1 to 512"));
}

TEST_CASE("the M-step normalises counts, pools reorderings, and keeps a row without counts") {
  hmtree::Symmetric<2, 2> transition(table({{0.25, 0.25, 0.25, 0.25}, {0.5, 0.1, 0.1, 0.3}}));
  hmtree::FamilyLaw counts = transition.law();
  counts.tables[0] = table({{2, 3, 1, 4}, {0, 0, 0, 0}});
  transition.update(counts);
  CHECK(gap(transition.tensor(), table({{0.2, 0.2, 0.2, 0.4}, {0.5, 0.1, 0.1, 0.3}})) < 1e-15);

  auto triple = hmtree::AnyTransition::uniform(Kind::symmetric, 2, 3);
  counts = triple.law();
  counts.tables[0] = table({{1, 3, 0, 6, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 0, 0, 1}});
  triple.update(counts);
  CHECK(gap(triple.law().tables[0].row(0), table({{0.1, 0.1, 0.1, 0.2, 0.1, 0.2, 0.2, 0}})) < 1e-15);
}

TEST_CASE("counts of the wrong shape, and orders that are no permutation, are errors") {
  auto transition = hmtree::AnyTransition::uniform(Kind::coupled, 2, 2);
  CHECK_THROWS_WITH(transition.update(hmtree::AnyTransition::uniform(Kind::coupled, 2, 1).law()),
                    says("table 0 of the counts is 2 x 2; it must be 2 x 4"));
  CHECK_THROWS_WITH(transition.update({}), says("0 tables of counts"));
  hmtree::Gaussian<2> emission({0, 1}, {1, 1});
  for (const std::vector<int>& order : {std::vector{0}, {1, 1}, {0, 2}, {-1, 0}, {0, 1, 1}}) {
    CHECK_THROWS_WITH(transition.relabel(order), says("each of the states 0 to 1 once"));
    CHECK_THROWS_WITH(emission.relabel(order), says("each of the states 0 to 1 once"));
  }
}

TEST_CASE("free parameters leave out sums, ties and zeros") {
  const auto count = [](Kind kind) {
    return hmtree::AnyTransition::uniform(kind, 3, 2, 2).free_parameters();
  };
  CHECK(count(Kind::coupled) == 24);
  CHECK(count(Kind::symmetric) == 15);
  CHECK(count(Kind::independent) == 6);
  CHECK(count(Kind::per_arity) == 30);
  CHECK(count(Kind::mixture) == 15);
  CHECK(twin_model().transition().free_parameters() == 2);
}

TEST_CASE("relabelling permutes the parent and every child") {
  hmtree::Random random(1);
  const auto before =
      random_transition(GENERATE(Kind::coupled, Kind::per_arity, Kind::mixture), 3, 2, 0, random);
  auto after = before;
  after.relabel(std::array{2, 0, 1});
  CHECK(after.law().tensor(2)(0, 3 * 1 + 2) == before.law().tensor(2)(2, 3 * 0 + 1));
}

TEST_CASE("marginals, the stationary law and sister information match closed forms") {
  const hmtree::Coupled<2, 2> transition(table({{0.1, 0.6, 0.1, 0.2}, {0.5, 0, 0, 0.5}}));
  CHECK(gap(hmtree::child_transition_matrix(transition, 0), table({{0.7, 0.3}, {0.5, 0.5}})) < 1e-15);
  CHECK(gap(hmtree::child_transition_matrix(transition, 1), table({{0.2, 0.8}, {0.5, 0.5}})) < 1e-15);
  CHECK(gap(hmtree::stationary_law(transition), list({0.5, 0.55}) / 1.05) < 1e-14);
  CHECK_THAT(hmtree::sister_information(transition)[1], near(std::log(2), 1e-15));
  CHECK_THROWS_WITH(hmtree::child_transition_matrix(transition, 2), says("child 2"));

  const hmtree::Independent<3> cycle(table({{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}));
  CHECK(gap(hmtree::stationary_law(cycle), Eigen::VectorXd::Constant(3, 1.0 / 3)) < 1e-14);
  CHECK(gap(hmtree::sister_information(hmtree::Independent<2>(table({{0.3, 0.7}, {0.6, 0.4}}))),
            list({0, 0})) < 1e-15);
}
