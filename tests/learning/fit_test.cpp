#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace test;

namespace {

Model gaussian_shape(Kind kind, int states, int children = 2, int groups = 1) {
  return hmtree::blank_model(hmtree::AnyTransition::uniform(kind, states, children),
                             hmtree::Gaussian<>::blank(states, {}), groups);
}

/// Its next M-steps fail, as many as `failures_left`.
struct Fussy {
  static inline std::atomic<int> failures_left = 0;
  double mean = 0;
  double log_density(double x) const { return -(x - mean) * (x - mean) / 2; }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) {
    mean = sums[1] / sums[0];
    if (failures_left-- > 0) throw std::runtime_error("no update");
  }
};

}  // namespace

TEST_CASE("fit recovers a model, with its states by rising mean, and the same bits on any threads") {
  using Cells = hmtree::Model<hmtree::Symmetric<>, hmtree::Gaussian<>>;
  const auto forest = hmtree::full_forest<2>(150, 5);
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), forest, 1).observations.array() + 1e9;
  const std::uint64_t seed = GENERATE(1U, 2U);
  const auto result = hmtree::fit<Cells>(forest, x, {.seed = seed, .threads = 1, .restarts = 8, .states = 2});
  CHECK(gap(result.model.emission().mean().array() - 1e9, list({0, 3})) < 0.1);
  CHECK(gap(result.model.transition().tensor(), twin_model().transition().law().tables[0]) < 0.04);
  CHECK_THAT(hmtree::log_likelihood(result.model, forest, x), near(result.log_likelihood, 1e-13));
  CHECK(hmtree::fit<Cells>(forest, x, {.seed = seed, .threads = 3, .restarts = 8, .states = 2}).history ==
        result.history);
  CHECK_THROWS_WITH(hmtree::fit<Cells>(forest, x), says("options.states"));
  CHECK_THROWS_WITH(hmtree::fit(result.model, forest, x, {.states = 3}),
                    says("states is 3 but the model has 2"));
  CHECK_THROWS_WITH(hmtree::baum_welch(result.model, forest, x, {.states = 3}), says("states is 3"));
  CHECK_THROWS_WITH(hmtree::fit<Cells>(forest, x * NAN, {.states = 2}), says("has an observation"));
}

TEST_CASE("a failed start does not end the fit, unless all fail") {
  const auto forest = hmtree::full_forest<2>(20, 4);
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), forest, 1).observations;
  const auto shape = hmtree::blank_model(twin_model().transition(), hmtree::PerState<Fussy>({{}, {}}));
  Fussy::failures_left = 3;
  const auto result = hmtree::fit(shape, forest, x);
  CHECK(Fussy::failures_left < 0);
  CHECK_THAT(std::max(result.model.emission()[0].mean, result.model.emission()[1].mean), near(3, 0.1));
  Fussy::failures_left = 1'000'000;
  CHECK_THROWS_WITH(hmtree::fit(shape, forest, x), says("no update"));
}

TEST_CASE("a callback stops every start, and the best so far comes back") {
  const auto forest = hmtree::full_forest<2>(20, 4);
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), forest, 1).observations;
  int calls = 0;
  double best = -kInfinity;
  const auto note = [&](const hmtree::FitProgress& now) {
    best = std::max(best, now.log_likelihood);
    return ++calls < 20;
  };
  const auto result =
      hmtree::fit(gaussian_shape(Kind::coupled, 2), forest, x, {.threads = 1, .callback = note});
  CHECK(calls == 20);
  CHECK(result.stop == hmtree::Stop::interrupted);
  CHECK(result.log_likelihood == best);
}

TEST_CASE("a mixture recovers a coupling of 32 children that independent children cannot have") {
  const Eigen::MatrixXd to_first = table({{0.95, 0.05}, {0.95, 0.05}});
  const Model truth(list({0.5, 0.5}),
                    hmtree::Mixture<>(table({{0.7, 0.3}, {0.3, 0.7}}), {to_first, 1 - to_first.array()}),
                    twin_model().emission());
  const auto forest = hmtree::full_forest<32>(6, 3);
  const Eigen::MatrixXd x = hmtree::simulate(truth, forest, 1).observations;
  const auto mixture = hmtree::fit(gaussian_shape(Kind::mixture, 2), forest, x, {.restarts = 6});
  const auto independent = hmtree::fit(gaussian_shape(Kind::independent, 2), forest, x, {.restarts = 6});
  CHECK(mixture.log_likelihood >= hmtree::log_likelihood(truth, forest, x));
  CHECK(mixture.log_likelihood > independent.log_likelihood + 100);
  CHECK(gap(mixture.model.transition().law().tensor(2), truth.transition().law().tensor(2)) < 0.1);
}

