#include <hmtree/hmtree.hpp>

#include "support/catch.hpp"

namespace {

/// The second value follows the first, with a slope for each state.
struct Regression {
  static constexpr int kStates = 2;
  static constexpr int kColumns = 2;
  int states() const { return 2; }
  int columns() const { return kColumns; }
  hmtree::ColumnKind column_kind(int /*column*/) const { return hmtree::ColumnKind::continuous; }
  double log_density(int state, std::span<const double> row) const {
    return -std::abs(row[1] - (1 + state) * row[0]);
  }
};

}  // namespace

TEST_CASE("an emission of several columns scores and decodes as its log-densities do, also in a product") {
  const auto forest = hmtree::full_forest<2>(200, 4);
  Eigen::MatrixXd x(forest.size(), 2);
  Eigen::MatrixXd densities(forest.size(), 2);
  hmtree::Random random(1);
  for (int node = 0; node < forest.size(); ++node) {
    const std::array row{random.normal(), random.normal()};
    for (int i = 0; i < 2; ++i) {
      x(node, i) = row[static_cast<std::size_t>(i)];
      densities(node, i) = Regression().log_density(i, row);
    }
  }
  const hmtree::Coupled<> transition(Eigen::MatrixXd{{0.7, 0.1, 0, 0.2}, {0.1, 0.2, 0.3, 0.4}});
  const auto own = hmtree::blank_model(transition, Regression());
  const auto given = hmtree::blank_model(transition, hmtree::LogDensities<2>());
  const double score = hmtree::log_likelihood(given, forest, densities);
  CHECK(hmtree::log_likelihood(own, forest, x) == score);
  CHECK(hmtree::viterbi(own, forest, x).states == hmtree::viterbi(given, forest, densities).states);

  const auto twice = hmtree::blank_model(transition, hmtree::Product(Regression(), Regression()));
  CHECK(hmtree::log_likelihood(twice, forest, hmtree::columns(x, x)) ==
        hmtree::log_likelihood(given, forest, 2 * densities));
}

namespace {

/// The same with normal noise, and slopes that are fitted by least squares.
struct FittedSlopes : Regression {
  std::array<double, 2> slope{0.5, 1};

  double log_density(int state, std::span<const double> row) const {
    return -std::pow(row[1] - slope.at(static_cast<std::size_t>(state)) * row[0], 2) / 0.02;
  }
  std::array<double, 2> statistics(int /*state*/, std::span<const double> row) const {
    return {row[0] * row[1], row[0] * row[0]};
  }
  void update(int state, const std::array<double, 2>& sums) {
    slope.at(static_cast<std::size_t>(state)) = sums[0] / sums[1];
  }
  int free_parameters() const { return 2; }
};

}  // namespace

TEST_CASE("an emission of several columns is fitted, also in a product") {
  const auto forest = hmtree::full_forest<2>(40, 4);
  Eigen::MatrixXd x(forest.size(), 2);
  hmtree::Random random(1);
  for (int node = 0; node < forest.size(); ++node) {
    x(node, 0) = 1 + random.uniform();
    x(node, 1) = (forest.tree(node) % 2 == 0 ? -1 : 3) * x(node, 0) + 0.1 * random.normal();
  }
  const auto uniform = hmtree::AnyTransition::uniform(hmtree::TransitionKind::coupled, 2, 2);
  const auto fitted = hmtree::fit(hmtree::blank_model(uniform, FittedSlopes()), forest, x, {.restarts = 4});
  const auto [low, high] = std::minmax(fitted.model.emission().slope[0], fitted.model.emission().slope[1]);
  CHECK_THAT(low, test::near(-1, 0.02));
  CHECK_THAT(high, test::near(3, 0.01));
  CHECK(fitted.free_parameters == 1 + 6 + 2);

  const auto both =
      hmtree::blank_model(uniform, hmtree::Product(FittedSlopes(), hmtree::Gaussian<2>({1, 2}, {1, 1})));
  const auto climbed = hmtree::baum_welch(both, forest, hmtree::columns(x, x.col(0)));
  CHECK_THAT(climbed.model.emission().part<0>().slope[1], test::near(high, 1e-9));
}
