#include "hmtree/io/observed.hpp"

#include "hmtree/io/observe_spec.hpp"
#include "support/catch.hpp"

namespace observed_test {
namespace {

using namespace hmtree;
using test::says;
using Names = std::vector<std::string>;

/// Unrelated cells with one column of text, "x".
LineageTable cells_with(const Names& texts) {
  LineageTable table(std::vector<int>(texts.size(), -1));
  table.add_column("x", texts);
  return table;
}

TEST_CASE("a spec names a column, a family and a column of flags", "[observed]") {
  CHECK(parse_observe("size") == ObservedColumn{"gaussian", {"size"}});
  CHECK(parse_observe("life : Gamma : cut") == ObservedColumn{"gamma", {"life"}, "cut"});
  CHECK(parse_observe("n:negative-binomial") == ObservedColumn{"negative_binomial", {"n"}});
  CHECK(parse_observe("a, b:multivariate_gaussian") == ObservedColumn{"multivariate_gaussian", {"a", "b"}});
  CHECK(parse_observe("a,b:diagonal_gaussian") ==
        ObservedColumn{"multivariate_gaussian", {"a", "b"}, "", {}, true});
  CHECK(parse_observe("gamma") == ObservedColumn{"gaussian", {"gamma"}});
  CHECK(parse_observe("area, um2") == ObservedColumn{"gaussian", {"area, um2"}});
  CHECK(parse_observe("ch:1:gamma:ch:cut") == ObservedColumn{"gamma", {"ch:1"}, "ch:cut"});
  CHECK(parse_observe("x:poisson:gamma") == ObservedColumn{"gamma", {"x:poisson"}});
}

TEST_CASE("a bad spec is refused with its cause", "[observed]") {
  CHECK_THROWS_WITH(parse_observe("x:gama"), says("\"gama\" is not a family") && says("negative_binomial"));
  CHECK_THROWS_WITH(parse_observe("x:poisson:cut"), says("poisson cannot be censored"));
  CHECK_THROWS_WITH(parse_observe(""), says("needs a name"));
  CHECK_THROWS_WITH(parse_observe("x:gamma:"), says("must follow"));
  CHECK_THROWS_WITH(parse_observe("x:gamma:x"), says("its own censoring"));
  CHECK_THROWS_WITH(parse_observe("a,a:multivariate_gaussian"), says("\"a\" is named twice"));
  CHECK_THROWS_WITH(parse_observe("x:gamma:poisson"), says("more than one family"));
}

TEST_CASE("every family gets its own type of part", "[observed]") {
  LineageTable table = cells_with({"1", "0"});
  table.add_column("cut", Names{"yes", "no"});
  const auto part = [&](const char* spec) {
    return blank_emission({parse_observe(spec)}, table, 2).emission.parts()[0];
  };
  CHECK(std::holds_alternative<Gaussian<>>(part("x")));
  CHECK(std::holds_alternative<Lognormal<>>(part("x:lognormal")));
  CHECK(std::holds_alternative<Gamma<>>(part("x:gamma")));
  CHECK(std::holds_alternative<Censored<Gaussian<>>>(part("x:gaussian:cut")));
  CHECK(std::holds_alternative<Censored<Lognormal<>>>(part("x:lognormal:cut")));
  CHECK(std::holds_alternative<Censored<Gamma<>>>(part("x:gamma:cut")));
  CHECK(std::holds_alternative<Poisson<>>(part("x:poisson")));
  CHECK(std::holds_alternative<NegativeBinomial<>>(part("x:negative_binomial")));
  CHECK(std::holds_alternative<Bernoulli<>>(part("cut:bernoulli")));
  CHECK(std::holds_alternative<Categorical<>>(part("x:categorical")));
  CHECK(std::holds_alternative<MultivariateGaussian<>>(part("x:multivariate_gaussian")));
  CHECK(std::holds_alternative<MultivariateGaussian<Eigen::Dynamic, Covariance::diagonal>>(
      part("x:diagonal_gaussian")));
  CHECK(std::holds_alternative<KnownStates<>>(part("x:known_state")));
}

TEST_CASE("categorical labels are discovered", "[observed]") {
  const auto blank = [](const Names& texts) {
    return blank_emission({parse_observe("x:categorical")}, cells_with(texts), 2);
  };
  const auto observed = blank({"skin", "", "gut", "skin"}).observed;
  CHECK(observed[0].labels == Names{"gut", "skin"});
  const Observations data = read_observations(observed, cells_with({"skin", "", "gut"}));
  CHECK((data(0) == 1 && std::isnan(data(1)) && data(2) == 0));
  CHECK_THROWS_WITH(read_observations(observed, cells_with({"gut", "nerve"})),
                    says("cell \"2\": \"nerve\" in column \"x\"") && says("\"gut\", \"skin\""));

  CHECK(blank({"3", "0"}).observed[0].labels.empty());
  CHECK(std::get<Categorical<>>(blank({"3", "0"}).emission.parts()[0]).symbols() == 4);
  CHECK(blank({"1", "2000000000"}).observed[0].labels == Names{"1", "2000000000"});

  Names many;
  for (int i = 0; i <= kMaxSymbols; ++i) many.push_back("id" + std::to_string(i));
  CHECK_THROWS_WITH(blank(many), says("10001 different values"));
}

TEST_CASE("a fit needs each column once, with a value", "[observed]") {
  CHECK_THROWS_WITH(blank_emission({parse_observe("x")}, cells_with({"", ""}), 2),
                    says("\"x\" has no values"));
  CHECK_THROWS_WITH(blank_emission({parse_observe("y:known_state")}, cells_with({"1"}), 2),
                    says("no column \"y\""));
  CHECK_THROWS_WITH(blank_emission({parse_observe("x"), parse_observe("x:gamma")}, cells_with({"1"}), 2),
                    says("twice"));
  CHECK_THROWS_WITH(blank_emission({parse_observe("x"), parse_observe("X")}, cells_with({"1"}), 2),
                    says("twice"));
}

TEST_CASE("known states are numbers or sets", "[observed]") {
  const Observations data = read_observations(
      {parse_observe("x:known_state"), parse_observe("absent:known_state")}, cells_with({"1", "0 | 2", ""}));
  CHECK((data(0) == 1 && data(1) == one_of({0, 2}) && std::isnan(data(2)) && std::isnan(data(0, 1))));
  const char* bad = GENERATE("-1", "1.5", "0|", "a", "0|53");
  CHECK_THROWS_WITH(read_observations({parse_observe("x:known_state")}, cells_with({bad})),
                    says("is not a state"));
}

TEST_CASE("observations go into a table and come back", "[observed]") {
  const std::vector<ObservedColumn> observed = {parse_observe("g1:gamma:cut"),
                                                parse_observe("g2:gamma:cut"),
                                                {"categorical", {"type"}, "", {"gut", "skin"}},
                                                parse_observe("known:known_state")};
  CHECK(column_names(observed) == Names{"g1", "cut", "g2", "cut", "type", "known"});
  const Eigen::MatrixXd data{{0.1, 1, 2.5, 1, 1, one_of({0, 2})}, {3, 0, 4, 0, 0, 1}};
  LineageTable table({-1, 0});
  add_observations(table, observed, data);
  CHECK(table.labels("type") == Names{"skin", "gut"});
  CHECK(table.labels("known") == Names{"0|2", "1"});
  const Observations back = read_observations(observed, table);
  for (int k = 0; k < data.size(); ++k) CHECK(back(k % 2, k / 2) == data(k));
}

}  // namespace
}  // namespace observed_test
