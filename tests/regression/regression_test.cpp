// Emissions with covariates, driven with chosen weights.
#include <Eigen/QR>
#include <hmtree/hmtree.hpp>
#include <numbers>

#include "emission/harness.hpp"
#include "support/catch.hpp"

namespace regression_test {
namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using test::kNaN;
using test::near;
using test::Rows;
using test::says;

/// As in the manual, with the one member that lets it take covariates.
struct Wait {
  double rate = 1;

  double log_density(double x) const { return std::log(rate) - rate * x; }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) { rate = sums[0] / sums[1]; }
  double sample(Random& random) const { return -std::log(random.uniform()) / rate; }
  static void parameters(auto& self, auto visit) { visit("rate", self.rate, Range::positive); }
  Wait shifted(double eta) const { return {rate * std::exp(eta)}; }
};

template <class E>
E example() {
  if constexpr (std::is_same_v<E, Filmed<Gamma<>>> || std::is_same_v<E, Filmed<Lognormal<>>>) {
    return {{{2, 3}, {0.7, 1.2}}, 0.05};
  } else if constexpr (std::is_same_v<E, PerState<Wait>>) {
    return E({{0.5}, {2}});
  } else if constexpr (std::is_same_v<E, StudentT<>>) {
    return E({0, 3}, {1, 2}, {3, 4});
  } else if constexpr (std::is_constructible_v<E, ByState>) {
    return E({0.3, 0.8});
  } else {
    return E({2, 3}, {0.7, 1.2});
  }
}

template <class E>
Regression<E> with_slopes(const E& base, bool shared = false) {
  return {base,
          {Term::supplied(), Term::supplied()},
          MatrixXd{{0.3, -0.2}, {shared ? 0.3 : -0.1, -0.2}},
          base,
          {shared}};
}

/// Node i is of state i % 2. Some rows lack a covariate, and some are flagged where they can be.
template <class E>
Rows rows_of(const Regression<E>& emission, int nodes) {
  Random random(1);
  Rows rows(nodes, emission.columns());
  for (int node = 0; node < nodes; ++node) {
    rows.row(node).tail(2) << random.normal(), node % 5 == 0 ? kNaN : 3 * random.uniform();
    emission.sample(node % 2, random, {&rows(node, 0), static_cast<std::size_t>(rows.cols())});
    for (int flag = 1; flag < rows.cols() - 2; ++flag) {
      rows(node, flag) = random.uniform() < 0.3 / flag ? 1 : 0;
      if (rows(node, flag) == 1) rows(node, 0) = std::abs(rows(node, 0)) * random.uniform();
    }
  }
  return rows;
}

Rows soft_weights(int nodes) {
  Rows weights(nodes, 2);
  for (int node = 0; node < nodes; ++node)
    weights.row(node) << (node % 2 == 0 ? 0.9 : 0.1), (node % 2 == 0 ? 0.1 : 0.9);
  return weights;
}

