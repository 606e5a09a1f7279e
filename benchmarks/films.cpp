// Measures whether the conclusions from a film are true, on simulated cultures. docs/performance.md has the
// results.
//
//   films [FILMS [SECTION...]]    by default 100 of each; sections: bias select check coupling intervals
//   unsteady
#include <algorithm>
#include <cstdio>
#include <functional>
#include <hmtree/analysis.hpp>
#include <hmtree/film/culture.hpp>
#include <set>
#include <string>
#include <vector>

namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using Lifetimes = Filmed<Gamma<>>;
using Cells = Model<AnyTransition, Lifetimes>;
using Numbers = std::vector<double>;

struct Scenario {
  std::string name;
  Cells truth;
  FilmOptions film;
};

Cells cells(const Eigen::VectorXd& means, double shape, const MatrixXd& tensor) {
  const Gamma<> gamma(Eigen::VectorXd::Constant(means.size(), shape), means / shape);
  return blank_model(AnyTransition(Symmetric<>(tensor)), Lifetimes(gamma, 0));
}

Cells two_states(double pace = 1) {
  return cells(Eigen::Vector2d(20, 32) * pace, 25, MatrixXd{{0.8, 0.04, 0.04, 0.12}, {0.2, 0.05, 0.05, 0.7}});
}

std::vector<Scenario> scenarios() {
  const Cells one = cells(Eigen::VectorXd::Constant(1, 24), 16, MatrixXd::Ones(1, 1));
  const Cells three = cells(Eigen::Vector3d(14, 24, 40), 40,
                            MatrixXd{{0.64, 0.04, 0.02, 0.04, 0.14, 0.01, 0.02, 0.01, 0.08},
                                     {0.12, 0.04, 0.01, 0.04, 0.58, 0.03, 0.01, 0.03, 0.14},
                                     {0.08, 0.02, 0.02, 0.02, 0.2, 0.04, 0.02, 0.04, 0.56}});
  return {{"one state, 72 h", one, {.trees = 200, .duration = 72}},
          {"one state, 120 h", one, {.trees = 100, .duration = 120}},
          {"two states, 72 h", two_states(), {.trees = 200, .duration = 72}},
          {"two states, 120 h", two_states(), {.trees = 100, .duration = 120}},
          {"three states, 96 h, losses", three, {.trees = 200, .duration = 96, .loss_rate = 0.01}}};
}

int films = 100;

/// The mean of measure(seed) over the films.
Numbers mean_over_films(const std::function<Numbers(std::uint64_t)>& measure) {
  std::vector<Numbers> all(static_cast<std::size_t>(films));
  detail::run_replicates(films, {.seed = 1},
                         [&](int index, Random& random) { detail::at(all, index) = measure(random()); });
  Numbers mean(all[0].size());
  for (const Numbers& one : all) {
    for (std::size_t i = 0; i < one.size(); ++i) mean[i] += one[i] / films;
  }
  return mean;
}

Film shoot(const Cells& truth, FilmOptions options, std::uint64_t seed) {
  options.seed = seed;
  return simulate_film(truth, options);
}

/// With the growth rate of the film, as the tool estimates it.
Lifetimes blank_for(const Film& film, int states) {
  return Lifetimes::blank(states, growth_rate(film.forest, film.observations.col(0)));
}

template <class E>
auto fit_film(const Film& film, const E& shape) {
  const auto blank = blank_model(AnyTransition::uniform(TransitionKind::symmetric, shape.states(), 2), shape);
  return fit(blank, film.forest, film.observations, {.tolerance = 1e-4, .restarts = 4}).model;
}

Cells fit_film(const Film& film, int states) { return fit_film(film, blank_for(film, states)); }

/// The relative error of each mean lifetime, then the error of each entry of the tensor and of one daughter's
/// law.
Numbers errors(const auto& fitted, const Cells& truth) {
  Numbers all;
  all.reserve(static_cast<std::size_t>(truth.states()));
  for (int s = 0; s < truth.states(); ++s)
    all.push_back(fitted.emission()[s].mean() / truth.emission()[s].mean() - 1);
  const MatrixXd tensor = fitted.transition().law().tensor(2) - truth.transition().law().tensor(2);
  const MatrixXd daughter =
      child_transition_matrix(fitted.transition(), 0) - child_transition_matrix(truth.transition(), 0);
  all.insert(all.end(), tensor.data(), tensor.data() + tensor.size());
  all.insert(all.end(), daughter.data(), daughter.data() + daughter.size());
  return all;
}

void print_bias(const std::string& name, int states, const std::function<Numbers(std::uint64_t)>& measure) {
  Numbers bias = mean_over_films(measure);
  for (double& one : bias) one = std::abs(one);
  std::printf("%-52s largest bias: mean lifetime %.2f%%, transition probability %.4f\n", name.c_str(),
              100 * *std::max_element(bias.begin(), bias.begin() + states),
              *std::max_element(bias.begin() + states, bias.end()));
}

void print_rate(const Scenario& scenario, const char* what,
                const std::function<bool(std::uint64_t)>& happens) {
  const double rate =
      mean_over_films([&](std::uint64_t seed) { return Numbers{happens(seed) ? 1.0 : 0.0}; })[0];
  std::printf("%-28s %-48s %5.1f%%\n", scenario.name.c_str(), what, 100 * rate);
}

void bias(const Scenario& s) {
  print_bias(s.name, s.truth.states(), [&](std::uint64_t seed) {
    return errors(fit_film(shoot(s.truth, s.film, seed), s.truth.states()), s.truth);
  });
}

