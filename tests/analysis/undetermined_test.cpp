#include <hmtree/analysis.hpp>

#include "support/catch.hpp"
#include "support/thin_data.hpp"

using namespace test;

namespace {

hmtree::Interval named(const hmtree::IntervalResult& result, const std::string& name) {
  const auto found = std::find_if(result.intervals.begin(), result.intervals.end(),
                                  [&](const hmtree::Interval& own) { return own.name == name; });
  REQUIRE(found != result.intervals.end());
  return *found;
}

bool lacks_both_bounds(const hmtree::Interval& interval) {
  return interval.undetermined() && interval.low == -kInfinity && interval.high == kInfinity;
}

hmtree::IntervalResult fitted_intervals(const auto& shape, const hmtree::Forest<>& forest,
                                        const hmtree::Observations& x) {
  return hmtree::confidence_intervals(hmtree::fit(shape, forest, x, {.restarts = 4}).model, forest, x,
                                      {.replicates = 39});
}

/// The exact upper bound, at 95%, of an event that did not happen in so many trials.
double never_seen(double trials) { return 1 - std::pow(0.025, 1 / trials); }

/// Matches within 3% of a bound: the search stops within 1% of the root of its drop.
auto bound_at(double expected) { return near(expected, 0.03 * std::min(std::abs(expected), 1.0)); }

template <class E>
hmtree::Model<hmtree::AnyTransition, E> one_state(const E& emission) {
  return hmtree::blank_model(hmtree::AnyTransition::uniform(Kind::independent, 1, 2), emission);
}

}  // namespace

TEST_CASE("an event that was never seen has the exact binomial bound") {
  // State 1 begins at the granddaughters, and is never left.
  const auto [forest, x] = plain_trees(5, [](int depth, int /*node*/) { return depth >= 2; });
  const auto result = fitted_intervals(symmetric_blank(), forest, x);
  CHECK_THAT(named(result, "initial[1]").high, bound_at(never_seen(5)));
  CHECK_THAT(1 - named(result, "initial[0]").low, bound_at(never_seen(5)));
  CHECK(named(result, "initial[0]").high == 1);
  CHECK_THAT(named(result, "tensor[1][0][0]").high, bound_at(never_seen(20)));
  CHECK_THAT(named(result, "tensor[1][1][0]").high, bound_at(never_seen(20) / 2));
  CHECK(named(result, "initial[1]").standard_error > 0.1);
  for (const hmtree::Interval& interval : result.intervals) CHECK_FALSE(interval.undetermined());
}

TEST_CASE("an emission's probability or rate at 0 has the exact bound") {
  const auto forest = hmtree::full_forest<2>(4, 3);
  const std::vector<double> zeros(28);
  const auto bernoulli = fitted_intervals(one_state(hmtree::Bernoulli<>(list({0.5}))), forest, zeros);
  CHECK(named(bernoulli, "p[0]").low == 0);
  CHECK_THAT(named(bernoulli, "p[0]").high, bound_at(never_seen(28)));
  const auto ones =
      fitted_intervals(one_state(hmtree::Bernoulli<>(list({0.5}))), forest, std::vector<double>(28, 1));
  CHECK_THAT(1 - named(ones, "p[0]").low, bound_at(never_seen(28)));
  const auto poisson = one_state(hmtree::Poisson<>(list({0})));
  CHECK_THAT(named(fitted_intervals(poisson, forest, zeros), "rate[0]").high,
             bound_at(-std::log(0.025) / 28));
  CHECK(named(hmtree::confidence_intervals(poisson, forest, zeros, {.replicates = 39, .keep_zeros = true}),
              "rate[0]")
            .high == 0);

  std::vector<double> symbols = zeros;
  std::fill_n(symbols.begin(), 12, 1);
  const auto categorical =
      fitted_intervals(one_state(hmtree::Categorical<>(table({{0.3, 0.3, 0.4}}))), forest, symbols);
  CHECK_THAT(named(categorical, "probabilities[0][2]").high, bound_at(never_seen(28)));
}

