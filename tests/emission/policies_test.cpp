// One suite for every emission policy, a user's included.
#include <cmath>
#include <numeric>

#include "emission/harness.hpp"
#include "hmtree/emission/any_emission.hpp"
#include "support/catch.hpp"

namespace policies {
namespace {

using namespace hmtree;
using test::near;
using test::Rows;
using test::vec;

/// As in the manual.
struct Exponential {
  double rate = 1;

  double log_density(double x) const { return x < 0 ? -HUGE_VAL : std::log(rate) - rate * x; }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) { rate = sums[0] / sums[1]; }
  double sample(Random& random) const { return -std::log(random.uniform()) / rate; }
  static void parameters(auto& self, auto visit) { visit("rate", self.rate, Range::positive); }
};

using Diagonal = MultivariateGaussian<2, Covariance::diagonal>;
using Mixed = Product<Censored<Gamma<2>>, Bernoulli<2>>;

/// Two states of each policy.
template <class E>
E example() {
  using Eigen::MatrixXd;
  const auto is = []<class Other>(std::type_identity<Other>) { return std::is_base_of<Other, E>{}; };
  if constexpr (is(std::type_identity<Gaussian<2>>{})) {
    return E(vec({-1, 4}), vec({0.5, 2}));
  } else if constexpr (is(std::type_identity<Lognormal<2>>{})) {
    return E(vec({0, 1.5}), vec({0.5, 0.2}));
  } else if constexpr (is(std::type_identity<Gamma<2>>{})) {
    return E(vec({0.8, 40}), vec({2, 0.25}));
  } else if constexpr (std::is_same_v<E, StudentT<2>>) {
    return E(vec({-1, 4}), vec({0.5, 1}), vec({12, 10}));
  } else if constexpr (std::is_same_v<E, Poisson<2>>) {
    return E(vec({0.7, 31}));
  } else if constexpr (std::is_same_v<E, NegativeBinomial<2>>) {
    return E(vec({2, 30}), vec({0.6, 8}));
  } else if constexpr (std::is_same_v<E, Bernoulli<2>>) {
    return E(vec({0.2, 0.9}));
  } else if constexpr (std::is_same_v<E, Categorical<2>>) {
    return E(MatrixXd{{0.2, 0.5, 0.3}, {0.7, 0.1, 0.2}});
  } else if constexpr (std::is_same_v<E, PerState<Exponential>>) {
    return E({{0.5}, {2}});
  } else if constexpr (std::is_same_v<E, Mixed>) {
    return E(example<Censored<Gamma<2>>>(), example<Bernoulli<2>>());
  } else {
    const double c = E::is_diagonal() ? 0 : 0.6;
    return E(MatrixXd{{0, 1}, {3, -2}}, {MatrixXd{{1, c}, {c, 2}}, MatrixXd{{0.8, -c}, {-c, 1}}});
  }
}

/// Drawn rows, with some values missing and, where the policy allows, half of them censored.
template <class E>
Rows imperfect_rows(const E& emission, int nodes) {
  Rows rows = test::draw_rows(emission, nodes, 1);
  const Rows limits = test::draw_rows(emission, nodes, 2);
  Random random(3);
  for (int node = 0; node < nodes; ++node) {
    for (int column = 0; column < emission.columns(); ++column) {
      if (emission.column_kind(column) != ColumnKind::censored) {
        if (random.uniform() < 0.1) rows(node, column) = test::kNaN;
      } else if (limits(node, column - 1) < rows(node, column - 1)) {
        rows(node, column - 1) = limits(node, column - 1);
        rows(node, column) = 1;
      }
    }
  }
  return rows;
}

/// Mostly on the state that drew each row.
Rows soft_weights(int nodes) {
  Random random(4);
  Rows weights(nodes, 2);
  for (int node = 0; node < nodes; ++node) {
    weights(node, node % 2) = 1 - 0.2 * random.uniform();
    weights(node, 1 - node % 2) = 1 - weights(node, node % 2);
  }
  return weights;
}

/// The probability of each of some values of column 0, in ascending order. A continuous one stands for a cell
/// of a grid that is fine near 0.
std::vector<std::pair<double, double>> masses(ColumnKind kind,
                                              const std::function<double(double)>& log_density) {
  std::vector<std::pair<double, double>> all;
  if (kind != ColumnKind::continuous) {
    for (int x = 0; x < 400; ++x) all.emplace_back(x, std::exp(log_density(x)));
    return all;
  }
  constexpr double kStep = 0.005;
  constexpr double kFine = 1e-14;
  for (int cell = -7700; cell < 7700; ++cell) {
    const double t = (cell + 0.5) * kStep;
    const double x = kFine * std::sinh(t);
    all.emplace_back(x, std::exp(log_density(x)) * kFine * std::cosh(t) * kStep);
  }
  return all;
}

/// The other columns are missing, and so marginalised.
template <class E>
auto masses(const E& emission, int state) {
  return masses(emission.column_kind(0), [&](double x) {
    return emission.log_density(state, std::array{x, test::kNaN, test::kNaN});
  });
}

void check_same_parameters(const std::vector<Parameter>& got, const std::vector<Parameter>& wanted,
                           double tolerance) {
  REQUIRE(got.size() == wanted.size());
  for (std::size_t k = 0; k < got.size(); ++k) {
    INFO(got[k].name);
    CHECK_THAT(got[k].value, near(wanted[k].value, tolerance));
  }
}

/// One of two processes. A first round with `heard` empty records what the process tells the other.
struct Pair : detail::Peers {
  std::vector<double> gather(std::vector<double> values) const override {
    said.push_back(values);
    if (!heard.empty()) {
      values.insert(values.end(), heard[said.size() - 1].begin(), heard[said.size() - 1].end());
    }
    return values;
  }

