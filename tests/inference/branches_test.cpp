#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/dated_trees.hpp"

namespace branches_test {

using namespace test;

/// By the plain Taylor series, which is accurate for the short branches that it is given.
Eigen::MatrixXd taylor_exponential(const Eigen::MatrixXd& matrix) {
  Eigen::MatrixXd term = Eigen::MatrixXd::Identity(matrix.rows(), matrix.rows());
  Eigen::MatrixXd sum = term;
  for (int k = 1; k < 60; ++k) sum += term = term.lazyProduct(matrix).eval() / k;
  return sum;
}

/// Over every state at birth and at the end of every branch, of one tree whose root is node 0.
struct Enumeration {
  Enumeration(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x)
      : gamma(Eigen::MatrixXd::Zero(forest.size(), model.states())) {
    const int nodes = forest.size();
    std::vector<Eigen::MatrixXd> along;
    std::vector<Eigen::MatrixXd> tensors;
    for (int node = 0; node < nodes; ++node) {
      along.push_back(
          taylor_exponential(branches_of(model.transition())->rates * at(forest.lengths(), node)));
      tensors.push_back(model.transition().law().tensor(count_of(forest.children(node))));
    }
    std::vector<int> digits(to_size(2 * nodes - 1));  // the ends, then the births
    for (int code = 0; code < std::pow(model.states(), count_of(digits)); ++code) {
      hmtree::detail::column_to_states(code, model.states(), digits);
      double p = model.initial()[digits[0]];
      for (int node = 0; node < nodes; ++node) {
        int column = 0;
        for (const int child : forest.children(node)) {
          column = column * model.states() + at(digits, nodes + child - 1);
          p *= at(along, child)(at(digits, nodes + child - 1), at(digits, child));
        }
        p *= at(tensors, node)(at(digits, node), column) *
             std::exp(model.emission().log_density(at(digits, node), {&at(x, node), 1}));
      }
      total += p;
      if (p > best) best_states.assign(digits.begin(), digits.begin() + nodes);
      best = std::max(best, p);
      for (int node = 0; node < nodes; ++node) gamma(node, at(digits, node)) += p;
    }
    gamma /= total;
  }