TEST_CASE("a row without mothers and an empty state are undetermined") {
  const auto [forest, x] = plain_trees(12, [](int depth, int node) { return depth == 3 && node % 3 == 0; });
  const Model fitted = hmtree::fit(symmetric_blank(), forest, x, {.restarts = 4}).model;
  CHECK(gap(hmtree::expected_mothers(fitted, forest, x), table({{12 * 7, 0}})) < 1e-6);
  for (const hmtree::Interval& interval :
       hmtree::confidence_intervals(fitted, forest, x, {.replicates = 39}).intervals) {
    CAPTURE(interval.name);
    CHECK(lacks_both_bounds(interval) == interval.name.starts_with("tensor[1]"));
  }

  const Model far(fitted.initial(), fitted.transition(), {list({1, 5000}), list({2, 2})});
  const auto [trees, plain] = plain_trees(12, [](int /*depth*/, int /*node*/) { return false; });
  const auto result = hmtree::confidence_intervals(hmtree::baum_welch(far, trees, plain).model, trees, plain,
                                                   {.replicates = 39});
  CHECK(lacks_both_bounds(named(result, "mean[1]")));
  CHECK(lacks_both_bounds(named(result, "sd[1]")));
}

TEST_CASE("the mothers of a model are those of its posteriors") {
  const auto forest = hmtree::full_forest<2>(10, 3);
  Eigen::MatrixXd x = hmtree::simulate(loyal_model(), forest, 1).observations;
  const int bereft = forest.parent(forest.top_down().back());
  for (const int child : forest.children(bereft)) x(child) = NAN;
  const Eigen::MatrixXd gamma = hmtree::posterior(loyal_model(), forest, x);
  Eigen::MatrixXd expected = Eigen::MatrixXd::Zero(1, 2);
  for (int node = 0; node < forest.size(); ++node) {
    if (node != bereft && !forest.children(node).empty()) expected += gamma.row(node);
  }
  CHECK(gap(hmtree::expected_mothers(loyal_model(), forest, x), expected) < 1e-10);
}

TEST_CASE("intervals follow a ridge") {
  // Pairs of sisters whose mother is not measured show the law of a pair, and not which mother had which.
  const auto forest = hmtree::full_forest<2>(300, 2);
  Eigen::MatrixXd x = hmtree::simulate(loyal_model(), forest, 2).observations;
  for (const int root : forest.roots()) x(root) = NAN;
  const auto result = fitted_intervals(symmetric_blank(), forest, x);
  CHECK(lacks_both_bounds(named(result, "initial[0]")));
  CHECK(lacks_both_bounds(named(result, "tensor[0][0][0]")));
  CHECK(named(result, "mean[1]").high - named(result, "mean[1]").low < 0.5);
}

TEST_CASE("intervals cover a rival peak, at any thread count") {
  const auto [forest, x] = leaves_alone(40, 1);
  const Model truth = loyal_model();
  const Model mirror(truth.initial(),
                     hmtree::Symmetric<>(truth.transition().law().tables[0].colwise().reverse()),
                     truth.emission());
  const Model alternating = hmtree::baum_welch(mirror, forest, x).model;
  hmtree::IntervalOptions options{.replicates = 39, .fit = {.tolerance = 1e-4, .restarts = 2}, .threads = 1};
  const auto one = hmtree::confidence_intervals(alternating, forest, x, options);
  options.threads = 3;
  const auto three = hmtree::confidence_intervals(alternating, forest, x, options);
  CHECK(one.warnings.at(0).kind == hmtree::Warning::Kind::rival);
  const std::vector<hmtree::Parameter> kept = hmtree::baum_welch(truth, forest, x).model.parameters();
  REQUIRE(named(one, "tensor[0][0][0]").value < 0.3);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    CAPTURE(kept[i].name);
    CHECK((one.intervals[i].low <= kept[i].value && kept[i].value <= one.intervals[i].high));
    CHECK(
        (one.intervals[i].low == three.intervals[i].low && one.intervals[i].high == three.intervals[i].high));
  }
  CHECK(named(one, "mean[0]").high < 0.5);
}

