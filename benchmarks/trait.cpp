// Measures whether a graded trait is told from distinct states: trait [SECTION...] [SEEDS].
// The trait in the data is a Gaussian autoregression, and not the model's levels. docs/performance.md has the
// results.
#include <cstdio>
#include <ctime>
#include <hmtree/analysis.hpp>
#include <hmtree/emission/any_emission.hpp>
#include <set>
#include <string>

#include "models.hpp"

namespace {

using namespace hmtree;
using detail::at;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr std::array kPersistences{0.0, 0.3, 0.6, 0.9};
FitOptions quick(int restarts) { return {.tolerance = 1e-3, .threads = 1, .restarts = restarts}; }

double persistence_of(std::uint64_t seed) { return kPersistences.at(seed % kPersistences.size()); }

double inherited(double trait, double persistence, Random& random) {
  return persistence * trait + std::sqrt(1 - persistence * persistence) * random.normal();
}

/// The trait and the noise have the same variance. Two states are independent, and 4 such deviations apart.
VectorXd smooth_data(const Forest<>& forest, int states, std::uint64_t seed) {
  const auto of_states = blank_model(Independent<>(MatrixXd{{0.85, 0.15}, {0.15, 0.85}}),
                                     Gaussian<>({0, states > 1 ? 4.0 : 0}, {1, 1}));
  VectorXd x = simulate(of_states, forest, seed).observations;
  VectorXd trait(forest.size());
  Random random(seed, 1);
  for (const int node : forest.top_down()) {
    if (forest.parent(node) < 0) trait[node] = random.normal();
    const double next = inherited(trait[node], persistence_of(seed), random);
    for (const int child : forest.children(node)) trait[child] = next;
  }
  return x + trait;
}

template <class E>
Regression<E> blank_loaded(const E& family) {
  return loaded(family, std::vector<double>(detail::to_size(family.states())));
}

Regression<Gaussian<>> graded(int states) { return blank_loaded(Gaussian<>::blank(states, {})); }

template <class E>
auto with_trait(const E& emission) {
  const AnyTransition transition =
      WithTrait(AnyTransition::uniform(TransitionKind::independent, emission.states(), 2), {});
  return blank_model(transition, emission);
}

Candidate chosen(const Forest<>& forest, const VectorXd& x) {
  const std::vector<Variant<AnyEmission>> variants{
      {[](int states) { return to_any_emission(Gaussian<>::blank(states, {})); }, x},
      {[](int states) { return to_any_emission(graded(states)); }, x}};
  const auto result =
      select(variants, forest, {.states = {1, 2, 3}, .folds = 0, .fit = quick(4), .threads = 1});
  return at(result.candidates, result.best);
}

void count(const char* what, std::uint64_t seeds, auto happens) {
  int times = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) times += happens(seed) ? 1 : 0;
  std::printf("%s: %d of %d\n", what, times, static_cast<int>(seeds));
  std::fflush(stdout);
}

/// 72 hours of 100 cells from a culture that has grown for 120. Lifetimes are lognormal, about 24 hours.
std::pair<Forest<>, FilmedLifetimes> smooth_film(std::uint64_t seed) {
  struct Cell {
    double birth, trait;
    int parent;
  };
  Random random(seed, 2);
  std::vector<int> parents;
  std::vector<double> lifetimes;
  std::vector<double> censored;
  std::vector<Cell> waiting(100);
  for (Cell& founder : waiting) founder = {-120 - 24 * random.uniform(), random.normal(), -1};
  while (!waiting.empty()) {
    Cell cell = waiting.back();
    waiting.pop_back();
    const double end = cell.birth + 24 * std::exp(0.15 * (cell.trait + random.normal()));
    if (end > 0) {
      if (cell.parent < 0 && random.uniform() > 1 / 45.0) continue;
      parents.push_back(std::exchange(cell.parent, detail::count_of(parents)));
      lifetimes.push_back(std::min(end, 72.0) - std::max(cell.birth, 0.0));
      censored.push_back(end > 72 || cell.birth < 0 ? 1 : 0);
    }
    if (end <= 72)
      waiting.insert(waiting.end(), 2,
                     {end, inherited(cell.trait, persistence_of(seed), random), cell.parent});
  }
  const Forest<> forest(parents);
  return {forest, filmed_lifetimes(forest, std::move(lifetimes), std::move(censored))};
}

void bias(const char* what, std::uint64_t seeds, auto fitted) {
  std::array<detail::RunningMoments, kPersistences.size()> errors;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    errors.at(seed % errors.size())
        .add(trait_of(fitted(seed).transition()).value_or(Trait()).persistence - persistence_of(seed));
  }
  std::printf("bias of the persistence, %s:", what);
  for (std::size_t i = 0; const detail::RunningMoments& own : errors)
    std::printf(" %+.3f (se %.3f) at %.1f;", own.mean, std::sqrt(own.variance() / own.count),
                kPersistences.at(i++));
  std::printf("\n");
}