TEMPLATE_TEST_CASE("a regression's blocks and M-step agree with its rows", "[regression]", Gaussian<>,
                   Lognormal<>, Gamma<>, StudentT<>, Poisson<>, NegativeBinomial<>, Bernoulli<>,
                   Censored<Lognormal<>>, Filmed<Gamma<>>, Filmed<Lognormal<>>, PerState<Wait>) {
  constexpr int kNodes = 200;
  const bool shared = GENERATE(false, true);
  const auto truth = with_slopes(example<TestType>(), shared);
  const Rows data = rows_of(truth, kNodes);
  const Rows weights = soft_weights(kNodes);
  test::Harness harness(truth, data);
  const auto blank = Regression<TestType>::blank(example<TestType>(), truth.terms(), shared);
  const auto fitted = harness.updated(blank, weights);
  const Rows blocks = harness.log_densities(fitted);
  for (int node = 0; node < kNodes; ++node) {
    REQUIRE_THAT(blocks(node, 1), near(fitted.log_density(1, test::row_of(data, node)), 1e-11));
  }
  CHECK(harness.warnings(fitted, weights).empty());
  CHECK((fitted.slopes().row(0) == fitted.slopes().row(1)) == shared);

  // No small step gains. A shared slope moves in both states.
  const auto objective = [&](const Eigen::VectorXd& x) {
    return harness.log_densities(harness.at_coordinates(x)).cwiseProduct(weights).sum();
  };
  const Eigen::VectorXd best = harness.coordinates(fitted);
  const Eigen::Index per_state = std::ssize(fitted.base().parameters()) / 2 + 2;
  for (Eigen::Index i = 0; i < best.size(); ++i) {
    Eigen::VectorXd step = 1e-3 * Eigen::VectorXd::Unit(best.size(), i);
    if (shared && i < 2 * per_state && i % per_state >= per_state - 2)
      step[(i + per_state) % (2 * per_state)] = 1e-3;
    CAPTURE(i, shared);
    CHECK(std::max(objective(best + step), objective(best - step)) < objective(best) + 1e-8);
  }
}

TEST_CASE("a Gaussian regression is least squares", "[regression]") {
  Random random(2);
  Rows data(50, 3);
  for (double& x : data.reshaped()) x = random.normal();
  MatrixXd design = data;
  design.col(0).setOnes();
  const Eigen::VectorXd solution = design.householderQr().solve(MatrixXd(data).col(0));
  const auto blank =
      Regression<Gaussian<>>::blank(Gaussian<>({0}, {1}), {Term::supplied(), Term::supplied()});
  const auto fitted = test::Harness(blank, data).updated(blank, Rows::Ones(50, 1));
  CHECK_THAT(fitted.base().mean()[0], near(solution[0], 1e-12));
  CHECK_THAT(fitted.slopes()(0, 1), near(solution[2], 1e-12));
  CHECK_THAT(fitted.base().sd()[0], near((design * solution - data.col(0)).norm() / std::sqrt(50), 1e-8));
}

TEMPLATE_TEST_CASE("a covariate near 1e9 loses no accuracy", "[regression]", Gaussian<>, Gamma<>,
                   Bernoulli<>) {
  const auto truth = with_slopes(example<TestType>());
  const Rows weights = soft_weights(200);
  Rows data = rows_of(truth, 200);
  data.col(1) = (data.col(1).array() + 1e9) - 1e9;
  const auto blank = Regression<TestType>::blank(example<TestType>(), truth.terms());
  const auto plain = test::Harness(blank, data).updated(blank, weights, 2);
  const double score = test::weighted_log_likelihood(plain, data, weights);
  data.col(1).array() += 1e9;
  const auto far = test::Harness(blank, data).updated(blank, weights, 2);
  CHECK(far.slopes().isApprox(plain.slopes(), 1e-7));
  CHECK_THAT(test::weighted_log_likelihood(far, data, weights), near(score, 1e-9));
  CHECK(plain.slope_options().origins == std::vector{0.0, 0.0});
  CHECK((far.slope_options().origins[0] == 0) == std::is_same_v<TestType, Gaussian<>>);
}

TEMPLATE_TEST_CASE("a term near 1e9 and its square fit as they do near 0", "[regression]", Gaussian<>,
                   Gamma<>) {
  const auto truth = with_slopes(example<TestType>());
  const Rows weights = soft_weights(200);
  const auto blank = Regression<TestType>::blank(example<TestType>(), truth.terms());
  const auto score_at = [&](double offset) {
    Rows data = rows_of(truth, 200);
    data.col(1) = ((3 * data.col(1).array() + 1e9) - 1e9) + offset;
    data.col(2) = data.col(1).array().square();
    test::Harness harness(blank, data);
    const auto fitted = harness.updated(blank, weights, 2);
    CHECK(harness.warnings(fitted, weights).empty());
    const double by_rows = test::weighted_log_likelihood(fitted, data, weights);
    CHECK_THAT(harness.log_densities(fitted).cwiseProduct(weights).sum(), near(by_rows, 1e-8));
    return by_rows;
  };
  CHECK_THAT(score_at(1e9), near(score_at(0), 1e-8));
}

