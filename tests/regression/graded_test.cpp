#include <hmtree/analysis.hpp>
#include <hmtree/report.hpp>

#include "support/cases.hpp"
#include "support/catch.hpp"

namespace graded_test {

using namespace test;
using hmtree::Regression;
using hmtree::Term;
using hmtree::Trait;
using hmtree::WithTrait;
using Normal = hmtree::Gaussian<>;
template <class E>
using Graded = hmtree::Model<hmtree::AnyTransition, Regression<E>>;

/// Rouwenhorst's chain, by listing every way in which the switches can flip.
Eigen::MatrixXd chain_by_switches(const Trait& trait) {
  Eigen::MatrixXd chain = Eigen::MatrixXd::Zero(trait.levels, trait.levels);
  for (int level = 0; level < trait.levels; ++level) {
    for (unsigned flips = 0; flips < 1U << to_size(trait.levels - 1); ++flips) {
      chain(level, std::popcount(((1U << to_size(level)) - 1) ^ flips)) +=
          std::pow((1 - trait.persistence) / 2, std::popcount(flips)) *
          std::pow((1 + trait.persistence) / 2, trait.levels - 1 - std::popcount(flips));
    }
  }
  return chain;
}

/// The same model as a mixture over level * N + state, whose type is the children's level.
Model flattened(const Graded<Normal>& model) {
  const Trait trait = trait_of(model.transition()).value_or(Trait());
  const int states = model.states();
  const int width = trait.levels * states;
  Eigen::VectorXd initial(width);
  Eigen::VectorXd mean(width);
  Eigen::VectorXd sd(width);
  Eigen::MatrixXd weights(width, trait.levels);
  std::vector<Eigen::MatrixXd> matrices(to_size(trait.levels), Eigen::MatrixXd::Zero(width, width));
  for (int value = 0; value < width; ++value) {
    const int s = value % states;
    const int level = value / states;
    initial[value] = model.initial()[s] * chain_by_switches({trait.levels, 0})(0, level);
    mean[value] = model.emission().base().mean()[s] + at(model.emission().loadings(), s) *
                                                          (2 * level - trait.levels + 1) /
                                                          std::sqrt(trait.levels - 1);
    sd[value] = model.emission().base().sd()[s];
    weights.row(value) = chain_by_switches(trait).row(level);
    for (int type = 0; type < trait.levels; ++type)
      at(matrices, type).row(value).segment(type * states, states) =
          model.transition().law().tables[1].row(s);
  }
  return {initial, hmtree::Mixture<>(weights, matrices), {mean, sd}};
}

Graded<Normal> two_states(const Trait& trait) {
  return {list({0.7, 0.3}), WithTrait(hmtree::Independent<>(table({{0.8, 0.2}, {0.3, 0.7}})), trait),
          loaded(Normal(list({0, 3}), list({0.7, 1})), {0.9, -0.5})};
}

TEST_CASE("A trait gives what its flat mixture gives") {
  const Graded<Normal> model = two_states({GENERATE(2, 5), GENERATE(-1.0, -0.4, 0.8, 1.0)});
  const Model flat = flattened(model);
  hmtree::Random random(3);
  const hmtree::Forest<> forest = GENERATE(0, 1) == 0 ? hmtree::Forest<>(random_parents(30, 14, 3, random))
                                                      : hmtree::full_forest<Eigen::Dynamic>(1, 12, 2);
  std::vector<double> x = random_values(flat, forest, random);
  x[5] = 60;

  CHECK_THAT(log_likelihood(model, forest, x), near(log_likelihood(flat, forest, x), 1e-12));
  CHECK_THAT(viterbi(model, forest, x).log_probability,
             near(viterbi(flat, forest, x).log_probability, 1e-12));
  const Eigen::MatrixXd gamma = posterior(flat, forest, x);
  Eigen::MatrixXd of_states = Eigen::MatrixXd::Zero(forest.size(), 2);
  Eigen::VectorXd trait = Eigen::VectorXd::Zero(forest.size());
  for (int value = 0; value < flat.states(); ++value) {
    of_states.col(value % 2) += gamma.col(value);
    trait += gamma.col(value) * Trait{flat.states() / 2}.value(value / 2);
  }
  CHECK(gap(posterior(model, forest, x), of_states) < 1e-10);
  CHECK(gap(trait_posterior(model, forest, x).col(0), trait) < 1e-10);
  if (forest.trees() == 1) return;
  CHECK_THAT(entropy(model, forest, x), near(entropy(flat, forest, x), 1e-9));
  CHECK_THAT(k_best(model, forest, x, 9).back().log_probability,
             near(k_best(flat, forest, x, 9).back().log_probability, 1e-12));
  CHECK_THAT(exact_correlations(model, forest).back().correlation,
             near(exact_correlations(flat, forest).back().correlation, 1e-10));
}

TEST_CASE("A textbook update regresses on the expected trait, and counts the flips") {
  const Graded<Normal> model = two_states({2, 0.4});
  const hmtree::Forest<2> forest = hmtree::full_forest<2>(40, 4);
  const Eigen::VectorXd x = simulate(two_states({7, 0.9}), forest, 1).observations;
  const Graded<Normal> next = baum_welch(model, forest, x, {.max_iterations = 1, .tolerance = 0}).model;

  // With two levels, u is -1 or 1, and a family's flips are whether its level changed.
  const Eigen::MatrixXd gamma = posterior(flattened(model), forest, x);
  const auto mean_at = [&](int value) { return gamma.col(value).dot(x) / gamma.col(value).sum(); };
  CHECK_THAT(next.emission().loadings()[1], near((mean_at(3) - mean_at(1)) / 2, 1e-8));
  CHECK_THAT(next.emission().base().mean()[1], near((mean_at(3) + mean_at(1)) / 2, 1e-8));
  double flipped = 0;
  int families = 0;
  for (int node = 0; node < forest.size(); ++node) {
    if (forest.children(node).empty()) continue;
    const Eigen::MatrixXd xi = family_posterior(flattened(model), forest, x, node);
    flipped += xi.topRightCorner(2, 8).sum() + xi.bottomLeftCorner(2, 8).sum();
    ++families;
  }
  CHECK_THAT(trait_of(next.transition())->persistence, near(1 - 2 * flipped / families, 1e-10));
}

/// A term that is always 0 changes nothing, but has each cell scored by itself.
template <class E>
void check_against_single_cells(const E& family, const hmtree::Forest<>& forest, hmtree::Observations data) {
  const hmtree::AnyTransition transition = two_states({5, 0.6}).transition();
  const hmtree::FitOptions options{.max_iterations = 3, .tolerance = 0};
  const auto tabulated =
      baum_welch(blank_model(transition, loaded(family, {0.1, -0.2})), forest, data, options);
  data.append(hmtree::Observations(std::vector<double>(to_size(forest.size()))));
  const Regression sloped(family, {Term::supplied()}, table({{0}, {0}}));
  const auto singly =
      baum_welch(blank_model(transition, sloped.with_loadings({0.1, -0.2})), forest, data, options);
  CHECK_THAT(tabulated.log_likelihood, near(singly.log_likelihood, 1e-9));
  CHECK_THAT(tabulated.model.emission().loadings()[1], near(singly.model.emission().loadings()[1], 1e-7));
}

TEST_CASE("The tables of a trait's levels fit as single cells do") {
  const hmtree::Gamma<> whole(list({25, 9}), list({0.8, 3}));
  const hmtree::Filmed life(whole, hmtree::VitalRates{.growth_rate = 0.03, .death_rates = {0.002, 0.02}});
  const hmtree::Film film =
      simulate_film(blank_model(two_states({5, 0.6}).transition(), loaded(life, {0.2, 0.1})),
                    {.trees = 30, .duration = 60, .seed = 1});
  check_against_single_cells(life, film.forest, film.observations);
  const hmtree::Forest<> forest = hmtree::full_forest<2>(10, 4);
  check_against_single_cells(
      whole, forest, simulate(blank_model(two_states({5, 0.6}).transition(), whole), forest, 1).observations);
}

TEST_CASE("A fit finds the trait with its stated sign, and its shares of the variance") {
  const Graded<Normal> truth{list({1}), WithTrait(hmtree::Independent<>(table({{1}})), {15, 0.7}),
                             loaded(Normal(list({2}), list({1})), {-2})};
  const hmtree::Forest<2> forest = hmtree::full_forest<2>(150, 5);
  const Eigen::MatrixXd x = simulate(truth, forest, 2).observations;
  const auto fitted = fit(truth, forest, x);
  CHECK(fitted.warnings.empty());
  CHECK(fitted.free_parameters == 4);
  CHECK_THAT(trait_of(fitted.model.transition())->persistence, near(0.7, 0.04));
  CHECK_THAT(fitted.model.emission().loadings()[0], near(2, 0.06));
  CHECK_THAT(variance_shares(truth, forest, x)[0].trait, near(0.8, 1e-12));
  CHECK(fit(truth, forest, x, {.threads = 1}).log_likelihood == fitted.log_likelihood);
  CHECK_THAT(html_report(truth, forest, x, {.check = {.replicates = 19}}),
             says("It makes 80% of the variance"));

  const Graded<Normal> idle{truth.initial(), truth.transition(), truth.emission().with_loadings({0})};
  const auto warnings = fit(truth, forest, simulate(idle, forest, 3).observations).warnings;
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0].message(), says("persistence is undetermined"));
}

