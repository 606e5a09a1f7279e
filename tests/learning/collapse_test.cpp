// Which states count as collapsed, and what a fit says of its starts.
#include <new>

#include "support/cases.hpp"
#include "support/catch.hpp"

namespace collapse_test {
namespace {

using namespace test;
using Warning = hmtree::Warning;

struct Cluster {
  double mean;
  double sd;
  int cells;
};

std::vector<double> draw(const std::vector<Cluster>& clusters) {
  hmtree::Random random(1);
  std::vector<double> x;
  for (const Cluster& cluster : clusters) {
    for (int i = 0; i < cluster.cells; ++i) x.push_back(cluster.mean + cluster.sd * random.normal());
  }
  return x;
}

template <class E>
auto fit_lone_cells(const E& shape, const hmtree::Observations& x) {
  const auto transition = hmtree::AnyTransition::uniform(Kind::independent, shape.states(), 2);
  return hmtree::fit(hmtree::blank_model(transition, shape), hmtree::full_forest<2>(x.rows(), 1), x,
                     {.restarts = 16});
}

bool has(const std::vector<Warning>& warnings, Warning::Kind kind) {
  return hmtree::detail::find_warning(warnings, kind) != nullptr;
}

TEMPLATE_TEST_CASE("a healthy state may be narrow beside the data, in any row order", "", hmtree::Gaussian<>,
                   hmtree::Gamma<>, hmtree::StudentT<>, hmtree::MultivariateGaussian<>) {
  const auto clusters = GENERATE(std::vector<Cluster>{{10, 1, 100}, {30, 1, 100}, {170, 1, 5}},
                                 std::vector<Cluster>{{1e5, 1, 60}, {2e5, 1, 60}, {3e5, 1, 60}},
                                 std::vector<Cluster>{{1e3, 1, 50}, {6e5, 1e5, 150}});
  const int states = static_cast<int>(clusters.size());
  std::vector<double> x = draw(clusters);
  const auto first = fit_lone_cells(TestType::blank(states, x), x);
  CHECK_FALSE(has(first.warnings, Warning::Kind::collapsed));
  for (int s = 0; s < states; ++s) {
    const Cluster& truth = hmtree::detail::at(clusters, s);
    CHECK(std::abs(first.model.emission().moments(s, 0).mean - truth.mean) < 1.5 * truth.sd);
  }
  std::sort(x.begin(), x.end());
  CHECK_THAT(fit_lone_cells(TestType::blank(states, x), x).log_likelihood, near(first.log_likelihood, 1e-6));
}

TEST_CASE("a start that scores higher on tied values is passed over, with a warning") {
  const double rounding = GENERATE(0.0, 1e-7);
  std::vector<double> x = draw({{0, 1, 100}, {6, 1, 100}});
  for (int i = 0; i < 30; ++i) x.push_back(1.5 + i % 2 * rounding);
  const auto result = fit_lone_cells(hmtree::Gaussian<>::blank(3, x), x);
  CHECK(result.model.emission().sd().minCoeff() > 0.1);
  CHECK(has(result.warnings, Warning::Kind::passed_over));
  CHECK_FALSE(has(result.warnings, Warning::Kind::collapsed));

  const Model on_the_tie(result.model.initial(), result.model.transition(),
                         {list({0, 1.5, 6}), list({1, 0.01, 1})});
  const auto higher = hmtree::baum_welch(on_the_tie, hmtree::full_forest<2>(230, 1), x);
  CHECK(higher.log_likelihood > result.log_likelihood + 50);
  CHECK(has(higher.warnings, Warning::Kind::collapsed));
}

TEST_CASE("an emission's zeros hold the states in their order") {
  const std::vector<double> x{0, 0, 0, 0, 0, 0, 7, 9, 8, 6};
  const auto result = fit_lone_cells(hmtree::Poisson<>(list({1, 0})), x);
  CHECK_THAT(result.model.emission().rate()[0], near(7.5, 1e-2));
  CHECK(result.model.emission().rate()[1] == 0);
  CHECK(result.free_parameters == 1 + 2 + 1);
}

TEST_CASE("a start with identical states gets a warning, unless its zeros tell them apart") {
  const auto forest = hmtree::full_forest<2>(10, 3);
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), forest, 1).observations;
  const auto warns = [&](const hmtree::AnyTransition& transition, double second_mean) {
    const Model start(list({0.3, 0.7}), transition, {list({1, second_mean}), list({2, 2})});
    return has(hmtree::baum_welch(start, forest, x).warnings, Warning::Kind::identical);
  };
  CHECK(warns(hmtree::AnyTransition::uniform(Kind::coupled, 2, 2), 1));
  CHECK_FALSE(warns(hmtree::AnyTransition::uniform(Kind::coupled, 2, 2), 1.1));
  CHECK_FALSE(warns(hmtree::Coupled<>(table({{0, 0, 0, 1}, {1, 0, 0, 0}})), 1));
}

/// Runs out of memory once.
struct Greedy {
  static inline std::atomic<int> updates = 0;
  double mean = 0;
  double log_density(double x) const { return -(x - mean) * (x - mean); }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) {
    if (++updates == 20) throw std::bad_alloc();
    mean = sums[1] / sums[0];
  }
};

TEST_CASE("running out of memory ends the fit, and is no failed start") {
  CHECK_THROWS_AS(fit_lone_cells(hmtree::PerState<Greedy>({{}, {}}), draw({{0, 1, 20}})), std::bad_alloc);
}

}  // namespace
}  // namespace collapse_test
