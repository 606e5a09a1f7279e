#include "hmtree/emission/censored.hpp"

#include "emission/harness.hpp"
#include "hmtree/emission/any_emission.hpp"
#include "support/catch.hpp"

namespace censored_test {
namespace {

using namespace hmtree;
using test::fit_one_state;
using test::kNaN;
using test::near;
using test::Rows;
using test::says;
using test::vec;
using Lifetime = Censored<Gamma<>>;

/// Gamma lifetimes of mean 1, about 60% of them cut short.
Rows cut_lifetimes(double shape, int nodes) {
  const Lifetime truth(vec({shape}), vec({1 / shape}));
  Rows rows = test::draw_rows(truth, nodes, 1);
  const Rows limits = test::draw_rows(truth, nodes, 2) * std::exp(-0.36 / std::sqrt(shape));
  rows.col(1) = (limits.array() < rows.array()).col(0).cast<double>();
  rows.col(0) = rows.col(0).cwiseMin(limits.col(0));
  return rows;
}

TEST_CASE("a censored value scores its survival", "[emission]") {
  const Lifetime exponential(vec({1}), vec({2}));
  CHECK_THAT(exponential.log_density(0, std::array{5000.0, 1.0}), near(-2500, 1e-14));
  CHECK_THAT(Censored<Lognormal<>>(vec({1}), vec({0.5})).log_survival(0, 300),
             near(-47.42258827278968, 1e-14));
  CHECK(test::Harness(exponential, Rows{{0, 1}, {kNaN, 1}, {kNaN, 7}}).log_densities(exponential).isZero(0));
  CHECK_THAT(Censored<Gaussian<>>(vec({0}), vec({1})).log_survival(0, 0), near(std::log(0.5), 1e-15));
}

TEST_CASE("the parameters are recovered under censoring, and missed by ignoring it", "[emission]") {
  const double shape = GENERATE(0.5, 8, 1e8);
  const Rows data = cut_lifetimes(shape, 5000);
  const auto mean_error = [&](const auto& fitted) {
    return std::abs(fitted.moments(0, 0).mean - 1) * std::sqrt(shape);
  };
  const auto fitted = fit_one_state<Lifetime>(data);
  CHECK(data.col(1).mean() > 0.55);
  CHECK_THAT(fitted.shape()[0] / shape, near(1, 0.1));
  CHECK(mean_error(fitted) < 0.1);
  CHECK(mean_error(fit_one_state<Gamma<>>(data.col(0))) > 0.4);
}

TEMPLATE_TEST_CASE("a censored M-step converges from afar", "[emission]", Censored<Gaussian<>>,
                   Censored<Lognormal<>>, Lifetime) {
  const double unit = GENERATE(1e-6, 1e9);
  Rows data = cut_lifetimes(20, 100);
  const Moments expected = fit_one_state<TestType>(data).moments(0, 0);
  data.col(0) *= unit;
  const Moments found = fit_one_state<TestType>(data).moments(0, 0);
  CHECK_THAT(found.mean / unit / expected.mean, near(1, 1e-9));
  CHECK_THAT(std::sqrt(found.variance / expected.variance) / unit, near(1, 1e-9));
}

TEMPLATE_TEST_CASE("degenerate censored states stay finite and are reported", "[emission]",
                   Censored<Gaussian<>>, Censored<Lognormal<>>, Lifetime) {
  const Rows all_cut{{10, 1}, {20, 1}, {35, 1}};
  auto fitted = fit_one_state<TestType>(all_cut);
  fitted = test::Harness(fitted, all_cut).updated(fitted, Rows::Ones(3, 1), 200);
  CHECK(fitted.log_survival(0, 35) > -1e-6);
  CHECK(fitted.moments(0, 0).mean < 1e6);
  CHECK(test::one_state_warnings(fitted, all_cut).at(0).kind == Warning::Kind::only_censored);

  const Rows tied{{20, 0}, {20, 0}, {10, 1}, {15, 1}};
  fitted = fit_one_state<TestType>(tied);
  CHECK_THAT(fitted.moments(0, 0).mean, near(20, 1e-8));
  CHECK(test::one_state_warnings(fitted, tied).at(0).kind == Warning::Kind::collapsed);
}

TEST_CASE("a class derived from Censored keeps the censoring", "[emission]") {
  struct Derived : Lifetime {
    using Lifetime::Lifetime;
  };
  const Derived derived(vec({1}), vec({2}));
  const Rows data{{6, 1}, {1, 0}, {2, 0}};
  CHECK_THAT(test::Harness(derived, data).log_densities(derived)(0, 0), near(-3, 1e-14));
  CHECK(test::Harness(derived, data)
            .updated(derived, Rows::Ones(3, 1), 2)
            .shape()
            .isApprox(fit_one_state<Lifetime>(data).shape(), 1e-8));
  CHECK(to_any_emission(derived).columns() == 2);
}

TEMPLATE_TEST_CASE("many distinct censored values are interpolated with no loss", "[emission]",
                   Censored<Gaussian<>>, Censored<Lognormal<>>, Lifetime) {
  const double shape = GENERATE(0.3, 20, 1e7);
  const Rows data = cut_lifetimes(shape, 3000);
  // The second law is far narrower than the data.
  for (const TestType& law :
       {fit_one_state<TestType>(data), fit_one_state<TestType>(cut_lifetimes(1e3 * shape, 50))}) {
    const Rows blocks = test::Harness(law, data).log_densities(law);
    for (int node = 0; node < data.rows(); node += 7) {
      REQUIRE_THAT(blocks(node, 0), near(law.log_density(0, test::row_of(data, node)), 1e-11));
    }
  }
}

TEST_CASE("bad censored cells are errors that name their column", "[emission]") {
  const Lifetime emission(vec({2}), vec({2}));
  CHECK_THAT(test::binding_error(emission, Rows{{1, 0}, {1, kNaN}}),
             says("1: node 1: the censoring flag is missing"));
  CHECK_THAT(test::binding_error(emission, Rows{{1, 2}}), says("1: node 0: the censoring flag is 2"));
  CHECK_THAT(test::binding_error(emission, Rows{{0, 1}, {0, 0}}), says("0: node 1: the value is 0"));
  CHECK_THAT(test::binding_error(emission, Rows{{test::kInf, 1}}), says("0: node 0: the value is inf"));
}

}  // namespace
}  // namespace censored_test