  mutable std::vector<std::vector<double>> said;
  std::vector<std::vector<double>> heard;
};

#define HMTREE_EVERY_POLICY                                                                                 \
  Gaussian<2>, Lognormal<2>, Gamma<2>, Poisson<2>, NegativeBinomial<2>, Bernoulli<2>, Categorical<2>,       \
      Censored<Gaussian<2>>, Censored<Lognormal<2>>, Censored<Gamma<2>>, MultivariateGaussian<2>, Diagonal, \
      Mixed, PerState<Exponential>, StudentT<2>

TEMPLATE_TEST_CASE("every emission policy keeps the same promises", "[emission]", HMTREE_EVERY_POLICY) {
  STATIC_REQUIRE(Emission<TestType>);
  constexpr int kNodes = 150;
  const auto emission = example<TestType>();
  const Rows data = imperfect_rows(emission, kNodes);
  const Rows weights = soft_weights(kNodes);
  test::Harness harness(emission, data);

  SECTION("the density sums to 1 and has the stated moments") {
    const int state = GENERATE(0, 1);
    const Moments moments = emission.moments(state, 0);
    double total = 0;
    Moments sums;
    for (const auto& [x, mass] : masses(emission, state)) {
      total += mass;
      sums.mean += mass * x;
      sums.variance += mass * (x - moments.mean) * (x - moments.mean);
    }
    // A distribution without moments() has them from 100,000 draws.
    const double tolerance = std::is_same_v<TestType, PerState<Exponential>> ? 0.04 : 1e-9;
    CHECK_THAT(total, near(1, 1e-9));
    CHECK_THAT(moments.mean, near(sums.mean, tolerance));
    CHECK_THAT(moments.variance, near(sums.variance, tolerance));
  }

  SECTION("samples follow the density") {
    constexpr int kDraws = 20000;
    const int state = GENERATE(0, 1);
    const Rows rows = test::draw_rows(emission, 2 * kDraws, 5);
    std::vector<double> draws;
    for (int node = state; node < rows.rows(); node += 2) draws.push_back(rows(node, 0));
    std::sort(draws.begin(), draws.end());
    const double own_share = emission.column_kind(0) == ColumnKind::continuous ? 0.5 : 1;
    double below = 0;
    double distance = 0;
    for (const auto& [x, mass] : masses(emission, state)) {
      const auto drawn = static_cast<double>(std::upper_bound(draws.begin(), draws.end(), x) - draws.begin());
      distance = std::max(distance, std::abs(drawn / kDraws - below - own_share * mass));
      below += mass;
    }
    CHECK(distance < 1.95 / std::sqrt(kDraws));  // Kolmogorov's test at the 0.1% level
  }

  SECTION("blocks of log-densities match those of single rows") {
    const Rows blocks = harness.log_densities(emission);
    for (int node = 0; node < kNodes; ++node) {
      for (const int state : {0, 1}) {
        REQUIRE_THAT(blocks(node, state), near(emission.log_density(state, test::row_of(data, node)), 1e-13));
      }
    }
  }

  SECTION("the M-step matches a numerical optimiser") {
    const auto at_coordinates = [&](const Eigen::VectorXd& x) { return harness.at_coordinates(x); };
    const auto objective = [&](const TestType& e) { return test::weighted_log_likelihood(e, data, weights); };
    const Eigen::VectorXd start = harness.coordinates(emission);
    check_same_parameters(at_coordinates(start).parameters(), emission.parameters(), 1e-14);

    const TestType found = at_coordinates(
        test::search_maximum([&](const Eigen::VectorXd& x) { return objective(at_coordinates(x)); }, start));
    // Only this one has a step that raises the likelihood without maximising it.
    constexpr bool kCreeps = std::is_same_v<TestType, MultivariateGaussian<2>>;
    const TestType fitted = harness.updated(emission, weights, kCreeps ? 100 : 1);
    CHECK(objective(fitted) >= objective(found) - 1e-10);
    check_same_parameters(fitted.parameters(), found.parameters(), 1e-5);
    CHECK(harness.warnings(fitted, weights).empty());
  }

  SECTION("statistics add over processes") {
    const std::array<Rows, 2> parts = {data.topRows(40), data.bottomRows(kNodes - 40)};
    std::array<Pair, 2> peers;
    for (const std::size_t own : {0U, 1U}) {
      const Pair other;
      const test::Harness rehearsal(emission, parts[1 - own], other);
      peers[own].heard = other.said;
    }
    const auto first = test::Harness(emission, parts[0], peers[0]).statistics(emission, weights.topRows(40));
    const auto second =
        test::Harness(emission, parts[1], peers[1]).statistics(emission, weights.bottomRows(kNodes - 40));
    harness.statistics(emission, Rows::Ones(kNodes, 2));  // to be replaced, not added to
    const auto whole = harness.statistics(emission, weights);
    REQUIRE(first.size() == whole.size());
    REQUIRE(second.size() == whole.size());
    for (std::size_t k = 0; k < whole.size(); ++k) REQUIRE_THAT(first[k] + second[k], near(whole[k], 1e-12));
  }

  SECTION("an empty state keeps its parameters and is reported") {
    Rows lopsided = weights;
    lopsided.col(1).setZero();
    const TestType fitted = harness.updated(emission, lopsided);
    CHECK(fitted.log_density(1, test::row_of(data, 1)) == emission.log_density(1, test::row_of(data, 1)));
    const std::vector<Warning> warnings = harness.warnings(fitted, lopsided);
    REQUIRE_FALSE(warnings.empty());
    for (const Warning& warning : warnings) {
      CHECK((warning.kind == Warning::Kind::empty && warning.state == 1));
    }
  }

  SECTION("relabelling moves whole states") {
    TestType swapped = emission;
    swapped.relabel(std::array{1, 0});
    CHECK(swapped.log_density(0, test::row_of(data, 1)) == emission.log_density(1, test::row_of(data, 1)));
    CHECK(TestType::blank(2, data).free_parameters() == emission.free_parameters());
  }
}

}  // namespace
}  // namespace policies