TEST_CASE("intervals want the data that the model was fitted to") {
  const auto forest = hmtree::full_forest<2>(30, 4);
  const Eigen::MatrixXd x = hmtree::simulate(loyal_model(), forest, 3).observations;
  const Model fitted = hmtree::baum_welch(loyal_model(), forest, x).model;
  const auto on = [&](const Eigen::MatrixXd& data) {
    return hmtree::confidence_intervals(fitted, forest, data, {.replicates = 39});
  };
  CHECK(on(x).warnings.empty());
  CHECK_THROWS_WITH(on(x.array() + 1), says("not fitted to these data"));
  const Eigen::MatrixXd alike = hmtree::simulate(loyal_model(), forest, 4).observations;
  const hmtree::Warning warning = on(alike).warnings.at(0);
  CHECK(warning.kind == hmtree::Warning::Kind::not_at_peak);
  CHECK_THAT(warning.amount, near(hmtree::baum_welch(fitted, forest, alike).log_likelihood -
                                      hmtree::log_likelihood(fitted, forest, alike),
                                  1e-3));
}

TEST_CASE("a pseudocount moves the estimate, and not the far end of its interval") {
  const auto forest = hmtree::full_forest<2>(10, 4);
  const Eigen::MatrixXd x = hmtree::simulate(loyal_model(), forest, 5).observations;
  const auto interval_with = [&](double pseudocount) {
    const Model fitted = hmtree::baum_welch(loyal_model(), forest, x, {.pseudocount = pseudocount}).model;
    return named(hmtree::confidence_intervals(fitted, forest, x,
                                              {.replicates = 99, .fit = {.pseudocount = pseudocount}}),
                 "tensor[0][0][0]");
  };
  const hmtree::Interval plain = interval_with(0);
  const hmtree::Interval leaning = interval_with(5);
  CHECK(leaning.value < plain.value - 0.1);
  CHECK_THAT(leaning.high, near(plain.high, 0.01));
  CHECK_THAT(leaning.low, near(std::min(plain.low, leaning.value), 0.01));
}

TEST_CASE("a slope that all states share is bounded if any of them bounds it") {
  // In state 1 the marked cells never have the outcome. In state 0 they may.
  const auto [forest, x] = plain_trees(20, [](int /*depth*/, int node) { return node % 2 == 0; });
  const auto slope_with = [&, &forest = forest, &x = x](bool shared, bool in_state_0) {
    Eigen::MatrixXd data(forest.size(), 3);
    for (int node = 0; node < forest.size(); ++node) {
      const bool is_marked = node % 3 == 0;
      data.row(node) << at(x, node), node % 5 < 2 && (!is_marked || (in_state_0 && node % 2 == 1)) ? 1 : 0,
          is_marked ? 1 : 0;
    }
    const auto outcome = hmtree::Regression<hmtree::Bernoulli<>>::blank(hmtree::Bernoulli<>(list({0.5, 0.5})),
                                                                        {hmtree::Term::supplied()}, shared);
    const auto shape =
        hmtree::blank_model(symmetric_blank().transition(),
                            hmtree::Product(hmtree::Gaussian<>(list({0, 20}), list({1, 1})), outcome));
    const auto fitted = hmtree::baum_welch(shape, forest, data);
    hmtree::Interval slope = named(
        hmtree::confidence_intervals(fitted.model, forest, data, {.replicates = 39, .fit = {.restarts = 1}}),
        "slopes[1][0]");
    CHECK((hmtree::detail::find_warning(fitted.warnings, hmtree::Warning::Kind::unbounded) != nullptr) ==
          slope.undetermined());
    return slope;
  };
  CHECK_FALSE(slope_with(true, true).undetermined());
  const hmtree::Interval own = slope_with(false, true);
  const hmtree::Interval shared = slope_with(true, false);
  CHECK((own.low == -kInfinity && shared.low == -kInfinity));
  CHECK_THAT(shared.high, near(own.high - std::log(2), 0.03));  // twice the cells
}

TEST_CASE("the search for peaks and the profiles can be cancelled") {
  const auto [forest, x] = plain_trees(5, [](int depth, int /*node*/) { return depth >= 2; });
  const Model fitted = hmtree::fit(symmetric_blank(), forest, x, {.restarts = 4}).model;
  for (const int replicates_before : {0, 39}) {
    int done = 0;
    const hmtree::IntervalOptions options{.replicates = 39,
                                          .threads = 1,
                                          .progress = [&](int now, int /*total*/) { done = now; },
                                          .cancelled = [&] { return done == replicates_before; }};
    CHECK_THROWS_AS(hmtree::confidence_intervals(fitted, forest, x, options), hmtree::Cancelled);
  }
}
