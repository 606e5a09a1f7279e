#include <hmtree/math/assignment.hpp>

#include "analysis/brute_force.hpp"
#include "support/catch.hpp"
#include "support/filming.hpp"

using namespace test;

TEST_CASE("the matching is the best of all permutations") {
  hmtree::Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int size = 1 + trial % 6;
    Eigen::MatrixXd gain(size, size);
    for (double& entry : gain.reshaped()) entry = random.below(20);
    const auto total = [&](const std::vector<int>& order) {
      double sum = 0;
      for (int row = 0; row < size; ++row) sum += gain(row, at(order, row));
      return sum;
    };
    std::vector<int> order(to_size(size));
    std::iota(order.begin(), order.end(), 0);
    double best = total(order);
    while (std::next_permutation(order.begin(), order.end())) best = std::max(best, total(order));
    const std::vector<int> found = hmtree::detail::best_matching(size, gain);
    CHECK(std::is_permutation(found.begin(), found.end(), order.begin()));
    CHECK(total(found) == best);
  }
}

TEST_CASE("a replicate is censored like the data") {
  hmtree::Random random(2);
  const LifetimeModel truth = lifetime_model();
  const auto [forest, x] =
      film(truth, 400, {.mean_loss = 40, .ceiling = 35, .generations = 3, .prunes = false}, random);
  const Eigen::MatrixXd copy =
      hmtree::detail::ReplicateSimulator({truth, forest}, x, hmtree::detail::ReplicateUse::test)
          .draw(random)
          .observations;
  double difference = 0;
  double longest = 0;
  for (int node = 0; node < forest.size(); ++node) {
    difference += (copy(node, 1) - x(node, 1)) / forest.size();
    longest = std::max(longest, copy(node, 0));
  }
  CHECK_THAT(difference, near(0, 0.04));  // 3 standard errors
  CHECK(longest == 35);
}

TEST_CASE("a replicate has the data's gaps and known states") {
  const Model twins = twin_model();
  const hmtree::Model model(twins.initial(), twins.transition(),
                            hmtree::Product(twins.emission(), hmtree::KnownStates<>(2)));
  const hmtree::Observations x = table({{NAN, 1}, {2, NAN}, {3, hmtree::one_of({0, 1})}});
  hmtree::Random random(3);
  const hmtree::Film copy = hmtree::detail::ReplicateSimulator({model, hmtree::Forest<>({-1, 0, 0})}, x,
                                                               hmtree::detail::ReplicateUse::test)
                                .draw(random);
  CHECK(std::isnan(copy.observations(0, 0)));
  CHECK(std::isnan(copy.observations(1, 1)));
  CHECK(copy.observations(0, 1) == copy.states[0]);
  CHECK(copy.observations(2, 1) == x(2, 1));
}

TEST_CASE("with one state the intervals are the textbook's") {
  const auto forest = hmtree::full_forest<2>(40, 3);
  const Model model(list({1}), hmtree::Independent<>(table({{1}})), {list({5}), list({2})});
  const Eigen::MatrixXd x = hmtree::simulate(model, forest, 4).observations;
  const auto result = hmtree::confidence_intervals(model, forest, x, {.replicates = 999});
  const hmtree::Interval& mean = result.intervals.at(2);
  const double error = 2 / std::sqrt(280);
  REQUIRE(mean.name == "mean[0]");
  CHECK_THAT(mean.standard_error / error, near(1, 0.07));  // each is 3 standard errors of 999 replicates
  CHECK_THAT((mean.low - 5) / error, near(-1.96, 0.13));
  CHECK_THAT((mean.high - 5) / error, near(1.96, 0.13));
  CHECK_THROWS_WITH(hmtree::confidence_intervals(model, forest, x, {.replicates = 20}),
                    says("needs at least 39"));
}