TEST_CASE("a slope without a peak stops at a finite value, where nothing is left to gain", "[regression]") {
  const auto check = [](const auto& base, const Rows& data, double supremum) {
    const auto blank = Regression<std::remove_cvref_t<decltype(base)>>::blank(base, {Term::supplied()});
    const Rows weights = Rows::Ones(data.rows(), 1);
    const auto fitted = test::Harness(blank, data).updated(blank, weights, 50);
    CHECK(std::abs(fitted.slopes()(0, 0)) < 40);
    CHECK_THAT(test::weighted_log_likelihood(fitted, data, weights), near(supremum, 1e-9));
  };
  check(Bernoulli<>({0.5}), Rows{{0, 0}, {1, 0}, {0, 1}, {0, 1}}, 2 * std::log(0.5));
  check(Censored<Gaussian<>>({0}, {1}), Rows{{1, 0, 0}, {3, 0, 0}, {4, 1, 1}, {5, 1, 1}},
        -1 - std::log(2 * std::numbers::pi));
}

TEST_CASE("a term without a slope is no parameter, and is not collinear", "[regression]") {
  const Rows data{{1, kNaN}, {4, kNaN}, {2, 0}, {3, 0}};
  const auto blank = Regression<Gaussian<>>::blank(Gaussian<>({0}, {1}), {Term::mother(0).presence()});
  const auto fitted = test::Harness(blank, data).updated(blank, Rows::Ones(4, 1));
  CHECK(fitted.slopes()(0, 0) == 0);
  CHECK(fitted.free_parameters() == 4);
  CHECK(fitted.parameters().size() == 4);
  CHECK(test::one_state_warnings(fitted, data).empty());
}

TEMPLATE_TEST_CASE("a term that is collinear, or constant in a state, is reported", "[regression]",
                   Gaussian<>, Poisson<>) {
  const auto start = with_slopes(example<TestType>());
  Rows data = rows_of(start, 100);
  const Rows weights = soft_weights(100).array().round();
  const bool is_collinear = GENERATE(true, false);
  for (int node = 0; node < 100; ++node)
    data(node, 2) = is_collinear ? 2 * data(node, 1) + 5 : node % 2 * data(node, 1) * data(node, 1);
  test::Harness harness(start, data);
  const auto fitted = harness.updated(start, weights, 3);
  CHECK(fitted.slopes().cwiseAbs().maxCoeff() < 5);
  const std::vector<Warning> warnings = harness.warnings(fitted, weights);
  REQUIRE(warnings.size() == (is_collinear ? 2 : 1));
  CHECK((warnings[0].kind == Warning::Kind::collinear && warnings[0].state == 0 && warnings[0].column == 2));
}

TEST_CASE("a fallback is needed by a cell that lacks a covariate, and does not collapse on it",
          "[regression]") {
  const Rows data{{1, kNaN}, {2, 1}, {2.5, 2}, {5, 3}, {kNaN, kNaN}};
  const Regression<Gaussian<>> without(Gaussian<>({0}, {1}), {Term::mother(0)}, MatrixXd::Ones(1, 1));
  CHECK_THAT(test::binding_error(without, data), says("1: node 0: a covariate is missing"));
  CHECK_FALSE(without.suited_to(Rows(data.bottomRows(4))).fallback());
  const auto with = without.suited_to(data);
  const auto fitted = test::Harness(with, data).updated(with, Rows::Ones(5, 1), 3);
  CHECK(test::one_state_warnings(fitted, data).empty());
  CHECK(fitted.fallback().value_or(Gaussian<>({0}, {1e-9})).sd()[0] > 1);
  CHECK(fitted.free_parameters() == 5);
}

}  // namespace
}  // namespace regression_test
