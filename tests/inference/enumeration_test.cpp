#include "support/enumeration.hpp"

#include <map>
#include <set>

#include "support/catch.hpp"

using namespace test;

namespace {

void check_inference(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x,
                     double tolerance) {
  const Truth truth(model, forest, x);
  const std::vector<double> scores = hmtree::tree_log_likelihoods(model, forest, x);
  REQUIRE(scores.size() == truth.tree_scores.size());
  for (std::size_t tree = 0; tree < scores.size(); ++tree) {
    CHECK_THAT(scores[tree], near(truth.tree_scores[tree], 1e-12));
  }
  CHECK_THAT(hmtree::log_likelihood(model, forest, x),
             near(std::reduce(truth.tree_scores.begin(), truth.tree_scores.end()), 1e-12));
  CHECK(gap(hmtree::posterior(model, forest, x), truth.posterior) < tolerance);
  CHECK_THAT(hmtree::entropy(model, forest, x), near(truth.entropy, tolerance));
  const hmtree::Labelling best = hmtree::viterbi(model, forest, x);
  CHECK_THAT(best.log_probability, near(truth.best_score, 1e-12));
  CHECK_THAT(log_joint(model, forest, x, best.states), near(truth.best_score, 1e-12));
}

/// The children's states that a tensor's column stands for, whatever their order. State 0 is left out.
std::multiset<Eigen::Index> family_of(Eigen::Index column, Eigen::Index states) {
  std::multiset<Eigen::Index> family;
  for (; column > 0; column /= states) {
    if (column % states > 0) family.insert(column % states);
  }
  return family;
}

/// Each column replaced by the mean of those with the same children in any order.
Eigen::MatrixXd pooled(const Eigen::MatrixXd& counts) {
  std::map<std::multiset<Eigen::Index>, std::vector<Eigen::Index>> orders;
  for (Eigen::Index column = 0; column < counts.cols(); ++column)
    orders[family_of(column, counts.rows())].push_back(column);
  Eigen::MatrixXd means = Eigen::MatrixXd::Zero(counts.rows(), counts.cols());
  for (const auto& [family, columns] : orders) {
    for (const Eigen::Index to : columns) {
      for (const Eigen::Index from : columns) means.col(to) += counts.col(from) / count_of(columns);
    }
  }
  return means;
}

/// Each row must be in proportion to its counts, or as before if it has none.
void check_transition(const hmtree::AnyTransition& before, const hmtree::FamilyLaw& counts,
                      const hmtree::AnyTransition& after) {
  for (std::size_t i = 0; i < counts.tables.size(); ++i) {
    Eigen::MatrixXd expected = before.kind() == Kind::symmetric ? pooled(counts.tables[i]) : counts.tables[i];
    for (Eigen::Index row = 0; row < expected.rows(); ++row) {
      if (expected.row(row).sum() == 0) expected.row(row) = before.law().tables[i].row(row);
      expected.row(row) /= expected.row(row).sum();
    }
    CHECK(gap(after.law().tables[i], expected) < 1e-11);
  }
}

/// One EM update against the textbook formulas on enumerated posteriors.
void check_update(const Model& model, const hmtree::Forest<>& forest, const std::vector<double>& x) {
  const Truth truth(model, forest, x);
  const Model next = hmtree::baum_welch(model, forest, x, {.max_iterations = 1, .tolerance = 0}).model;
  Eigen::VectorXd initial = Eigen::VectorXd::Zero(model.states());
  for (const int root : forest.roots()) initial += truth.posterior.row(root).transpose() / forest.trees();
  CHECK(gap(next.initial(), initial) < 1e-11);
  check_transition(model.transition(), truth.counts, next.transition());
  const Eigen::ArrayXd values = Eigen::Map<const Eigen::ArrayXd>(x.data(), forest.size());
  for (int s = 0; s < model.states(); ++s) {
    const Eigen::ArrayXd weights = values.isNaN().select(0, truth.posterior.col(s).array());
    const Eigen::ArrayXd observed = values.isNaN().select(0, values);
    if (weights.sum() == 0) continue;
    const double mean = (weights * observed).sum() / weights.sum();
    CHECK_THAT(next.emission()[s].mean, near(mean, 1e-11));
    CHECK_THAT(next.emission()[s].sd,
               near(std::sqrt((weights * (observed - mean).square()).sum() / weights.sum()), 1e-11));
  }
}

}  // namespace