TEST_CASE("A spread's slope is the logarithm of the ratio of two groups' deviations") {
  const hmtree::Forest<> forest({-1, -1, -1, -1});
  const std::vector<double> x{4, 6, 2, 8};
  const double offset = GENERATE(0.0, 1e7);
  const std::vector<double> term{offset, offset, offset + 1, offset + 1};
  const auto emission = Regression(Normal(list({0}), list({1}))).with_spread({Term::supplied()}, {0});
  const auto shape = blank_model(hmtree::AnyTransition::uniform(Kind::independent, 1, 2), emission);
  const auto fitted = fit(shape, forest, hmtree::columns(x, term));
  CHECK_THAT(fitted.model.emission().spread_slopes()[0], near(std::log(3), 1e-6));
  CHECK_THAT(fitted.log_likelihood, near(-2 - 2 * std::log(3) - 2 * std::log(2 * std::numbers::pi), 1e-9));
  CHECK_THROWS_WITH(log_likelihood(shape, forest, hmtree::columns(x, std::vector<double>{0, NAN, 1, 1})),
                    says("a term of the spread is missing"));
}

TEST_CASE("Under unseen births, a spread's term gives each cell the wider law") {
  using Life = hmtree::Filmed<hmtree::Lognormal<>>;
  const auto life = [](double sdlog) { return Life({list({3}), list({sdlog})}, 0.03); };
  const auto single = hmtree::AnyTransition::uniform(Kind::independent, 1, 2);
  const auto model =
      blank_model(single, Regression(life(0.2)).with_spread({Term::supplied()}, {std::log(2)}));
  const Eigen::MatrixXd rows =
      table({{15, 0, 0, 1}, {25, 1, 0, 1}, {8, 0, 1, 1}, {30, 1, 1, 1}, {9, 0, 1, 0}});
  const hmtree::Forest<> forest({-1, -1, -1, -1, -1});
  const std::vector<double> scores = tree_log_likelihoods(model, forest, rows);
  for (int i = 0; i < forest.size(); ++i) {
    const std::array row{rows(i, 0), rows(i, 1), rows(i, 2)};
    CHECK_THAT(at(scores, i), near(life(i < 4 ? 0.4 : 0.2).log_density(0, row), 1e-9));
  }
}