/// Both start from the parameters of the data, and take turns at 20 textbook updates.
template <class E>
void cost(const char* what, const E& plain, const auto& emission, double censored = 0) {
  Forest<> forest = full_forest<2>(500, 6);
  const AnyTransition states = plain.states() == 1
                                   ? AnyTransition::uniform(TransitionKind::symmetric, 1, 2)
                                   : bench::sticky_transition(TransitionKind::symmetric, plain.states(), 2);
  const auto with = blank_model(AnyTransition(WithTrait(states, {15, 0.7})), emission);
  MatrixXd x = simulate(with, forest, 1).observations;
  for (int node = 0; censored > 0 && node < forest.size(); ++node) {
    x(node, 0) = std::ceil(2 * x(node, 0)) / 2;
    x(node, 1) = node % 100 < 100 * censored ? 1 : 0;
  }
  if constexpr (requires { plain.growth_rate(); }) {
    const Film film = simulate_film(with, {.trees = 800, .duration = 100, .seed = 1});
    forest = film.forest;
    x = film.observations;
  }
  const auto time = [&](const auto& model) {
    const std::clock_t start = std::clock();
    baum_welch(model, forest, x, {.max_iterations = 20, .tolerance = 0, .threads = 1});
    return 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / 20 / forest.size();
  };
  std::vector<std::pair<double, double>> rounds(9);
  for (auto& [ratio, own] : rounds) {
    own = time(with);
    ratio = own / time(blank_model(states, plain));
  }
  std::sort(rounds.begin(), rounds.end());
  std::printf("%s, N = %d, %s: %.0f ns a node, %.1f times that without a trait\n", what, plain.states(),
              std::string(instruction_set()).c_str(), rounds[4].second, rounds[4].first);
}

void costs() {
  for (const int states : {1, 2, 3, 4}) {
    const Gaussian<> normal = bench::sticky_model<Coupled<>>(std::max(states, 2), 2).emission();
    const Gaussian<> own = states > 1 ? normal : Gaussian<>({0}, {1});
    cost("gaussian", own, loaded(own, std::vector(detail::to_size(states), 0.8)));
  }
  const Gaussian<> normal({0, 3}, {1, 1});
  const Regression given(normal, {Term::mother(0)}, MatrixXd{{0.3}, {0.3}}, std::optional(normal));
  cost("given the mother's value", given, given.with_loadings({0.8, 0.8}));
  const Censored<Lognormal<>> film({3, 3.6}, {0.2, 0.2});
  cost("lognormal, half censored, at half hours", film, loaded(film, {0.15, 0.15}), 0.5);
  const Gamma<> gamma({25, 25}, {0.8, 1.4});
  cost("gamma, all values distinct", gamma, loaded(gamma, {0.15, 0.15}));
  const Censored<Gamma<>> cut(gamma);
  cost("gamma, half censored, at half hours", cut, loaded(cut, {0.15, 0.15}), 0.5);
  const Filmed life(gamma, 0.029);
  cost("a film of gamma lifetimes, at exact times", life, loaded(life, {0.15, 0.15}));
}

}  // namespace

int main(int argc, char** argv) {
  std::set<std::string> sections(argv + 1, argv + argc);
  std::uint64_t seeds = 100;
  if (!sections.empty() && std::isdigit(sections.begin()->front()) != 0)
    seeds = std::stoull(sections.extract(sections.begin()).value());
  const auto runs = [&](const char* section) { return sections.empty() || sections.contains(section); };
  const Forest<> forest = full_forest<2>(60, 4);
  // Every persistence comes with one state and with two.
  const auto states_of = [](std::uint64_t seed) {
    return 1 + static_cast<int>(seed / kPersistences.size() % 2);
  };

  if (runs("select")) {
    count("a smooth trait alone: select picks one state and the trait", seeds, [&](std::uint64_t seed) {
      const Candidate best = chosen(forest, smooth_data(forest, 1, seed));
      return best.states == 1 && best.has_trait;
    });
    const auto coupled =
        blank_model(Symmetric<>(MatrixXd{{0.75, 0.025, 0.025, 0.2}, {0.25, 0.025, 0.025, 0.7}}),
                    Gaussian<>({0, 3}, {1, 1}));
    count("coupled states alone: select picks those, and no trait", seeds, [&](std::uint64_t seed) {
      const Candidate best = chosen(forest, simulate(coupled, forest, seed).observations);
      return best.states == 2 && best.siblings == TransitionKind::symmetric && !best.has_trait;
    });
  }
  if (runs("check")) {
    count("check rejects the true shape", seeds, [&](std::uint64_t seed) {
      const VectorXd x = smooth_data(forest, states_of(seed), seed);
      const auto model = fit(with_trait(graded(states_of(seed))), forest, x, quick(4)).model;
      return !check(model, forest, x, {.replicates = 99, .seed = seed, .threads = 1}).consistent;
    });
  }
  if (runs("coupling")) {
    const Forest<> smaller = full_forest<2>(30, 4);
    count("coupling finds false coupling", seeds, [&](std::uint64_t seed) {
      return coupling_test(
                 graded(2), smaller, smooth_data(smaller, states_of(seed), seed),
                 {.replicates = 19, .fit = {.tolerance = 1e-2, .restarts = 1}, .seed = seed, .threads = 1})
                 .p_value <= 0.05;
    });
  }
  if (runs("bias")) {
    bias("whole trees", seeds, [&](std::uint64_t seed) {
      return fit(with_trait(graded(1)), forest, smooth_data(forest, 1, seed), quick(1)).model;
    });
    bias("films", seeds, [](std::uint64_t seed) {
      const auto [trees, film] = smooth_film(seed);
      return fit(with_trait(blank_loaded(Filmed<Lognormal<>>::blank(1, film.growth_rate))), trees,
                 film.observations, quick(1))
          .model;
    });
  }
  if (runs("cost")) costs();
}
