// Measures whether the analysis keeps its promises, on data simulated from known models.
//
//   calibration [SECTION...]    of: experiments select check censored coupling intervals
//                               roots rare leaves warnings; by default all
#include <algorithm>
#include <cstdio>
#include <functional>
#include <hmtree/analysis.hpp>
#include <map>
#include <string>
#include <vector>

#include "../examples/paper/experiments.hpp"
#include "../tests/support/filming.hpp"
#include "../tests/support/thin_data.hpp"

namespace {

using hmtree::Random;
using test::Camera;
using test::Film;

constexpr int kSeeds = 20;
constexpr int kDataSets = 200;
constexpr double kLevel = 0.05;

/// Prints how often `happens` is true over the seeds 1 to `trials`.
void count(const std::string& what, int trials, const std::function<bool(Random&)>& happens) {
  int times = 0;
  for (int seed = 1; seed <= trials; ++seed) {
    Random random(static_cast<std::uint64_t>(seed));
    times += happens(random) ? 1 : 0;
  }
  std::printf("%-72s %4d of %4d  %5.1f%%\n", what.c_str(), times, trials, 100.0 * times / trials);
  std::fflush(stdout);
}

Film observe(const paper::Model& model, const hmtree::Forest<>& forest, Random& random) {
  return {forest, hmtree::simulate(model, forest, random()).observations};
}

/// Two states whose sisters are independent.
paper::Model independent_sisters(const Eigen::MatrixXd& matrix) {
  const paper::Model base = paper::identical_sisters();
  return {base.initial(), hmtree::Independent<>(matrix), base.emission()};
}

void experiments() {
  const auto reaches = [](const paper::Model& truth) {
    return [truth](Random& random) {
      const auto [forest, x] = observe(truth, paper::trees(), random);
      return hmtree::fit(paper::blank(truth.states()), forest, x).log_likelihood >=
             hmtree::log_likelihood(truth, forest, x);
    };
  };
  count("experiment 1 reaches the true model's likelihood", kSeeds, reaches(paper::identical_sisters()));
  count("experiment 2 reaches the true model's likelihood", kSeeds, reaches(paper::cycle()));
  count("experiment 3: check rejects two states", kSeeds, [](Random& random) {
    const auto [forest, x] = observe(paper::cycle(), paper::trees(), random);
    return !hmtree::check(hmtree::fit(paper::blank(2), forest, x).model, forest, x).consistent;
  });
}

void selection() {
  count("select picks 3 states for the cycle", kSeeds, [](Random& random) {
    const auto [forest, x] = observe(paper::cycle(), paper::trees(), random);
    // The folds have no part in the choice.
    return hmtree::select<hmtree::Gaussian<>>(forest, x, {.folds = 0}).fitted.model.states() == 3;
  });
}

/// How often `check` rejects the true model, and one fitted from it.
template <class M>
void check_level(const std::string& name, const M& truth, const std::function<Film(Random&)>& make) {
  for (const bool refit : {false, true}) {
    count("check rejects: " + name + (refit ? ", fitted model" : ", true model"), 2 * kDataSets,
          [&](Random& random) {
            const auto [forest, x] = make(random);
            const M model = refit ? hmtree::baum_welch(truth, forest, x, {.tolerance = 1e-3}).model : truth;
            return !hmtree::check(model, forest, x, {.replicates = 99, .seed = random()}).consistent;
          });
  }
}

void check() {
  const auto forest = hmtree::full_forest<2>(40, 5);
  for (const paper::Model& truth : {paper::identical_sisters(), paper::cycle()}) {
    check_level(truth.states() == 2 ? "identical sisters" : "cycle", truth,
                [&](Random& random) { return observe(truth, forest, random); });
  }
}

void censored() {
  const test::LifetimeModel truth = test::lifetime_model();
  const std::map<std::string, Camera> cameras{
      {"film of 72 h", {.end = 72, .generations = 6}},
      {"film of 72 h with losses", {.end = 72, .mean_loss = 60, .generations = 6}},
      {"ceiling of 25 h", {.ceiling = 25, .generations = 4, .prunes = false}},
      {"random limits", {.mean_loss = 22, .generations = 4, .prunes = false}}};
  for (const auto& named : cameras) {
    const auto make = [&](Random& random) { return test::film(truth, 100, named.second, random); };
    Random first;
    const Film example = make(first);
    double flags = 0;
    for (int node = 0; node < example.forest.size(); ++node) flags += example.data(node, 1);
    std::printf("%s: about %d cells, %.0f%% censored\n", named.first.c_str(), example.forest.size(),
                100 * flags / example.forest.size());
    check_level(named.first, truth, make);
    count("  the same with censored values taken as missing, true model", kDataSets / 4, [&](Random& random) {
      const auto [forest, x] = make(random);
      Eigen::MatrixXd exact = Eigen::MatrixXd::Zero(forest.size(), 2);
      for (int node = 0; node < forest.size(); ++node) exact(node, 0) = x(node, 1) == 1 ? NAN : x(node, 0);
      return !hmtree::check(truth, forest, exact, {.replicates = 99, .seed = random()}).consistent;
    });
    count("  power: independent sisters fitted to these data", kDataSets / 4, [&](Random& random) {
      const auto [forest, x] = make(random);
      const auto start = test::lifetime_model(hmtree::Independent<>(Eigen::MatrixXd{{0.7, 0.3}, {0.3, 0.7}}));
      const auto wrong = hmtree::baum_welch(start, forest, x, {.tolerance = 1e-3}).model;
      return !hmtree::check(wrong, forest, x, {.replicates = 99, .seed = random()}).consistent;
    });
  }
}

template <class E>
void coupling_rate(const std::string& name, int trials, const E& shape,
                   const std::function<Film(Random&)>& make) {
  count("coupling test rejects: " + name, trials, [&](Random& random) {
    const auto [forest, x] = make(random);
    const hmtree::CouplingOptions options{
        .replicates = 19, .fit = {.tolerance = 1e-4, .restarts = 2}, .seed = random()};
    return hmtree::coupling_test(shape, forest, x, options).p_value <= kLevel;
  });
}

void coupling() {
  const auto forest = hmtree::full_forest<2>(30, 4);
  const auto rate = [&](const std::string& name, int trials, const paper::Model& truth) {
    coupling_rate(name, trials, truth.emission(),
                  [&](Random& random) { return observe(truth, forest, random); });
  };
  const Eigen::MatrixXd inherited{{0.8, 0.2}, {0.3, 0.7}};
  rate("independent sisters", kDataSets, independent_sisters(inherited));
  rate("independent sisters, one state absorbing", kDataSets,
       independent_sisters(Eigen::MatrixXd{{0.8, 0.2}, {0, 1}}));
  rate("identical sisters (power)", kSeeds, paper::identical_sisters());
  const test::LifetimeModel truth = test::lifetime_model(hmtree::Independent<>(inherited));
  coupling_rate("independent sisters, film of 72 h", kDataSets, truth.emission(),
                [&](Random& random) { return test::film(truth, 40, {.end = 72, .generations = 6}, random); });
}

/// How often each parameter's interval holds its true value. The states are in order of their means.
template <class M>
void coverage(const std::string& name, const M& truth, const std::function<Film(Random&)>& make) {
  const std::vector<hmtree::Parameter> parameters = truth.parameters();
  const M shape = hmtree::blank_model(
      hmtree::AnyTransition::uniform(truth.transition().kind(), truth.states(), 2), truth.emission());
  std::vector<int> covered(parameters.size());
  std::vector<double> widths(parameters.size());
  for (std::uint64_t seed = 1; seed <= kDataSets; ++seed) {
    Random random(seed);
    const auto [forest, x] = make(random);
    const M fitted = hmtree::fit(shape, forest, x, {.restarts = 4}).model;
    const auto found =
        hmtree::confidence_intervals(fitted, forest, x, {.replicates = 79, .seed = seed}).intervals;
    for (std::size_t i = 0; i < found.size(); ++i) {
      covered[i] += found[i].low <= parameters[i].value && parameters[i].value <= found[i].high ? 1 : 0;
      // A probability without bounds is somewhere from 0 to 1.
      widths[i] +=
          (found[i].column < 0 && found[i].undetermined() ? 1 : found[i].high - found[i].low) / kDataSets;
    }
  }
  std::printf("95%% intervals cover, of %d, with their mean width: %s\n", kDataSets, name.c_str());
  for (std::size_t i = 0; i < covered.size(); ++i) {
    std::printf("  %-18s = %-5g %5.1f%% %7.3f\n", parameters[i].name.c_str(), parameters[i].value,
                100.0 * covered[i] / kDataSets, widths[i]);
  }
  std::fflush(stdout);
}

void intervals() {
  const auto forest = hmtree::full_forest<2>(60, 4);
  const paper::Model twins = paper::identical_sisters();
  coverage("identical sisters", twins, [&](Random& random) { return observe(twins, forest, random); });
  const test::LifetimeModel truth = test::lifetime_model();
  coverage("film of 72 h", truth,
           [&](Random& random) { return test::film(truth, 100, {.end = 72, .generations = 6}, random); });
}

paper::Model loyal(double first_root, double rare) {
  const test::Model base = test::loyal_model();
  Eigen::MatrixXd tensor = base.transition().law().tables[0];
  if (rare > 0) tensor.row(0) << 1 - 3 * rare, rare, rare, rare;
  return {{first_root, 1 - first_root}, hmtree::Symmetric<>(tensor), base.emission()};
}

Film only_leaves(const Film& film) {
  std::vector<double> x(film.forest.parents().size(), NAN);
  for (int node = 0; node < film.forest.size(); ++node) {
    if (film.forest.children(node).empty()) test::at(x, node) = film.data(node);
  }
  return {film.forest, std::move(x)};
}

void roots() {
  for (const double share : {0.6, 0.85}) {
    const paper::Model truth = loyal(share, 0);
    coverage("five roots", truth,
             [&](Random& random) { return observe(truth, hmtree::full_forest<2>(5, 6), random); });
  }
}

void rare() {
  const paper::Model truth = loyal(0.6, 0.005);
  coverage("a rare transition", truth,
           [&](Random& random) { return observe(truth, hmtree::full_forest<2>(30, 4), random); });
}

void leaves() {
  const paper::Model truth = loyal(0.6, 0);
  coverage("leaves alone", truth, [&](Random& random) {
    return only_leaves(observe(truth, hmtree::full_forest<2>(40, 5), random));
  });
}

/// How often a default fit with the true number of states is warned of a rival peak, or of anything else.
template <class M>
void warning_rate(const std::string& name, const M& truth, const std::function<Film(Random&)>& make) {
  const M shape = hmtree::blank_model(
      hmtree::AnyTransition::uniform(hmtree::TransitionKind::symmetric, truth.states(), 2), truth.emission());
  int others = 0;
  count("fit warns of a rival peak: " + name, kDataSets / 2, [&](Random& random) {
    const auto [forest, x] = make(random);
    const std::vector<hmtree::Warning> found = hmtree::fit(shape, forest, x).warnings;
    const auto rivals = std::count_if(found.begin(), found.end(), [](const hmtree::Warning& own) {
      return own.kind == hmtree::Warning::Kind::rival;
    });
    others += std::ssize(found) > rivals ? 1 : 0;
    return rivals > 0;
  });
  std::printf("%-72s %4d\n", "  of anything else", others);
}

void warnings() {
  const auto forest = hmtree::full_forest<2>(30, 5);
  const auto rate = [&](const std::string& name, const paper::Model& truth) {
    warning_rate(name, truth, [&](Random& random) { return observe(truth, forest, random); });
  };
  const paper::Model two = loyal(0.6, 0);
  rate("two states 3 sd apart", two);
  rate("two states 1.5 sd apart", {two.initial(), two.transition(), {{0, 1.5}, {1, 1}}});
  rate("identical sisters", paper::identical_sisters());
  rate("cycle", paper::cycle());
  rate("three states 2.5 sd apart",
       {{0.4, 0.3, 0.3},
        hmtree::Independent<>(Eigen::MatrixXd{{0.8, 0.1, 0.1}, {0.1, 0.8, 0.1}, {0.1, 0.1, 0.8}}),
        {{0, 2.5, 5}, {1, 1, 1}}});
  const test::LifetimeModel truth = test::lifetime_model();
  warning_rate("film of 72 h", truth,
               [&](Random& random) { return test::film(truth, 100, {.end = 72, .generations = 6}, random); });
  warning_rate("leaves alone (power)", two,
               [&](Random& random) { return only_leaves(observe(two, forest, random)); });
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, void (*)()> sections{
      {"experiments", experiments}, {"select", selection},    {"check", check}, {"censored", censored},
      {"coupling", coupling},       {"intervals", intervals}, {"roots", roots}, {"rare", rare},
      {"leaves", leaves},           {"warnings", warnings}};
  std::vector<std::string> wanted(argv + 1, argv + argc);
  if (wanted.empty())
    wanted = {"experiments", "select", "check", "censored", "coupling",
              "intervals",   "roots",  "rare",  "leaves",   "warnings"};
  for (const std::string& name : wanted) {
    if (!sections.contains(name)) {
      std::fprintf(stderr, "unknown section \"%s\"; the sections are", name.c_str());
      for (const auto& section : sections) std::fprintf(stderr, " %s", section.first.c_str());
      std::fprintf(stderr, "\n");
      return 2;
    }
    sections.at(name)();
  }
}