TEST_CASE("censored data are resampled by whole trees") {
  // Each tree is 7 copies of one value, so the mean of 50 trees is only as sure as that of 50 cells.
  const auto forest = hmtree::full_forest<2>(50, 3);
  Eigen::MatrixXd x = Eigen::MatrixXd::Zero(forest.size(), 2);
  for (int node = 0; node < forest.size(); ++node) x(node, 0) = forest.tree(node) % 2 == 0 ? -1 : 1;
  x(0, 1) = 1;
  const hmtree::Model model(list({1}), hmtree::Independent<>(table({{1}})),
                            hmtree::Censored<hmtree::Gaussian<>>(list({0}), list({1})));
  const auto result = hmtree::confidence_intervals(model, forest, x, {.replicates = 999});
  CHECK_THAT(result.intervals.at(2).standard_error * std::sqrt(50), near(1, 0.07));
}

TEST_CASE("intervals keep the model's labels and its known zeros, at any thread count") {
  const auto forest = hmtree::full_forest<2>(30, 4);
  const Model model = twin_model().relabelled(std::vector{1, 0});
  const Eigen::MatrixXd x = hmtree::simulate(model, forest, 5).observations;
  const auto one = hmtree::confidence_intervals(model, forest, x, {.replicates = 39, .threads = 1}).intervals;
  const auto three =
      hmtree::confidence_intervals(model, forest, x, {.replicates = 39, .threads = 3}).intervals;
  const auto kept =
      hmtree::confidence_intervals(model, forest, x, {.replicates = 39, .keep_zeros = true}).intervals;
  REQUIRE(one.size() == model.parameters().size());
  for (std::size_t i = 0; i < one.size(); ++i) {
    CAPTURE(one[i].name);
    CHECK(one[i].high == three[i].high);
    CHECK(one[i].low < one[i].high);
    CHECK(one[i].high - one[i].low < 0.7);  // the means are 3 apart
    CHECK((kept[i].high == 0) == (one[i].value == 0 && one[i].column < 0));
  }
}

TEST_CASE("the coupling test tells identical sisters from independent ones") {
  const auto forest = hmtree::full_forest<2>(30, 4);
  const Model twins = twin_model();
  const Model apart(twins.initial(), hmtree::Independent<>(table({{0.8, 0.2}, {0.3, 0.7}})),
                    twins.emission());
  hmtree::CouplingOptions options{.replicates = 19, .fit = {.tolerance = 1e-4, .restarts = 2}, .threads = 1};
  const auto run = [&](const Model& truth) {
    return hmtree::coupling_test(truth.emission(), forest, hmtree::simulate(truth, forest, 6).observations,
                                 options);
  };
  const auto coupled = run(twins);
  CHECK(coupled.p_value == 0.05);
  CHECK(coupled.coupled.free_parameters == 9);
  CHECK(coupled.independent.free_parameters == 7);
  CHECK(run(apart).p_value > 0.05);
  options.threads = 3;
  CHECK(run(twins).replicates == coupled.replicates);
}

TEST_CASE("the coupled fit is never worse than the independent one") {
  hmtree::Random random(7);
  const hmtree::Forest<> forest(random_parents(10, 12, 3, random));
  const Model truth = random_model(Kind::independent, 2, 3, 0, random);
  for (const Kind kind : {Kind::coupled, Kind::symmetric, Kind::per_arity, Kind::mixture}) {
    const std::vector<double> x = random_values(truth, forest, random);
    // Without updates, only the independent model itself can save the coupled fit.
    const auto result = hmtree::coupling_test(
        truth.emission(), forest, x,
        {.siblings = kind, .replicates = 9, .fit = {.max_iterations = 0, .restarts = 2}});
    CHECK(result.coupled.model.transition().kind() == kind);
    CHECK(result.statistic >= 0);
    CHECK(*std::min_element(result.replicates.begin(), result.replicates.end()) >= 0);
    CHECK_THAT(hmtree::log_likelihood(result.coupled.model, forest, x),
               near(result.coupled.log_likelihood, 1e-10));
    const Model embedded = hmtree::detail::uncoupled(truth, kind, 3);
    CHECK_THAT(hmtree::log_likelihood(embedded, forest, x),
               near(hmtree::log_likelihood(truth, forest, x), 1e-10));
  }
  CHECK_THROWS_WITH(hmtree::coupling_test(truth.emission(), hmtree::Forest<>({-1, 0}), list({1, 2})),
                    says("no cell has a sister"));
}