  double total = 0;
  double best = 0;
  std::vector<int> best_states;
  Eigen::MatrixXd gamma;
};

Model with_random_branches(const Model& plain, hmtree::Random& random) {
  Eigen::MatrixXd rates(plain.states(), plain.states());
  for (double& rate : rates.reshaped()) rate = random.uniform();
  return {plain.initial(), hmtree::WithBranches(plain.transition(), branches_with(rates)), plain.emission()};
}

TEST_CASE("Branches agree with enumeration, for every kind of division") {
  const Kind kind = GENERATE(Kind::faithful, Kind::coupled, Kind::symmetric, Kind::independent,
                             Kind::per_arity, Kind::mixture);
  const int states = GENERATE(2, 3);
  hmtree::Random random(to_size(states));
  const auto forest = hmtree::Forest<>({-1, 0, 0, 0, 1}).with_lengths(std::vector{9.0, 0.7, 0.0, 1.9, 1e-3});
  const Model model = with_random_branches(random_model(kind, states, 3, 0.2, random), random);
  const std::vector<double> x = random_values(model, forest, random);
  const Enumeration all(model, forest, x);

  CHECK_THAT(log_likelihood(model, forest, x), near(std::log(all.total), 1e-11));
  CHECK(gap(posterior(model, forest, x), all.gamma) < 1e-12);
  const hmtree::ScaledMessages messages = scaled_messages(model, forest, x);
  CHECK(gap(messages.alpha.cwiseProduct(messages.beta), all.gamma) < 1e-11);
  CHECK(gap(family_posterior(model, forest, x, 1).colwise().sum(), all.gamma.row(4)) < 1e-11);
  if (kind == Kind::mixture) return;  // its types are part of the labelling
  CHECK(viterbi(model, forest, x).states == all.best_states);
  CHECK_THAT(viterbi(model, forest, x).log_probability, near(std::log(all.best), 1e-11));
  CHECK(k_best(model, forest, x, 2)[0].states == all.best_states);
}

TEST_CASE("Expected changes are the gradient of the likelihood") {
  hmtree::Random random(1);
  const int states = GENERATE(2, 4, 5);
  const hmtree::Forest<> forest = dated_tree(2500, random);
  const Model model = with_random_branches(random_model(Kind::symmetric, states, 2, 0, random), random);
  const std::vector<double> x = leaf_values(model, forest, random);
  const hmtree::ExpectedChanges changes = expected_changes(model, forest, x, {.threads = 2});
  const auto score_with = [&](double factor) {
    Eigen::MatrixXd rates = branches_of(model.transition())->rates;
    rates(1, 0) *= factor;
    return log_likelihood(
        Model(model.initial(), hmtree::WithBranches(model.transition(), branches_with(rates)),
              model.emission()),
        forest, x);
  };
  const double rate = branches_of(model.transition())->rates(1, 0);
  CHECK_THAT(changes.counts(1, 0) - rate * changes.times[1],
             near((score_with(1.0001) - score_with(0.9999)) / 2e-4, 1e-5));
  CHECK_THAT(changes.times.sum(),
             near(std::accumulate(forest.lengths().begin(), forest.lengths().end(), 0.0), 1e-7));
  CHECK(gap(changes.counts, expected_changes(model, forest, x, {.threads = 1}).counts) == 0);
}

TEST_CASE("A branch's probability is right however small it is") {
  const TypeModel chain =
      type_model(branches_with(table({{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {0, 0, 0, 0}})));
  const auto branch = [](double length) {
    return hmtree::Forest<>({-1, 0}).with_lengths(std::vector{0.0, length});
  };
  for (const double length : {1e-9, 1e-60, 1e-200}) {
    const std::vector<double> ends{0, 3};
    CHECK_THAT(log_likelihood(chain, branch(length), ends),
               near(3 * std::log(length) - std::log(4 * 6), 1e-8));
    CHECK_THAT(expected_changes(chain, branch(length), ends).counts(1, 2), near(1, 1e-10));
  }
  for (const double length : {30.0, 5000.0}) {
    const std::vector<double> ends{0, 2};
    CHECK_THAT(log_likelihood(chain, branch(length), ends),
               near(std::log(length * length / 8) - length, 1e-8));
    CHECK_THAT(expected_changes(chain, branch(length), ends).times[1], near(length / 3, 1e-6));
  }
  CHECK(log_likelihood(chain, branch(1), std::vector<double>{1, 0}) == -kInfinity);
  CHECK(log_likelihood(chain, branch(0), std::vector<double>{0, 1}) == -kInfinity);
}

TEST_CASE("Rates that are 1e18 apart keep their digits") {
  const TypeModel stiff = type_model(branches_with(table({{0, 1e9, 0}, {1e9, 0, 1e-9}, {0, 0, 0}})));
  const auto forest = hmtree::Forest<>({-1, 0}).with_lengths(std::vector{0.0, 1e9});
  CHECK_THAT(log_likelihood(stiff, forest, std::vector<double>{0, 2}),
             near(std::log(-std::expm1(-0.5) / 3), 1e-11));
}

TEST_CASE("Bad lengths and rates are refused by name") {
  const hmtree::Forest<> pair({-1, 0});
  CHECK_THROWS_WITH(pair.with_lengths(std::vector{0.0, -1.0}), says("node 1") && says("length -1"));
  CHECK_THROWS_WITH(pair.with_lengths(std::vector<double>{0, NAN}), says("no length"));
  CHECK(pair.with_lengths(std::vector<double>{NAN, 2}).lengths()[0] == 0);
  CHECK_THROWS_WITH(log_likelihood(type_model(hmtree::Branches::uniform(2)), pair, std::vector<double>{0, 1}),
                    says("no branch lengths"));
  CHECK_THROWS_WITH(type_model({table({{0, 1}, {1, -1}})}), says("rates[0][0]") && says("sum to 0"));
  CHECK_THROWS_WITH(type_model({table({{1, -1}, {1, -1}})}), says("rates[0][1] is -1"));
  CHECK_THROWS_WITH(type_model({table({{-2, 2}, {1, -1}}), hmtree::RateTies::equal}), says("alike"));
}

}  // namespace branches_test
