#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/thin_data.hpp"

using namespace test;

namespace {

using WarningKind = hmtree::Warning::Kind;

std::vector<WarningKind> kinds_of(const std::vector<hmtree::Warning>& warnings) {
  std::vector<WarningKind> kinds(warnings.size());
  for (std::size_t i = 0; i < kinds.size(); ++i) kinds[i] = warnings[i].kind;
  return kinds;
}

}  // namespace

TEST_CASE("well-determined fits get no warning") {
  const auto forest = hmtree::full_forest<2>(30, 4);
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const Eigen::MatrixXd x = hmtree::simulate(loyal_model(), forest, seed).observations;
    CHECK(hmtree::fit(symmetric_blank(), forest, x, {.restarts = 16}).warnings.empty());
  }
}

TEST_CASE("a root law that rules a state out on five roots is reported") {
  const auto [forest, x] = plain_trees(5, [](int depth, int node) { return depth > 0 && node % 3 == 0; });
  const auto fitted = hmtree::fit(symmetric_blank(), forest, x, {.restarts = 4});
  REQUIRE(kinds_of(fitted.warnings) == std::vector{WarningKind::few_roots});
  CHECK(fitted.warnings[0].state == 1);
  CHECK_THAT(fitted.warnings[0].message(), says("5 roots"));
  CHECK(hmtree::baum_welch(fitted.model, forest, x, {.freeze = {.initial = true}}).warnings.empty());
  CHECK(hmtree::fit(symmetric_blank(), forest, x, {.restarts = 4, .diagnose = false}).warnings.empty());
}

TEST_CASE("a state that only leaves are in has an undetermined row") {
  const auto [forest, x] = plain_trees(12, [](int depth, int node) { return depth == 3 && node % 3 == 0; });
  for (const auto& fitted : {hmtree::fit(symmetric_blank(), forest, x, {.restarts = 4}),
                             hmtree::baum_welch(loyal_model(), forest, x)}) {
    REQUIRE(kinds_of(fitted.warnings) == std::vector{WarningKind::few_mothers});
    CHECK(fitted.warnings[0].state == 1);
    CHECK_THAT(fitted.warnings[0].amount, near(0, 1e-6));
  }
}

TEST_CASE("a group without roots or without measured children is reported") {
  const auto [trees, x] = plain_trees(12, [](int /*depth*/, int node) { return node % 4 == 0; });
  std::vector<int> groups(to_size(trees.size()));
  for (int node = 0; node < trees.size(); ++node) at(groups, node) = trees.children(node).empty() ? 1 : 0;
  const hmtree::Forest<> forest(trees.parents(), groups);
  const auto warnings = hmtree::fit(symmetric_blank(2), forest, x, {.restarts = 4}).warnings;
  REQUIRE(kinds_of(warnings) == std::vector{WarningKind::no_roots, WarningKind::no_mothers});
  CHECK((warnings[0].group == 1 && warnings[1].group == 1));
}

TEST_CASE("roots and children whose states do not show are reported") {
  // The children of state 1 are censored at once.
  const auto forest = hmtree::full_forest<2>(40, 2);
  Eigen::MatrixXd x = Eigen::MatrixXd::Zero(forest.size(), 2);
  hmtree::Random random(1);
  for (int node = 0; node < forest.size(); ++node) {
    const bool is_high = forest.tree(node) % 2 == 1;
    x(node, 0) = (is_high ? 20 : 0) + random.normal();
    if (is_high && forest.parent(node) >= 0) x.row(node) << -10, 1;
  }
  const hmtree::Model start(list({0.5, 0.5}), loyal_model().transition(),
                            hmtree::Censored<hmtree::Gaussian<>>(list({0, 20}), list({1, 1})));
  const auto warnings = hmtree::baum_welch(start, forest, x).warnings;
  REQUIRE(kinds_of(warnings) == std::vector{WarningKind::unseen_children});
  CHECK(warnings[0].state == 1);

  // States that are not inherited leave no trace of a root that is not measured.
  const auto [trees, leaves] = leaves_alone(20, 1);
  const auto forgetful =
      hmtree::baum_welch(symmetric_blank(), trees, leaves, {.freeze = {.transition = true}});
  CHECK(kinds_of(forgetful.warnings) == std::vector{WarningKind::unseen_roots});
}

TEST_CASE("with only the leaves measured, states that alternate rival states that are kept") {
  const auto [forest, x] = leaves_alone(40, 1);
  const auto fitted = hmtree::fit(symmetric_blank(), forest, x, {.restarts = 1});
  REQUIRE(kinds_of(fitted.warnings) == std::vector{WarningKind::rival});

  const Model truth = loyal_model();
  const Model mirror(truth.initial(),
                     hmtree::Symmetric<>(truth.transition().law().tables[0].colwise().reverse()),
                     truth.emission());
  const double kept = hmtree::baum_welch(truth, forest, x).log_likelihood;
  const double alternating = hmtree::baum_welch(mirror, forest, x).log_likelihood;
  CHECK_THAT(fitted.log_likelihood - std::max(kept, alternating), near(0, 1e-3));
  CHECK_THAT(fitted.warnings[0].amount, near(std::abs(kept - alternating), 1e-3));
}
