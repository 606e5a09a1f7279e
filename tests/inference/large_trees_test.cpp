// Trees that are cut into pieces, against a plain log-domain recursion and closed forms.
#include "hmtree/inference/session.hpp"
#include "support/catch.hpp"
#include "support/enumeration.hpp"

using namespace test;

namespace {

/// The log-likelihood if `combine` is log_add, and the best joint score if it is max.
double recursive_score(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x,
                       double (*combine)(double, double), int clamped_node = -1, int clamped_state = 0) {
  const hmtree::FamilyLaw& law = model.transition().law();
  Eigen::MatrixXd up(forest.size(), model.states());
  double total = 0;
  for (auto node = forest.top_down().rbegin(); node != forest.top_down().rend(); ++node) {
    const auto children = forest.children(*node);
    const std::vector<int> limits(children.size(), model.states());
    double root = -kInfinity;
    for (int p = 0; p < model.states(); ++p) {
      double sum = children.empty() ? 0 : -kInfinity;
      std::vector<int> states(children.size());
      do {
        double below = 0;
        for (std::size_t i = 0; i < states.size(); ++i) below += up(children[i], states[i]);
        for (int type = 0; !children.empty() && type < types_of(law); ++type) {
          sum = combine(sum, below + std::log(family_probability(law, p, states, type)));
        }
      } while (next_digits(states, limits));
      up(*node, p) = *node == clamped_node && p != clamped_state ? -kInfinity
                                                                 : sum + log_emission(model, p, at(x, *node));
      root = combine(root, up(*node, p) + std::log(model.initial()[p]));
    }
    if (forest.parent(*node) < 0) total += root;
  }
  return total;
}

std::vector<int> chain_parents(int length) {
  std::vector<int> parents(to_size(length));
  std::iota(parents.begin(), parents.end(), -1);
  return parents;
}

/// Every child takes its parent's state, so a tree has just two labellings.
Model clonal_model() {
  return {
      list({0.5, 0.5}), hmtree::Coupled<>(table({{1, 0, 0, 0}, {0, 0, 0, 1}})), {list({0, 3}), list({1, 1})}};
}

}  // namespace

TEST_CASE("bushy, deep and mixed large forests match a plain recursion") {
  const Kind kind = GENERATE(Kind::coupled, Kind::mixture);
  const int shape = GENERATE(0, 1, 2);
  const double far = GENERATE(0.0, 500.0);
  CAPTURE(to_string(kind), shape, far);
  hmtree::Random random(to_size(shape) + 20);
  const hmtree::Forest<> forest(shape == 0   ? hmtree::full_forest<2>(1, 13).parents()
                                : shape == 1 ? random_parents(9, 900, 1, random)
                                             : random_parents(3, 6000, 3, random));
  const Model model = random_model(kind, 2, 3, 0.4, random);
  std::vector<double> x = random_values(model, forest, random);
  for (double& value : x) value += random.uniform() < 0.02 ? far * random.normal() : 0;

  const double score = recursive_score(model, forest, x, log_add);
  CHECK_THAT(hmtree::log_likelihood(model, forest, x), near(score, 1e-12));
  const hmtree::Labelling best = hmtree::viterbi(model, forest, x);
  CHECK_THAT(
      best.log_probability,
      near(recursive_score(model, forest, x, [](double a, double b) { return std::max(a, b); }), 1e-12));
  CHECK_THAT(log_joint(model, forest, x, best.states), near(best.log_probability, 1e-12));
  const Eigen::MatrixXd gamma = hmtree::posterior(model, forest, x);
  for (int probe = 0; probe < 2; ++probe) {
    const int node = random.below(forest.size());
    const double clamped = recursive_score(model, forest, x, log_add, node, 1);
    CHECK_THAT(gamma(node, 1), near(std::exp(clamped - score), 1e-14 * std::abs(score)));
  }
}