TEST_CASE("A grandmother's term is worked out from the data, and in simulation") {
  const Regression emission(Normal(list({1}), list({1e-9})), {Term::mother(0, 2)}, table({{10}}),
                            std::optional(Normal(list({2}), list({1e-9}))));
  const auto model = blank_model(hmtree::AnyTransition::uniform(Kind::independent, 1, 1), emission);
  const hmtree::Forest<> chain({-1, 0, 1, 2, 3});
  CHECK(gap(simulate(model, chain).observations.col(0), list({2, 2, 21, 21, 211})) < 1e-5);
  const hmtree::Observations data = with_covariates(emission, chain, list({1, 2, 3, 4, 5}));
  CHECK(std::isnan(data(1, 1)));
  CHECK(data(4, 1) == 3);
}

TEST_CASE("A bad trait, loading or spread is refused") {
  const hmtree::Independent<> states(table({{0.8, 0.2}, {0.3, 0.7}}));
  const Regression<Normal> emission = two_states({}).emission();
  CHECK_THROWS_WITH(WithTrait(states, {1, 0.5}), says("levels is 1"));
  CHECK_THROWS_WITH(WithTrait(states, {15, 1.01}), says("persistence is 1.01"));
  CHECK_THROWS_WITH(two_states({300, 0.5}), says("600 hidden values; the limit is 512"));
  CHECK_THROWS_WITH(blank_model(states, emission), says("has a loading, but the model has no trait"));
  CHECK_THROWS_WITH(emission.with_loadings({1}), says("one for each of the 2 states"));
  CHECK_THROWS_WITH(Regression(hmtree::Poisson<>(list({1}))).with_spread({Term::supplied()}, {1}),
                    says("only the spread of a gaussian"));
  CHECK_THROWS_WITH(Graded<Normal>({list({1, 0}), list({1, 0})},
                                   {WithTrait(states, {5, 0.1}), WithTrait(states, {5, 0.2})}, emission),
                    says("which all groups must share"));
}

}  // namespace graded_test
