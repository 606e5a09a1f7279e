// Conditions from C++: deaths, ties, effects and plates.
#include <hmtree/analysis.hpp>

#include "support/catch.hpp"

namespace compare_test {
namespace {

using namespace hmtree;
using test::near;
using test::says;

TEST_CASE("Student's scores are those of the tables") {
  CHECK_THAT(detail::student_score(0.025, 1), near(12.706205, 1e-6));
  CHECK_THAT(detail::student_score(0.025, 2), near(4.302653, 1e-6));
  CHECK_THAT(detail::student_score(0.005, 5), near(4.032143, 1e-6));
  CHECK_THAT(detail::student_score(0.025, 10), near(2.228139, 1e-6));
}

TEST_CASE("plates are drawn whole, within their groups") {
  const Forest<> forest(std::vector{-1, -1, -1, -1, -1, -1, 5}, std::vector{0, 0, 0, 1, 1, 1, 1});
  const detail::Resampler plates(forest, {0, 0, 1, 2, 3, 4, 4});
  CHECK(plates.degrees == 3);
  Random random(1);
  for (int draw = 0; draw < 20; ++draw) {
    const std::vector<int> copies = plates.draw(random);
    CHECK(copies[0] == copies[1]);
    CHECK(copies[1] + copies[2] == 2);
    CHECK(copies[3] + copies[4] + copies[5] == 3);
  }
  CHECK_THROWS_WITH(detail::Resampler(forest, {0, 0, 1, 2, 3, 4, 3}), says("within one replicate"));
}

TEST_CASE("a group's shift and its factor on death are found from C++") {
  const auto cells = [](double shift, double factor) {
    const Filmed life(
        Gamma<>(Eigen::VectorXd{{16.0}}, Eigen::VectorXd{{1.5}}),
        VitalRates{
            .group_growth_rates = {0.024, 0.01}, .death_rates = {0.005}, .death_factors = {1, factor}});
    return blank_model(AnyTransition::uniform(TransitionKind::symmetric, 1, 2),
                       Regression(life, {Term::of_group(1)}, Eigen::MatrixXd::Constant(1, 1, shift)), 2);
  };
  const hmtree::Film film = simulate_film(cells(0.4, 2), {.trees = 200, .duration = 72, .seed = 1});
  const auto shape = cells(0, 1);
  const Observations data = with_covariates(shape.emission(), film.forest, film.observations.leftCols(4));
  const auto found = compare_groups(shape, film.forest, data, {.replicates = 19, .fit = {.restarts = 1}});
  CHECK(found.tests[2].parameters == 2);
  CHECK(found.tests[2].p_value == 0.05);
  REQUIRE(found.effects.size() == 2);
  CHECK_THAT(found.effects[0].value, near(0.4, 0.05));
  CHECK_THAT(found.effects[1].value, near(std::log(2), 0.3));

  const auto tied = baum_welch(found.fitted.model, film.forest, data, {.tied = {.emission = true}});
  for (const Effect& effect : effects(tied.model)) CHECK(effect.value == 0);
  CHECK_THAT(found.fitted.log_likelihood - tied.log_likelihood, near(found.tests[2].gain, 1e-5));
}

}  // namespace
}  // namespace compare_test