TEST_CASE("evidence that underflows and then reverses is kept") {
  // The lower half favours state 0 by e^4500 and the upper half state 1 by e^4503; no step is surprising.
  const hmtree::Forest<> forest(chain_parents(2001));
  std::vector<double> x(2001, 0.0);
  std::fill_n(x.begin(), 1000, 3.0);
  x[1000] = 2.5;
  const Eigen::MatrixXd gamma = hmtree::posterior(clonal_model(), forest, x);
  CHECK_THAT(gamma(2000, 1), near(1 / (1 + std::exp(-3)), 1e-10));
  CHECK(hmtree::viterbi(clonal_model(), forest, x).states == std::vector<int>(2001, 1));
}

TEST_CASE("a state that underflows in both sisters' subtrees can still win") {
  std::vector<int> parents = chain_parents(401);
  parents[201] = 0;
  std::vector<double> x(401, 3.0);
  x[200] = x[400] = -290;
  double in_state[2] = {std::log(0.5), std::log(0.5)};
  for (const double value : x) {
    for (const int s : {0, 1}) in_state[s] += log_emission(clonal_model(), s, value);
  }
  REQUIRE(in_state[1] > in_state[0] + 10);
  CHECK_THAT(hmtree::log_likelihood(clonal_model(), hmtree::Forest<>(parents), x),
             near(log_add(in_state[0], in_state[1]), 1e-13));
}

TEST_CASE("thousands of independent children match the closed form") {
  std::vector<int> parents(5001, 0);
  parents[0] = -1;
  const Model model(list({0.3, 0.7}), hmtree::Independent<>(table({{0.6, 0.4}, {0.5, 0.5}})),
                    {list({0, 3}), list({1, 1})});
  hmtree::Random random(1);
  const hmtree::Forest<> forest(parents);
  const std::vector<double> x = random_values(model, forest, random);
  double score = -kInfinity;
  for (const int p : {0, 1}) {
    double sum = std::log(model.initial()[p]) + log_emission(model, p, x[0]);
    const double stay = p == 0 ? 0.6 : 0.5;
    for (std::size_t c = 1; c < x.size(); ++c) {
      sum += std::log(stay * std::exp(log_emission(model, 0, x[c])) +
                      (1 - stay) * std::exp(log_emission(model, 1, x[c])));
    }
    score = log_add(score, sum);
  }
  CHECK_THAT(hmtree::log_likelihood(model, forest, x), near(score, 1e-12));
}

TEST_CASE("a tensor of zeros that fits its data stays in scaled arithmetic") {
  const auto forest = hmtree::full_forest<2>(3, 12);
  const hmtree::Observations x = hmtree::simulate(clonal_model(), forest, 2).observations;
  const auto problem = hmtree::detail::summing_problem(clonal_model(), forest, x, 1);
  hmtree::detail::Session session(problem, problem.plan);
  session.run(problem.model, {});
  CHECK_FALSE(session.sweep.used_exact());
}

TEST_CASE("threads change no bit") {
  hmtree::Random random(4);
  const auto forest = GENERATE(true, false) ? hmtree::full_forest<2>(1, 14) : hmtree::full_forest<2>(400, 5);
  const Model model = random_model(Kind::coupled, 3, 2, 0.1, random);
  const std::vector<double> x = random_values(model, forest, random);
  const auto one = hmtree::baum_welch(model, forest, x, {.max_iterations = 4, .threads = 1});
  const auto three = hmtree::baum_welch(model, forest, x, {.max_iterations = 4, .threads = 3});
  CHECK(one.history == three.history);
  CHECK(one.model.transition().law().tables[0] == three.model.transition().law().tables[0]);
  CHECK(hmtree::posterior(model, forest, x, {1}) == hmtree::posterior(model, forest, x, {3}));
  CHECK(hmtree::viterbi(model, forest, x, {1}).states == hmtree::viterbi(model, forest, x, {3}).states);
}
