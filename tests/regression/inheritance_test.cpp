// Covariates that follow from the trees, in simulation and in the analysis.
#include <hmtree/report.hpp>

#include "support/catch.hpp"

namespace inheritance_test {
namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using test::near;
using test::says;

template <class E>
auto one_state(const E& emission) {
  return blank_model(AnyTransition::uniform(TransitionKind::symmetric, 1, 2), emission);
}

/// A stationary autoregression of variance 1.
Regression<Gaussian<>> inherited() {
  return {Gaussian<>({0}, {0.8}), {Term::mother(0)}, MatrixXd{{0.6}}, Gaussian<>({0}, {1})};
}

TEST_CASE("covariates come from the mother, the generation and other columns", "[regression]") {
  const auto lifetime = Regression<Censored<Gamma<>>>::blank(
      Censored<Gamma<>>({1}, {1}), {Term::mother(0).log(), Term::supplied(), Term::generation().squared()});
  const Forest<> forest{1, 2, -1, 0};
  const Observations x =
      with_covariates(lifetime, forest, MatrixXd{{4, 0, 7}, {3, 1, 8}, {2, 0, 9}, {5, 0, 6}});
  CHECK(std::isnan(x(2, 2)));
  CHECK(x(1, 2) == std::log(2.0));
  CHECK(std::isnan(x(0, 2)));
  CHECK((x(3, 3) == 6 && x(3, 4) == 9));
  CHECK_THROWS_WITH(with_covariates(lifetime, Forest<>{-1, 0}, MatrixXd{{0, 0, 1}, {1, 0, 1}}),
                    says("node 1: the value is 0; a term can"));
  CHECK_THROWS_WITH(simulate(one_state(lifetime), forest), says("simulation needs its values"));
  const auto itself = Regression<Gaussian<>>::blank(Gaussian<>({0}, {1}), {Term::of_column(0)});
  CHECK_THROWS_WITH(simulate(one_state(itself), forest), says("depends on itself"));
}

TEST_CASE("inherited values have the correlations of an autoregression", "[regression]") {
  for (const LineageCorrelation& one : exact_correlations(one_state(inherited()), full_forest<2>(30, 4), 2)) {
    CHECK_THAT(one.correlation, near(std::pow(0.6, one.distance[0] + one.distance[1]), 0.02));
  }
}

TEST_CASE("a measurement is drawn after a later one that it is given", "[regression]") {
  const Regression<Gaussian<>> follower(Gaussian<>({0}, {1e-9}), {Term::of_column(2).squared()},
                                        MatrixXd{{3}});
  const MatrixXd x =
      simulate(one_state(Product(follower, Gaussian<>({0}, {1}))), full_forest<2>(1, 3)).observations;
  for (int node = 0; node < x.rows(); ++node) CHECK_THAT(x(node, 0), near(3 * x(node, 2) * x(node, 2), 1e-7));
}

TEST_CASE("plain inheritance is told from a hidden state", "[regression]") {
  const auto forest = full_forest<2>(60, 5);
  const MatrixXd x = simulate(one_state(inherited()), forest, 1).observations;
  const auto fitted =
      fit(one_state(Regression<Gaussian<>>::blank(Gaussian<>({0}, {1}), {Term::mother(0)})), forest, x).model;
  CHECK_THAT(fitted.emission().slopes()(0, 0), near(0.6, 0.05));
  CHECK(check(fitted, forest, x, {.replicates = 99}).consistent);
  const Interval slope = confidence_intervals(fitted, forest, x, {.replicates = 79}).intervals.at(4);
  CHECK(slope.name == "slopes[0][0]");
  CHECK_THAT(slope.standard_error / (0.8 / std::sqrt(60 * 30)), near(1, 0.3));
  CHECK_THAT(html_report(fitted, forest, x, {.check = {.replicates = 19}}),
             !says("nan") && says("averaged over"));

  const CheckResult plain = check(one_state(Gaussian<>({0}, {1})), forest, x.col(0), {.replicates = 99});
  CHECK_THAT(verdict(plain, {.columns = {"size"}}),
             says("In size, mother and daughter are more alike") && says("the term mother(size)"));
}

TEST_CASE("a film with covariates is regrown with them", "[regression]") {
  const Filmed whole(Gamma<>({25}, {0.8}), 0.035);
  const Regression<Filmed<Gamma<>>> lifetimes(Filmed(Gamma<>({25}, {0.8 / std::sqrt(20)}), 0.035),
                                              {Term::mother(0).log()}, MatrixXd{{0.5}}, whole);
  const auto truth = one_state(lifetimes);
  const hmtree::Film film = simulate_film(truth, {.trees = 150, .duration = 80, .seed = 1});
  CHECK_THAT(baum_welch(truth, film.forest, film.observations).model.emission().slopes()(0, 0),
             near(0.5, 0.1));
  CHECK(check(truth, film.forest, film.observations, {.replicates = 39}).consistent);
  CHECK_FALSE(
      check(one_state(whole), film.forest, film.observations.leftCols(3), {.replicates = 39}).consistent);
}

}  // namespace
}  // namespace inheritance_test
