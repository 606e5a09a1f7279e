// What is particular to each family of one column.
#include <cmath>

#include "emission/harness.hpp"
#include "hmtree/emission/any_emission.hpp"
#include "support/catch.hpp"

namespace families_test {
namespace {

using namespace hmtree;
using test::binding_error;
using test::fit_one_state;
using test::near;
using test::Rows;
using test::says;
using test::vec;

TEST_CASE("densities match SciPy's, and mpmath's for huge parameters", "[emission]") {
  CHECK_THAT(Poisson<>(vec({2.5}))[0].log_density(3), near(-1.5428872736055896, 1e-14));
  CHECK_THAT(NegativeBinomial<>(vec({4}), vec({2.5}))[0].log_density(7), near(-2.9078441337815613, 1e-14));
  CHECK_THAT(Gamma<>(vec({2.5}), vec({0.8}))[0].log_density(3), near(-1.8289055591852303, 1e-14));
  CHECK_THAT(Lognormal<>(vec({1}), vec({0.5}))[0].log_density(3), near(-1.3438524082655623, 1e-14));
  CHECK_THAT(StudentT<>(vec({1}), vec({2}), vec({1}))[0].log_density(3), near(-std::log(4 * M_PI), 1e-14));
  CHECK_THAT(StudentT<>(vec({0}), vec({1}), vec({2}))[0].log_density(1), near(-1.5 * std::log(3.0), 1e-14));
  CHECK_THAT(StudentT<>(vec({0}), vec({1}), vec({1e15}))[0].log_density(2), near(-2.9189385332046727, 1e-13));
  CHECK_THAT(Poisson<>(vec({1e12}))[0].log_density(1e12 + 1e6), near(-15.234449424502197, 1e-10));
  CHECK_THAT(Gamma<>(vec({1e10}), vec({1e-10}))[0].log_density(1.00001), near(10.093980265109004, 1e-10));
  CHECK_THAT(NegativeBinomial<>(vec({2.5}), vec({1e15}))[0].log_density(3), near(-1.5428872736055896, 1e-13));
}

TEST_CASE("two updates from a blank find data of any size", "[emission]") {
  const double unit = GENERATE(1e-30, 1e-6, 1e9, 1e30);
  const Rows data = test::draw_rows(Gamma<>(vec({30}), vec({1})), 50, 1);
  const auto gamma = fit_one_state<Gamma<>>(data * unit);
  CHECK_THAT(gamma.shape()[0], near(fit_one_state<Gamma<>>(data).shape()[0], 1e-11));
  CHECK_THAT(gamma.moments(0, 0).mean / unit, near(data.mean(), 1e-13));
  CHECK_THAT(fit_one_state<Lognormal<>>(data * unit).sdlog()[0],
             near(fit_one_state<Lognormal<>>(data).sdlog()[0], 1e-12));
}

TEST_CASE("a state on tied values stays finite and is reported", "[emission]") {
  const Rows data{{2}, {2}, {2}, {3}, {5}};
  const Rows weights{{1}, {1}, {1}, {0}, {0}};
  const auto check = [&]<class E>(const E& start) {
    test::Harness harness(start, data);
    const E fitted = harness.updated(start, weights, 2);
    CHECK_THAT(fitted.moments(0, 0).mean, near(2, 1e-8));
    CHECK(fitted.moments(0, 0).variance > 1e-9);
    CHECK(harness.warnings(fitted, weights).at(0).kind == Warning::Kind::collapsed);
  };
  check(Gamma<>(vec({1}), vec({1})));
  check(Lognormal<>(vec({1}), vec({1})));
  check(Gaussian<>(vec({1}), vec({1})));
  check(StudentT<>(vec({1}), vec({1}), vec({5})));
}

TEST_CASE("Student's t is found from afar, and from a law that is all but Gaussian", "[emission]") {
  const Rows data = test::draw_rows(StudentT<>(vec({1e6}), vec({1e-2}), vec({3})), 4000, 1);
  const auto fitted = fit_one_state<StudentT<>>(data);
  CHECK_THAT(fitted.df()[0], near(3, 0.15));
  const StudentT<> gaussian(vec({1e6}), vec({1e-2}), vec({1e8}));
  CHECK_THAT(test::Harness(gaussian, data).updated(gaussian, Rows::Ones(4000, 1)).df()[0],
             near(fitted.df()[0], 1e-6));
  CHECK_THAT(fit_one_state<StudentT<>>(Rows{{1}, {2}, {3}, {4}}).df()[0], near(1e8, 1e-6));
  CHECK_THAT(StudentT<>(vec({0}), vec({1}), vec({1}))[0].log_density(1e200),
             near(-std::log(std::acos(-1)) - 400 * std::log(10), 1e-14));
}

TEST_CASE("the negative binomial finds its size from afar, and tends to the Poisson", "[emission]") {
  const double size = GENERATE(0.05, 3, 500);
  const Rows data = test::draw_rows(NegativeBinomial<>(vec({1e6}), vec({size})), 3000, 1);
  CHECK_THAT(fit_one_state<NegativeBinomial<>>(data).size()[0] / size, near(1, 0.1));
  const auto narrow = fit_one_state<NegativeBinomial<>>(Rows{{4}, {5}, {6}});
  CHECK_THAT(narrow.moments(0, 0).variance, near(5, 1e-7));
}

TEST_CASE("zero probabilities stay zero", "[emission]") {
  const Rows data{{0}, {1}, {1}};
  const auto step = [&]<class E>(const E& start) {
    return test::Harness(start, data).updated(start, Rows::Ones(3, 2));
  };
  CHECK(step(Bernoulli<>(vec({0, 1}))).p() == vec({0, 1}));
  CHECK(step(Poisson<>(vec({0, 1}))).rate() == vec({0, 2.0 / 3}));
  const Categorical<> fitted = step(Categorical<>(Eigen::MatrixXd{{0, 0.5, 0.5}, {0.2, 0.3, 0.5}}));
  CHECK(fitted.probabilities() == Eigen::MatrixXd{{0, 1, 0}, {1.0 / 3, 2.0 / 3, 0}});
  CHECK(fitted.free_parameters() == 3);
  CHECK(fitted.parameters()[4].name == "probabilities[1][1]");
  CHECK(fit_one_state<NegativeBinomial<>>(Rows::Zero(3, 1))[0].log_density(0) == 0);
}

TEST_CASE("structural zeros are not free, and fix the order of the states", "[emission]") {
  CHECK(Poisson<>(vec({3, 0})).free_parameters() == 1);
  CHECK(Bernoulli<>(vec({1, 0.5, 0})).free_parameters() == 1);
  CHECK(NegativeBinomial<>(vec({3, 0}), vec({1, 1})).free_parameters() == 2);
  CHECK(Product(Gaussian<>(vec({0, 1}), vec({1, 1})), Poisson<>(vec({3, 0}))).fixes_state_order());
  CHECK(Categorical<>(Eigen::MatrixXd{{0.5, 0.5}, {0, 1}}).fixes_state_order());
  CHECK_FALSE(Categorical<>::blank(2, vec({0, 2})).fixes_state_order());
  CHECK_FALSE(Gaussian<>(vec({0, 1}), vec({1, 1})).fixes_state_order());
}

TEST_CASE("a value outside the support is an error at its node", "[emission]") {
  const auto one = vec({1});
  CHECK(binding_error(Gamma<>(one, one), Rows{{1}, {0}}) ==
        "0: node 1: the value is 0; a gamma value must be positive");
  CHECK_THAT(binding_error(Lognormal<>(one, one), Rows{{-1}}), says("must be positive"));
  CHECK_THAT(binding_error(Poisson<>(one), Rows{{1.5}}), says("1.5; a count must be a whole number"));
  CHECK_THAT(binding_error(NegativeBinomial<>(one, one), Rows{{test::kInf}}), says("must be finite"));
  CHECK_THAT(binding_error(Bernoulli<>(one), Rows{{2}}), says("must be 0 or 1"));
  CHECK_THAT(binding_error(Categorical<>(Eigen::MatrixXd{{0.5, 0.5}}), Rows{{2}}), says("from 0 to 1"));
  CHECK_THROWS_WITH(Categorical<>::blank(2, vec({0, 2e9})), says("node 1: the value is 2e+09"));
}

TEST_CASE("bad parameters are refused by name", "[emission]") {
  CHECK_THROWS_WITH(Gamma<>(vec({1, 0}), vec({1, 1})), says("shape[1] is 0; it must be positive"));
  CHECK_THROWS_WITH(Gamma<>(vec({1, 2}), vec({1})), says("lengths 2 and 1"));
  CHECK_THROWS_WITH(Poisson<>(vec({test::kNaN})), says("rate[0] is nan"));
  CHECK_THROWS_WITH(Bernoulli<>(vec({1.5})), says("p[0] is 1.5"));
  CHECK_THROWS_WITH(Categorical<2>(Eigen::MatrixXd{{1.0}}), says("its type has N = 2"));
}

}  // namespace
}  // namespace families_test
