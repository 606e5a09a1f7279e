// The likelihood of cells that were born before the film.
#include <hmtree/hmtree.hpp>

#include "emission/harness.hpp"
#include "support/catch.hpp"

namespace filmed_test {
namespace {

using namespace hmtree;
using test::near;
using test::Rows;
using test::says;

TEST_CASE("an unseen birth scores as mpmath's quadrature says, for any law and growth rate", "[film]") {
  struct Case {
    int family;  ///< gamma, lognormal or Gaussian
    double first, second, growth_rate, watched, ended, not_ended;
  };
  const std::vector<Case> cases = {
      {0, 25, 0.8, 0.029, 7, -3.08159886685069, -0.3434761612605666},
      {0, 25, 0.8, 0.029, 0, -3.284590930853422, 0},
      {0, 25, 0.8, 0, 31, -7.876067191890953, -7.279173536368478},
      {0, 25, 0.8, 1e-07, 400, -408.5807815641841, -408.754945308773},
      {0, 0.2, 50, 0.03, 0, -1.902726409383815, 0},
      {0, 0.2, 50, 1e-05, 3, -3.255323909476074, -0.1575195833623463},
      {0, 1e+06, 2e-05, 0.03, 19.99, -3.08036646098836, -6.98306949391146},
      {0, 400, 50, 0.03, 10, -369.722850646982, 0},
      {0, 3, 5, 40, 2, -4.51528087132331, -0.00823352563198315},
      {1, 3, 0.2, 0.029, 12, -2.974538768293335, -0.7354781501492984},
      {1, 3, 2, 0, 50, -6.126422883106463, -0.1869497692574364},
      {1, 3, 2, 0.03, 0.001, -3.513144698329084, -2.980305816849343e-5},
      {1, 3, 0.001, 0.03, 20.2, -21.54511815812244, -27.24001086901501},
      {2, 20, 4, 0.029, 26, -5.466930555955308, -4.899118496168434},
      {2, 1, 5, 0, 0, -1.475990150358494, 0},
      {2, 20, 4, 1e-09, 90, -159.9051107584198, -161.3874645059963},
  };
  for (const Case& one : cases) {
    CAPTURE(one.family, one.first, one.second, one.growth_rate, one.watched);
    const auto check = [&]<class E>(const E& whole) {
      const Filmed emission(whole, one.growth_rate);
      CHECK_THAT(emission.log_density(0, std::array{one.watched, 0.0, 1.0}), near(one.ended, 1e-11));
      CHECK_THAT(emission.log_density(0, std::array{one.watched, 1.0, 1.0}), near(one.not_ended, 1e-11));
    };
    if (one.family == 0) check(Gamma<>({one.first}, {one.second}));
    if (one.family == 1) check(Lognormal<>({one.first}, {one.second}));
    if (one.family == 2) check(Gaussian<>({one.first}, {one.second}));
  }
}

/// A short film, so that there are many cells of every kind.
Rows short_film(int trees) {
  const auto model =
      blank_model(AnyTransition::uniform(TransitionKind::coupled, 1, 2), Filmed(Gamma<>({9}, {2}), 0));
  return simulate_film(model, {.trees = trees, .duration = 25, .loss_rate = 0.03}).observations;
}

TEMPLATE_TEST_CASE("a film's blocks and M-step agree with its rows", "[film]", Gamma<>, Lognormal<>,
                   Gaussian<>) {
  const double rate = GENERATE(0.0, 0.04);
  const Rows data = short_film(700);
  const Rows weights = Rows::Ones(data.rows(), 1);
  const auto blank = Filmed<TestType>::blank(1, rate);
  test::Harness harness(blank, data);
  const auto fitted = harness.updated(blank, weights, 2);
  const Rows blocks = harness.log_densities(fitted);
  for (int node = 0; node < data.rows(); node += 11) {
    REQUIRE_THAT(blocks(node, 0), near(fitted.log_density(0, test::row_of(data, node)), 1e-11));
  }
  const Eigen::VectorXd best = harness.coordinates(fitted);
  for (const Eigen::Vector2d& step : {Eigen::Vector2d(1e-4, 0), Eigen::Vector2d(0, 1e-4)}) {
    const double up = harness.log_densities(harness.at_coordinates(best + step)).sum() - blocks.sum();
    const double down = harness.log_densities(harness.at_coordinates(best - step)).sum() - blocks.sum();
    CHECK(std::abs(up - down) < -0.01 * (up + down));  // the peak is within 1% of a step
  }
}

TEST_CASE("M-steps that stop short reach the peak of the textbook's", "[film]") {
  const auto truth = blank_model(AnyTransition::uniform(TransitionKind::symmetric, 2, 2),
                                 Filmed(Gamma<>({25, 25}, {0.6, 1.4}), 0.03));
  const auto film = simulate_film(truth, {.trees = 60, .duration = 60, .seed = 1});
  const auto quick = baum_welch(truth, film.forest, film.observations, {.tolerance = 1e-9});
  CHECK(quick.stop == Stop::converged);
  const auto textbook =
      baum_welch(quick.model, film.forest, film.observations, {.max_iterations = 20, .tolerance = 0});
  CHECK_THAT(textbook.log_likelihood - quick.log_likelihood, near(0, 1e-7));
}

TEST_CASE("a state of roots that end at once has collapsed", "[film]") {
  const Rows data{{0, 0, 1}, {0, 0, 1}};
  const auto blank = Filmed<Gamma<>>::blank(1, 0.03);
  const auto fitted = test::Harness(blank, data).updated(blank, Rows::Ones(2, 1), 3);
  CHECK(test::one_state_warnings(fitted, data).at(0).kind == Warning::Kind::collapsed);
}

TEST_CASE("the flags and the growth rate come from the forest", "[film]") {
  const Forest<> forest{-1, 0, 0, -1, -1, 4};
  const FilmedLifetimes film =
      filmed_lifetimes(forest, std::vector{2., 10., 3., 4., 6., double{NAN}}, std::vector{1, 0, 1, 1, 0, 1});
  CHECK(film.growth_rate == 1 / 25.0);
  const Rows flags{{0, 1}, {0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 0}};
  for (int node = 0; node < forest.size(); ++node) {
    CHECK(film.observations(node, 1) == flags(node, 0));
    CHECK(film.observations(node, 2) == flags(node, 1));
  }
}

TEST_CASE("a bad film is refused", "[film]") {
  CHECK_THROWS_WITH(Filmed<Gamma<>>::blank(1, -0.1), says("growth_rate is -0.1"));
  const auto emission = Filmed<Gaussian<>>::blank(1, 0.1);
  CHECK_THAT(test::binding_error(emission, Rows{{1, 0, 2}}), says("2: node 0: the censoring flag is 2"));
  CHECK_THAT(test::binding_error(emission, Rows{{-1, 0, 1}}), says("the value is -1; the time"));
}

}  // namespace
}  // namespace filmed_test