void selection(const Scenario& s) {
  SelectOptions options{.states = {}, .folds = 0, .fit = {.tolerance = 1e-2, .restarts = 4}};
  for (int states = 1; states <= s.truth.states() + 1; ++states) options.states.push_back(states);
  print_rate(s, "select finds the true number of states", [&](std::uint64_t seed) {
    const Film film = shoot(s.truth, s.film, seed);
    const auto blank = [&](int states) { return blank_for(film, states); };
    return select(blank, film.forest, film.observations, options).fitted.model.states() == s.truth.states();
  });
}

void checks(const Scenario& s) {
  for (const int states : std::set{1, s.truth.states()}) {
    print_rate(s, states == s.truth.states() ? "check rejects the true shape" : "check rejects one state",
               [&](std::uint64_t seed) {
                 const Film film = shoot(s.truth, s.film, seed);
                 return !check(fit_film(film, states), film.forest, film.observations,
                               {.replicates = 99, .seed = seed})
                             .consistent;
               });
  }
}

/// On the same truth with independent sisters. One state is tested as two. From one start, a fit of three
/// states mostly misses one of them, and a missing state passes for coupling.
void coupling(const Scenario& s) {
  const Cells truth = blank_model(
      AnyTransition(Independent<>(child_transition_matrix(s.truth.transition(), 0))), s.truth.emission());
  print_rate(s, "coupling finds coupling where there is none", [&](std::uint64_t seed) {
    const Film film = shoot(truth, s.film, seed);
    const CouplingOptions options{
        .replicates = 19, .fit = {.tolerance = 1e-2, .restarts = truth.states() < 3 ? 1 : 4}, .seed = seed};
    return coupling_test(blank_for(film, std::max(truth.states(), 2)), film.forest, film.observations,
                         options)
               .p_value <= 0.05;
  });
}

void intervals(const Scenario& s) {
  // The true root law is the culture's.
  std::vector<Parameter> truth = s.truth.parameters();
  const Film many = shoot(s.truth, {.trees = 50'000, .duration = 1e-9}, 0);
  for (int state = 0; state < s.truth.states(); ++state) {
    detail::at(truth, state).value =
        static_cast<double>(std::count(many.states.begin(), many.states.end(), state)) / many.forest.size();
  }
  Numbers covered = mean_over_films([&](std::uint64_t seed) {
    const Film film = shoot(s.truth, s.film, seed);
    const IntervalOptions options{.replicates = 39, .fit = {.tolerance = 1e-3}, .seed = seed};
    Numbers holds;
    for (const Interval& found :
         confidence_intervals(fit_film(film, s.truth.states()), film.forest, film.observations, options)
             .intervals) {
      const double value = truth[holds.size()].value;
      holds.push_back(found.low <= value && value <= found.high ? 1 : 0);
    }
    return holds;
  });
  if (s.truth.states() == 1) covered.erase(covered.begin(), covered.begin() + 2);  // two certainties
  std::printf("%-28s 95%% intervals cover: %.1f%% of all parameters, and each at least %.1f%%\n",
              s.name.c_str(),
              100 * std::reduce(covered.begin(), covered.end()) / static_cast<double>(covered.size()),
              100 * *std::min_element(covered.begin(), covered.end()));
}

/// Roots that were all born in the last two hours, or that finish at the pace from before a drug slowed the
/// cycle by half.
Film unsteady_film(bool synchronised, std::uint64_t seed) {
  const FilmOptions options{.trees = 200, .duration = 72, .children = 2};
  const Cells truth = two_states();
  const Cells before = two_states(synchronised ? 1 : 1 / 1.5);
  const detail::ModelView model(truth, Forest<>{-1});
  const detail::ModelView earlier(before, Forest<>{-1});
  Random random(seed);
  detail::Culture culture(earlier, 0, 2, random);
  detail::Recorder recorder(model, detail::kMaxNodes);
  detail::FixedCamera camera(model, options.duration, 0, 2);
  for (int tree = 0; tree < options.trees; ++tree) {
    detail::LiveCell root = culture.take_root(options.trees, random);
    if (synchronised) root.row[0] = truth.emission()[root.state].sample(random) - 2 * random.uniform();
    recorder.add_tree(root, camera, random);
  }
  return recorder.footage.film();
}

void unsteady() {
  for (const bool synchronised : {true, false}) {
    for (const bool trusts_roots : {true, false}) {
      const std::string name = std::string(synchronised ? "synchronised" : "drug at the first frame") +
                               (trusts_roots ? ", roots unseen" : ", roots missing");
      print_bias(name, 2, [&](std::uint64_t seed) {
        Film film = unsteady_film(synchronised, seed);
        const Lifetimes shape = blank_for(film, 2);
        for (const int root : film.forest.roots()) {
          if (!trusts_roots) film.observations(root, 0) = NAN;
        }
        return errors(fit_film(film, shape), two_states());
      });
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  if (argc > 1) films = std::stoi(argv[1]);
  const std::set<std::string> wanted(argv + std::min(argc, 2), argv + argc);
  const std::vector<std::pair<std::string, void (*)(const Scenario&)>> sections{{"bias", bias},
                                                                                {"check", checks},
                                                                                {"select", selection},
                                                                                {"intervals", intervals},
                                                                                {"coupling", coupling}};
  if (wanted.empty() || wanted.contains("unsteady")) unsteady();
  for (const auto& [name, measure] : sections) {
    if (!wanted.empty() && !wanted.contains(name)) continue;
    for (const Scenario& scenario : scenarios()) measure(scenario);
  }
}
