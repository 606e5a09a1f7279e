// Simulated and regrown films, and the conclusions from them.
#include <hmtree/analysis.hpp>

#include "support/catch.hpp"

namespace film_simulation_test {
namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using hmtree::Film;
using test::near;
using test::says;

template <class E>
auto one_state(const E& emission) {
  return blank_model(AnyTransition::uniform(TransitionKind::symmetric, 1, 2), emission);
}

auto two_states() {
  return blank_model(AnyTransition(Symmetric<>(MatrixXd{{0.8, 0.04, 0.04, 0.12}, {0.2, 0.05, 0.05, 0.7}})),
                     Filmed(Gamma<>({25, 25}, {0.8, 1.28}), 0));
}

double share_of_nodes(const Film& film, auto holds) {
  double count = 0;
  for (int node = 0; node < film.forest.size(); ++node) count += holds(node) ? 1 : 0;
  return count / film.forest.size();
}

TEST_CASE("a culture of clockwork cells has Powell's ages", "[film]") {
  // What is left of a life of 20 has the density 2^(r / 20) log(2) / 20, with the mean 20 (2 - 1 / log 2).
  const Film film =
      simulate_film(one_state(Censored<Gamma<>>({1e6}, {2e-5})), {.trees = 5000, .duration = 21});
  double mean = 0;
  for (const int root : film.forest.roots()) {
    REQUIRE(film.observations(root, 1) == 1);
    mean += film.observations(root, 0) / 5000;
  }
  CHECK_THAT(mean, near(20 * (2 - 1 / std::log(2.0)), 0.025));
  CHECK_THAT(growth_rate(film.forest, film.observations.col(0)) / (std::log(2.0) / 20), near(1, 0.02));
}

TEST_CASE("phases follow one another, on whole frames, until the film ends or the cell is lost", "[film]") {
  const Filmed phase(Gamma<>({10}, {1}), 0);
  const double loss_rate = GENERATE(0.0, 0.02);
  const Film film =
      simulate_film(one_state(Product(phase, phase)),
                    {.trees = 100, .duration = 50.2, .frame_interval = 0.5, .loss_rate = loss_rate});
  const MatrixXd& x = film.observations;
  std::vector<double> end(film.states.size());
  for (const int node : film.forest.top_down()) {
    const int parent = film.forest.parent(node);
    double& own = detail::at(end, node) = parent < 0 ? 0 : detail::at(end, parent);
    for (const int column : {0, 3}) own += std::isnan(x(node, column)) ? 0 : x(node, column);
    const bool ended = !std::isnan(x(node, 3)) && x(node, 4) == 0;
    REQUIRE(std::fmod(own, 0.5) == 0);
    REQUIRE(film.forest.children(node).size() == (ended ? 2 : 0));
    REQUIRE(x(node, std::isnan(x(node, 0)) ? 5 : 2) == (parent < 0 ? 1 : 0));
  }
  const double lost = share_of_nodes(
      film, [&](int node) { return film.forest.children(node).empty() && detail::at(end, node) != 50; });
  CHECK((loss_rate == 0 ? lost == 0 : lost > 0.1));
}

TEST_CASE("a film gives back its truth, which right-censored roots do not", "[film]") {
  const Film film = simulate_film(two_states(), {.trees = 600, .duration = 72, .seed = 1});
  const auto uniform = AnyTransition::uniform(TransitionKind::symmetric, 2, 2);
  const auto shape = Filmed<Gamma<>>::blank(2, growth_rate(film.forest, film.observations.col(0)));
  const auto right = fit(blank_model(uniform, shape), film.forest, film.observations, {.restarts = 2}).model;
  CHECK_THAT(child_transition_matrix(right.transition(), 0)(1, 0), near(0.25, 0.06));
  CHECK_THAT(right.initial()[1], near(0.37, 0.08));
  CHECK_THAT(right.emission()[1].mean(), near(32, 0.02));
  CHECK(check(right, film.forest, film.observations, {.replicates = 39}).consistent);

  const auto plain =
      columns(film.observations.col(0), film.observations.col(1).cwiseMax(film.observations.col(2)));
  const auto start = blank_model(right.transition(), Censored(right.emission().uncensored()));
  CHECK(baum_welch(start, film.forest, plain).model.initial()[1] > 0.9);
  const auto single =
      baum_welch(one_state(Filmed<Gamma<>>::blank(1, shape.growth_rate())), film.forest, film.observations);
  CHECK_FALSE(check(single.model, film.forest, film.observations, {.replicates = 39}).consistent);
}

TEST_CASE("a regrown film is as large, as censored and as thinned by losses as the real one", "[film]") {
  const auto truth = one_state(Filmed(Gamma<>({16}, {1.5}), std::expm1(std::log(2.0) / 16) / 1.5));
  Film film = simulate_film(truth, {.trees = 1500, .duration = 72, .loss_rate = GENERATE(0.0, 0.01)});
  const bool ignores_roots = GENERATE(false, true);
  for (const int root : film.forest.roots()) {
    if (ignores_roots) film.observations(root, 0) = NAN;
  }
  Random random(1);
  const Observations data = film.observations;
  const Film copy =
      detail::ReplicateSimulator({truth, film.forest}, data, detail::ReplicateUse::test).draw(random);
  const auto censored = [](const Film& one) {
    return share_of_nodes(
        one, [&](int node) { return one.observations(node, 0) >= 0 && one.observations(node, 1) == 1; });
  };
  CHECK(copy.forest.trees() == 1500);
  CHECK(copy.forest.parents() != film.forest.parents());
  CHECK_THAT(1.0 * copy.forest.size() / film.forest.size(), near(1, 0.05));
  CHECK_THAT(censored(copy), near(censored(film), 0.01));
  CHECK(std::isnan(copy.observations(0, 0)) == ignores_roots);
}

TEST_CASE("an impossible film is refused before it is grown", "[film]") {
  CHECK_THROWS_WITH(simulate_film(two_states(), {.trees = 1, .duration = 0}), says("duration is 0"));
  CHECK_THROWS_WITH(simulate_film(two_states(), {.trees = 1, .duration = 9, .loss_rate = -1}),
                    says("loss rate is -1"));
  CHECK_THROWS_WITH(simulate_film(two_states(), {.trees = 1, .duration = 2000}),
                    says("the limit is 500000000"));
  CHECK_THROWS_WITH(simulate_film(one_state(Gamma<>({1}, {1})), {.trees = 1, .duration = 9}),
                    says("no column"));
}

}  // namespace
}  // namespace film_simulation_test