TEST_CASE("a group that begins within the trees has no root law to count") {
  const auto plain = hmtree::full_forest<2>(30, 4);
  std::vector<int> groups(to_size(plain.size()), 1);
  for (const int root : plain.roots()) at(groups, root) = 0;
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), plain, 1).observations;
  const auto counted = [&](hmtree::Frozen freeze) {
    return hmtree::fit(gaussian_shape(Kind::symmetric, 2, 2, 2), hmtree::Forest<>(plain.parents(), groups), x,
                       {.restarts = 1, .freeze = freeze})
        .free_parameters;
  };
  CHECK(counted({}) == 1 + 2 * 4 + 4);
  CHECK(counted({.initial = true}) == 2 * 4 + 4);
  groups[0] = 1;
  CHECK(counted({}) == 2 + 2 * 4 + 4);
}

TEST_CASE("groups share the emission and differ in inheritance") {
  const Model other(list({0.1, 0.9}),
                    hmtree::Symmetric<>(table({{0.1, 0.4, 0.4, 0.1}, {0.1, 0.4, 0.4, 0.1}})),
                    twin_model().emission());
  const Model truth({twin_model().initial(), other.initial()},
                    {twin_model().transition(), other.transition()}, other.emission());
  std::vector<int> groups(6200, 0);
  std::fill(groups.begin() + 3100, groups.end(), 1);
  const hmtree::Forest<> forest(hmtree::full_forest<2>(200, 5).parents(), groups);
  const auto result = hmtree::fit(gaussian_shape(Kind::symmetric, 2, 2, 2), forest,
                                  hmtree::simulate(truth, forest, 1).observations, {.restarts = 4});
  for (const int group : {0, 1}) {
    CHECK(gap(result.model.transition(group).law().tables[0], truth.transition(group).law().tables[0]) <
          0.06);
    CHECK(gap(result.model.initial(group), truth.initial(group)) < 0.15);
  }
  CHECK(result.free_parameters == 2 * 5 + 4);
}

TEST_CASE("known states keep their numbers") {
  using Labelled =
      hmtree::Model<hmtree::Symmetric<>, hmtree::Product<hmtree::Gaussian<>, hmtree::KnownStates<>>>;
  const auto forest = hmtree::full_forest<2>(40, 5);
  const hmtree::Simulation truth = hmtree::simulate(twin_model(), forest, 1);
  std::vector<double> known(truth.states.size(), NAN);
  for (std::size_t node = 0; node < known.size(); node += 40) known[node] = 1 - truth.states[node];
  const auto data = hmtree::columns(truth.observations, known);
  const Labelled model = hmtree::fit<Labelled>(forest, data, {.restarts = 2, .states = 2}).model;
  CHECK(gap(model.emission().part<0>().mean(), list({3, 0})) < 0.15);
  CHECK(hmtree::posterior(model, forest, data)(40, truth.states[40]) == 0);
}

TEST_CASE("with 60% censoring the true lifetimes are recovered, which ignoring it would fail") {
  using Plain = hmtree::Model<hmtree::Symmetric<>, hmtree::Gamma<>>;
  using Censored = hmtree::Model<hmtree::Symmetric<>, hmtree::Censored<hmtree::Gamma<>>>;
  const Plain truth(list({0.5, 0.5}), hmtree::Symmetric<>(twin_model().transition()),
                    {list({16, 16}), list({1, 2})});
  const auto forest = hmtree::full_forest<2>(250, 5);
  Eigen::VectorXd hours = hmtree::simulate(truth, forest, 1).observations;
  Eigen::VectorXd cut(hours.size());
  hmtree::Random random(2);
  for (int node = 0; node < forest.size(); ++node) {
    const double watched = random.below(37);
    cut[node] = hours[node] > watched ? 1 : 0;
    hours[node] = std::min(hours[node], std::max(watched, 0.01));
  }
  REQUIRE(cut.mean() > 0.6);
  const auto is_recovered = [](const auto& model) {
    const Eigen::VectorXd means = model.emission().shape().cwiseProduct(model.emission().scale());
    return gap(means, list({16, 32})) < 1 && gap(model.emission().shape(), list({16, 16})) < 3.5 &&
           gap(model.transition().tensor(), twin_model().transition().law().tables[0]) < 0.06;
  };
  CHECK(is_recovered(
      hmtree::fit<Censored>(forest, hmtree::columns(hours, cut), {.restarts = 4, .states = 2}).model));
  CHECK_FALSE(is_recovered(hmtree::fit<Plain>(forest, hours, {.restarts = 4, .states = 2}).model));
}