TEST_CASE("every routine agrees with enumeration") {
  const Kind kind =
      GENERATE(Kind::coupled, Kind::symmetric, Kind::independent, Kind::per_arity, Kind::mixture);
  const int arity = GENERATE(1, 2, 3, 4);
  const int states = GENERATE(1, 2, 3, 4, 5);
  const double zeros = GENERATE(0.0, 0.4);
  CAPTURE(to_string(kind), arity, states, zeros);
  hmtree::Random random(to_size(100 * arity + 10 * states + static_cast<int>(kind)), zeros > 0 ? 1 : 0);
  const hmtree::Forest<> forest(random_parents(24, states <= 2 ? 7 : states == 3 ? 5 : 4, arity, random));
  const Model model = random_model(kind, states, arity, zeros, random);
  const std::vector<double> x = random_values(model, forest, random);
  check_inference(model, forest, x, 1e-12);
  check_update(model, forest, x);
}

TEST_CASE("full families of four agree with enumeration") {
  const Kind kind =
      GENERATE(Kind::coupled, Kind::symmetric, Kind::independent, Kind::per_arity, Kind::mixture);
  hmtree::Random random(3);
  const auto forest = hmtree::full_forest<4>(11, 2);
  const Model model = random_model(kind, 3, 4, 0.2, random);
  const std::vector<double> x = random_values(model, forest, random);
  check_inference(model, forest, x, 1e-12);
  check_update(model, forest, x);
}

TEST_CASE("zeros and far outliers together still agree with enumeration") {
  const Kind kind =
      GENERATE(Kind::coupled, Kind::symmetric, Kind::independent, Kind::per_arity, Kind::mixture);
  const int arity = GENERATE(1, 2, 3);
  const double far = GENERATE(30.0, 100.0, 1000.0);
  CAPTURE(to_string(kind), arity, far);
  hmtree::Random random(to_size(arity + 7 * static_cast<int>(kind)), static_cast<std::uint64_t>(far));
  const hmtree::Forest<> forest(random_parents(20, 5, arity, random));
  const Model model = random_model(kind, 3, arity, 0.6, random);
  std::vector<double> x = random_values(model, forest, random);
  for (double& value : x) value += random.uniform() < 0.4 ? far * random.normal() : 0;
  // A log-density of 1e6 is itself only good to 1e-10.
  check_inference(model, forest, x, 1e-8);
}

TEST_CASE("each group has its own root law and transition, and may begin within a tree") {
  hmtree::Random random(5);
  const std::vector<int> parents = random_parents(30, 5, 2, random);
  const hmtree::Forest<> plain(parents);
  std::vector<int> groups(parents.size());
  const bool within_trees = GENERATE(false, true);
  const Kind kind = GENERATE(Kind::coupled, Kind::mixture);
  for (int node = 0; node < plain.size(); ++node)
    at(groups, node) = within_trees ? random.below(2) : plain.tree(node) % 2;
  const hmtree::Forest<> forest(parents, groups);
  const Model a = random_model(kind, 3, 2, 0, random);
  const Model b = random_model(kind, 3, 2, 0.3, random);
  const Model model({a.initial(), b.initial()}, {a.transition(), b.transition()}, a.emission());
  check_inference(model, forest, random_values(model, forest, random), 1e-12);
}

TEST_CASE("sisters go as unordered pairs only if every group's tensor is symmetric") {
  const Kind first_kind = GENERATE(Kind::symmetric, Kind::coupled);
  const Kind second_kind = GENERATE(Kind::symmetric, Kind::coupled);
  hmtree::Random random(6);
  const std::vector<int> parents = random_parents(40, 4, 2, random);
  const hmtree::Forest<> in_second(parents, std::vector<int>(parents.size(), 1));
  const Model first = random_model(first_kind, 7, 2, 0, random);
  const Model second = random_model(second_kind, 7, 2, 0.2, random);
  const Model both({first.initial(), second.initial()}, {first.transition(), second.transition()},
                   second.emission());
  const std::vector<double> x = random_values(both, in_second, random);
  const Truth truth(second, hmtree::Forest<>(parents), x);
  const Model next = hmtree::baum_welch(both, in_second, x, {.max_iterations = 1, .tolerance = 0}).model;
  check_transition(second.transition(), truth.counts, next.transition(1));
  CHECK(gap(hmtree::posterior(both, in_second, x), truth.posterior) < 1e-12);
}
