// Products, and the emissions without parameters.
#include "emission/harness.hpp"
#include "hmtree/emission/any_emission.hpp"
#include "hmtree/emission/log_densities.hpp"
#include "support/catch.hpp"

namespace product_test {
namespace {

using namespace hmtree;
using test::binding_error;
using test::kInf;
using test::kNaN;
using test::Rows;
using test::says;
using test::vec;

auto fate_and_lifetime() { return Product(Bernoulli<2>({0.25, 0.5}), Censored<Gamma<2>>({1, 3}, {4, 5})); }

TEST_CASE("a product numbers columns across its parts", "[emission]") {
  const auto product = fate_and_lifetime();
  CHECK(product.column_kind(2) == ColumnKind::censored);
  CHECK(product.moments(1, 1).mean == 15);
  CHECK(product.parameters()[2].column == 1);
  CHECK_THAT(product.log_density(0, std::array{1.0, 8.0, 1.0}), test::near(std::log(0.25) - 2, 1e-14));
  CHECK_THAT(binding_error(product, Rows{{1, 8, 0}, {1, 8, 3}}), says("2: node 1: the censoring flag is 3"));
  CHECK(test::Harness(product, Rows{{1, 8, 1}}).warnings(product, Rows{{1, 1}}).at(0).column == 1);
  CHECK_THROWS_WITH(binding_error(product, Rows{{1, 8}}), says("there are 2 columns"));
  CHECK_THROWS_WITH(Product(Poisson<>(vec({1})), Poisson<>(vec({1, 2}))),
                    says("has 2 states but the first has 1"));
}

TEST_CASE("a multivariate part of a blank product takes the columns that are left", "[emission]") {
  const auto blank =
      Product<Poisson<2>, MultivariateGaussian<2>, Categorical<2>>::blank(2, Rows{{9, 1, 1, 1, 4}});
  CHECK(blank.part<1>().columns() == 3);
  CHECK(blank.part<2>().symbols() == 5);
}

TEST_CASE("a run-time product gives the same bits as a compiled one", "[emission]") {
  const auto typed = fate_and_lifetime();
  const AnyEmission any = to_any_emission(typed);
  const Rows data{{1, 8, 0}, {0, 3, 1}, {kNaN, 5, 0}, {1, kNaN, kNaN}};
  const Rows weights{{0.5, 0.5}, {0.1, 0.9}, {0.7, 0.3}, {1, 0}};
  test::Harness typed_harness(typed, data);
  test::Harness any_harness(any, data);
  CHECK(any_harness.log_densities(any_harness.updated(any, weights)) ==
        typed_harness.log_densities(typed_harness.updated(typed, weights)));
  CHECK_THROWS_WITH(AnyEmission(std::vector<AnyEmission::Part>{}), says("no parts"));
}

TEST_CASE("a run-time product holds a family that is not in its variant", "[emission]") {
  const StudentT<2> typed({0, 3}, {1, 2}, {3, 4});
  const AnyEmission any = to_any_emission(Product(Poisson<2>({1, 2}), typed));
  const Rows data{{1, 8}, {0, 3}, {2, -1}, {4, 0.5}};
  const Rows weights{{0.5, 0.5}, {0.1, 0.9}, {0.7, 0.3}, {1, 0}};
  const AnyEmission fitted = test::Harness(any, data).updated(any, weights, 2);
  CHECK(fitted.part_if<StudentT<>>(1)->scale() ==
        test::Harness(typed, data.col(1)).updated(typed, weights, 2).scale());
  CHECK(fitted.part_if<StudentT<>>(0) == nullptr);
  CHECK(fitted.part_if<Poisson<>>(0) != nullptr);
}

TEST_CASE("columns own their values, even those reached through a temporary", "[emission]") {
  Eigen::VectorXd named = vec({1, 2});
  const Observations x = columns(named, (Eigen::VectorXd(2) << 3, 4).finished(), Observations(named));
  named.setZero();
  CHECK(x(1, 0) == 2);
  CHECK(x(1, 1) == 4);
  CHECK(x(1, 2) == 2);
}

TEST_CASE("known states rule the others out", "[emission]") {
  const KnownStates<3> known;
  CHECK(test::Harness(known, Rows{{kNaN}, {1}, {one_of({0, 2})}, {one_of({2, 2})}}).log_densities(known) ==
        Rows{{0, 0, 0}, {-kInf, 0, -kInf}, {0, -kInf, 0}, {-kInf, -kInf, 0}});
  CHECK(KnownStates<>::allows(one_of({0, 52}), 52));
  CHECK(KnownStates<>::allows(one_of({300}), 300));
  CHECK(test::draw_rows(known, 3, 1) == Rows{{0}, {1}, {2}});
  CHECK_THAT(binding_error(known, Rows{{one_of({0, 3})}}),
             says("state 3 does not exist; the states are 0 to 2"));
  CHECK_THAT(binding_error(known, Rows{{-1}}), says("NaN for unknown"));
  CHECK_THAT(binding_error(known, Rows{{0.5}}), says("the value is 0.5"));
  CHECK_THROWS_WITH(one_of({}), says("empty"));
  CHECK_THROWS_WITH(one_of({0, 53}), says("0 to 52"));
}

TEST_CASE("a caller's log-densities pass through", "[emission]") {
  const LogDensities<> own(2);
  const Rows data{{-1, 2}, {-kInf, 0.5}, {0, -4000}};
  CHECK(test::Harness(own, data).log_densities(own) == data);
  CHECK_THAT(binding_error(own, Rows{{0, kNaN}}), says("1: node 0: the value is nan"));
  CHECK_THAT(binding_error(own, Rows{{kInf, 0}}), says("must be finite or -inf"));
}

}  // namespace
}  // namespace product_test
