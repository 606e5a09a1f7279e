// What options cost: hmtree against itself. Each name reads "first_vs_second".
#include <hmtree/analysis.hpp>

#include "models.hpp"
#include "pairing.hpp"

namespace {

using bench::sticky_model;
using bench::Timed;
using Pair = std::pair<Timed, Timed>;
using Kind = hmtree::TransitionKind;

constexpr int kRounds = 9;

const hmtree::Forest<>& screen() {
  static const hmtree::Forest<> forest = hmtree::full_forest<2>(2000, 6);
  return forest;
}

template <class M>
Timed em_on_own_data(const M& model, const hmtree::Forest<>& forest = screen(), int threads = 1,
                     int iterations = bench::kIterations) {
  return bench::timed_em(model, forest, hmtree::simulate(model, forest, 1).observations, threads, iterations);
}

Timed em_of_kind(Kind kind, int states, const hmtree::Forest<>& forest = screen(), int threads = 1,
                 int iterations = bench::kIterations) {
  const auto transition = bench::sticky_transition(kind, states, forest.max_children());
  return em_on_own_data(
      hmtree::blank_model(transition, sticky_model<hmtree::Independent<>>(states, 1).emission()), forest,
      threads, iterations);
}

/// The paper's three-state cycle, late and early in a fit.
Pair late_and_early() {
  auto cycle = hmtree::AnyTransition::uniform(Kind::coupled, 3, 2);
  hmtree::FamilyLaw counts = cycle.law();
  counts.tables[0].setZero();
  for (int s = 0; s < 3; ++s) counts.tables[0](s, 4 * ((s + 1) % 3)) = 1;
  cycle.update(counts);
  const auto truth =
      hmtree::blank_model(cycle, hmtree::Gaussian<>(Eigen::Vector3d(0, 0, 3), Eigen::Vector3d::Ones()));
  counts.tables[0].array() += 0.1;
  cycle.update(counts);
  const auto early = hmtree::blank_model(cycle, truth.emission());
  const auto forest = hmtree::full_forest<2>(150, 5);
  const Eigen::MatrixXd x = hmtree::simulate(truth, forest, 1).observations;
  const auto late = hmtree::baum_welch(early, forest, x, {.max_iterations = 1000, .tolerance = 0}).model;
  return {bench::timed_em(late, forest, x), bench::timed_em(early, forest, x)};
}

/// A share of the lifetimes is censored at a multiple of `frame`, or anywhere if that is 0.
Pair lifetimes_and_gaussian(double censored, double frame) {
  const hmtree::Gamma<> gamma(Eigen::Vector4d::Constant(20), Eigen::Vector4d(1, 1.5, 2, 3));
  const auto model = hmtree::blank_model(bench::sticky_transition(Kind::coupled, 4, 2), gamma);
  if (censored == 0) return {em_on_own_data(model), em_of_kind(Kind::coupled, 4)};
  Eigen::MatrixXd x(screen().size(), 2);
  x.col(0) = hmtree::simulate(model, screen(), 1).observations;
  hmtree::Random random(1);
  for (int node = 0; node < screen().size(); ++node) {
    x(node, 1) = random.uniform() < censored ? 1 : 0;
    if (x(node, 1) == 1) x(node, 0) *= random.uniform();
    if (frame > 0) x(node, 0) = frame * std::ceil(x(node, 0) / frame);
  }
  const auto censored_model = hmtree::blank_model(model.transition(), hmtree::Censored(gamma));
  return {bench::timed_em(censored_model, screen(), x), em_of_kind(Kind::coupled, 4)};
}

/// A short film with losses and exact times: a third of its cells are roots, and over half are cut.
template <class E>
Pair film_and_gaussian(const E& lifetimes) {
  const auto model =
      hmtree::blank_model(bench::sticky_transition(Kind::coupled, 4, 2), hmtree::Filmed(lifetimes, 0.025));
  const hmtree::Film film =
      hmtree::simulate_film(model, {.trees = 40'000, .duration = 40, .loss_rate = 0.01});
  return {bench::timed_em(model, film.forest, film.observations), em_of_kind(Kind::coupled, 4, film.forest)};
}

/// Each cell's value is given its mother's and its generation, so the roots need the fallback.
Pair covariates_and_none(int states) {
  const auto plain = sticky_model<hmtree::Independent<>>(states, 1).emission();
  const hmtree::Regression<hmtree::Gaussian<>> given(plain,
                                                     {hmtree::Term::mother(0), hmtree::Term::generation()},
                                                     Eigen::MatrixXd::Constant(states, 2, 0.1), plain);
  return {em_on_own_data(hmtree::blank_model(bench::sticky_transition(Kind::coupled, states, 2), given)),
          em_of_kind(Kind::coupled, states)};
}

/// Many small fits on the paper's forest: the restarts of `fit`, or the replicates of a bootstrap.
Timed many_fits(bool bootstrap, int threads) {
  const auto model = hmtree::blank_model(bench::sticky_transition(Kind::symmetric, 4, 2),
                                         sticky_model<hmtree::Independent<>>(4, 1).emission());
  const auto forest = hmtree::full_forest<2>(150, 5);
  const Eigen::MatrixXd x = hmtree::simulate(model, forest, 1).observations;
  if (bootstrap) {
    return bench::timed(forest.size(), [=] {
      return hmtree::confidence_intervals(model, forest, x, {.replicates = 99, .threads = threads});
    });
  }
  return bench::timed(forest.size(),
                      [=] { return hmtree::fit(model, forest, x, {.threads = threads}).log_likelihood; });
}

void add_kinds() {
  bench::add_pair("late_vs_early", 101, late_and_early);
  for (const int states : {4, 8, 16}) {
    bench::add_pair("symmetric_vs_coupled/N=" + std::to_string(states), kRounds, [=] {
      return Pair(em_of_kind(Kind::symmetric, states), em_of_kind(Kind::coupled, states));
    });
  }
  bench::add_pair("independent/N=32_vs_N=16", 3,
                  [] { return Pair(em_of_kind(Kind::independent, 32), em_of_kind(Kind::independent, 16)); });
  for (const int states : {2, 4}) {
    bench::add_pair("two_covariates_vs_gaussian/N=" + std::to_string(states), kRounds,
                    [=] { return covariates_and_none(states); });
  }
  bench::add_pair("gamma_vs_gaussian", kRounds, [] { return lifetimes_and_gaussian(0, 0); });
  bench::add_pair("censored_gamma_vs_gaussian/half_hours", kRounds,
                  [] { return lifetimes_and_gaussian(0.6, 0.5); });
  bench::add_pair("censored_gamma_vs_gaussian/all_distinct", kRounds,
                  [] { return lifetimes_and_gaussian(0.6, 0); });
  bench::add_pair("filmed_vs_gaussian/gamma", kRounds, [] {
    return film_and_gaussian(hmtree::Gamma<>({20, 20, 20, 20}, {1, 1.5, 2, 3}));
  });
  bench::add_pair("filmed_vs_gaussian/lognormal", kRounds, [] {
    return film_and_gaussian(hmtree::Lognormal<>({3, 3.4, 3.7, 4.1}, {0.2, 0.2, 0.2, 0.2}));
  });
}

void add_threads_and_growth() {
  const auto one_and_two = [](const hmtree::Forest<>& forest) {
    return Pair(em_of_kind(Kind::coupled, 4, forest, 1), em_of_kind(Kind::coupled, 4, forest, 2));
  };
  bench::add_pair("1_vs_2_threads/many_trees", 21, [=] { return one_and_two(screen()); });
  bench::add_pair("1_vs_2_threads/one_tree", 5, [=] { return one_and_two(hmtree::full_forest<2>(1, 21)); });
  bench::add_pair("1_vs_2_threads/restarts", kRounds,
                  [] { return Pair(many_fits(false, 1), many_fits(false, 2)); });
  bench::add_pair("1_vs_2_threads/bootstrap", kRounds,
                  [] { return Pair(many_fits(true, 1), many_fits(true, 2)); });
  const auto grown = [](const hmtree::Forest<>& large, const hmtree::Forest<>& small) {
    return Pair(em_of_kind(Kind::coupled, 2, large, 1, 5), em_of_kind(Kind::coupled, 2, small, 1, 5));
  };
  bench::add_pair("1e7_vs_1e6_nodes/bushy", 5,
                  [=] { return grown(hmtree::full_forest<2>(10, 20), hmtree::full_forest<2>(1, 20)); });
  bench::add_pair("1e7_vs_1e6_nodes/chain", 5, [=] {
    return grown(hmtree::full_forest<1>(1, 10'000'000), hmtree::full_forest<1>(1, 1'000'000));
  });
}

}  // namespace

int main(int argc, char** argv) {
  add_kinds();
  add_threads_and_growth();
  return bench::run_pairs(argc, argv);
}
