#include <array>

#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace test;

namespace {

/// NaN at 5, and +inf at 6.
struct BrokenDistribution {
  double log_density(double x) const { return x == 5 ? NAN : x == 6 ? kInfinity : -x * x; }
};

}  // namespace

TEST_CASE("impossible data score -inf, and other routines name the tree and node") {
  const hmtree::Model model(list({0.5, 0.5}), twin_model().transition(), hmtree::LogDensities<>(2));
  const hmtree::Forest<2> forest({-1, -1, 1, 1, 3, 3});
  Eigen::MatrixXd densities = Eigen::MatrixXd::Zero(6, 2);
  densities(4, 0) = densities(5, 1) = -kInfinity;
  CHECK_THAT(hmtree::tree_log_likelihoods(model, forest, densities)[0], near(0, 1e-15));
  CHECK(hmtree::log_likelihood(model, forest, densities) == -kInfinity);
  const auto names_both = says("node 3: no state can explain it together with its descendants, so tree 1");
  CHECK_THROWS_WITH(hmtree::posterior(model, forest, densities), names_both);
  CHECK_THROWS_WITH(hmtree::viterbi(model, forest, densities), names_both);
  CHECK_THROWS_WITH(hmtree::baum_welch(model, forest, densities), names_both);
  CHECK_THROWS_AS(hmtree::sample_posterior(model, forest, densities, 1), hmtree::ImpossibleData);

  densities(5, 1) = 0;
  CHECK(hmtree::posterior(model, forest, densities)(5, 0) == 0);
}

TEST_CASE("a value that no state can emit scores -inf under a tensor without zeros") {
  const auto model =
      hmtree::blank_model(hmtree::AnyTransition::uniform(Kind::coupled, 2, 2), hmtree::Bernoulli<>({1, 1}));
  CHECK(hmtree::log_likelihood(model, hmtree::Forest<>({-1, 0, 0}), std::vector{1, 0, 1}) == -kInfinity);
}

TEST_CASE("a NaN or infinite density is an error, from any thread") {
  const hmtree::Model model(list({0.5, 0.5}), twin_model().transition(),
                            hmtree::PerState<BrokenDistribution>({{}, {}}));
  const auto forest = hmtree::full_forest<2>(400, 5);
  std::vector<double> x(to_size(forest.size()), 0.0);
  x[9000] = GENERATE(5, 6);
  CHECK_THROWS_WITH(hmtree::log_likelihood(model, forest, x, {.threads = 2}),
                    says("node 9000: its log-density in state 0"));
  CHECK_THROWS_WITH(hmtree::viterbi(model, forest, x, {.threads = 2}), says("node 9000"));
}

TEST_CASE("data and models that do not match are errors") {
  const Model model = twin_model();
  const hmtree::Forest<> forest({-1, 0, 0});
  CHECK_THROWS_WITH(hmtree::posterior(model, forest, std::vector{1.0, 2.0}),
                    says("2 observations for 3 nodes"));
  CHECK_THROWS_WITH(hmtree::posterior(model, forest, Eigen::MatrixXd::Zero(3, 2)), says("2 columns"));
  CHECK_THROWS_WITH(hmtree::posterior(model, forest, std::vector{1.0, kInfinity, 2.0}),
                    says("node 1: the value is inf"));
  CHECK_THROWS_WITH(hmtree::posterior(model, hmtree::Forest<>({-1, 0, 0, 0}), std::vector(4, 1.0)),
                    says("node 0: it has 3 children"));
  CHECK_THROWS_WITH(Model(list({0.5, 0.4}), model.transition(), model.emission()),
                    says("initial sums to 0.9"));
  CHECK_THROWS_WITH(Model(list({1}), model.transition(), model.emission()), says("initial has 1 states"));
  CHECK_THROWS_WITH(hmtree::Observations(Eigen::MatrixXd(3, 2)).middle_cols(1, 2),
                    says("2 columns from column 1"));
  CHECK_THROWS_WITH(model.relabelled(std::array{0, 0}), says("once"));
}

TEST_CASE("observations come from any range or Eigen vector") {
  const hmtree::Forest<> forest({-1, 0, 0});
  const auto score = [&](const hmtree::Observations& x) {
    return hmtree::log_likelihood(twin_model(), forest, x);
  };
  const double expected = score(std::vector{1.0, 2.0, 4.0});
  const double plain[] = {1, 2, 4};
  const Eigen::MatrixXd wide = table({{1, 2, 4}, {0, 0, 0}});
  const Eigen::Vector3d vector(1, 2, 4);
  CHECK(score(plain) == expected);
  CHECK(score(std::span(plain)) == expected);
  CHECK(score(std::array{1, 2, 4}) == expected);
  CHECK(score(std::vector{1.0F, 2.0F, 4.0F}) == expected);
  CHECK(score(vector) == expected);
  CHECK(score(vector.array() * 1.0) == expected);
  CHECK(score(wide.row(0)) == expected);
}

TEST_CASE("observations can be appended to themselves") {
  hmtree::Observations x = hmtree::columns(std::vector{1.0}, std::vector{2.0});
  x.append(x);
  CHECK((x.cols() == 4 && x(0, 2) == 1 && x(0, 3) == 2));
}

TEST_CASE("an empty forest has likelihood 1") {
  const hmtree::Forest<> forest(std::vector<int>{});
  CHECK(hmtree::log_likelihood(twin_model(), forest, std::vector<double>{}) == 0);
  CHECK(hmtree::viterbi(twin_model(), forest, std::vector<double>{}).states.empty());
}

TEST_CASE("parameters of the wrong length are errors, whatever their type") {
  CHECK_THROWS_WITH(hmtree::Gaussian<3>(list({0, 1}), list({1, 1})),
                    says("2 states, but its type has N = 3"));
  CHECK_THROWS_WITH(hmtree::Gaussian<>({0, 1, 2}, {1, 1}), says("lengths 3 and 2"));
  CHECK_THROWS_WITH(hmtree::Gaussian<>(Eigen::Matrix2d::Zero(), {1, 1, 1, 1}), says("2 x 2"));
  CHECK(hmtree::Gaussian<>({0, 3}, table({{1, 2}, {3, 4}}).row(0)).sd() == list({1, 2}));
}
