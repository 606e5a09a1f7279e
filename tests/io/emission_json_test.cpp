#include "hmtree/study/file/emission.hpp"

#include "support/catch.hpp"

namespace emission_json_test {
namespace {

using namespace hmtree;
using detail::Json;
using test::says;

ObservedEmission read_emissions(const std::string& text) {
  return detail::emissions_from_json(detail::JsonField(Json::parse(text), "emissions"), 2);
}

TEST_CASE("every family is read and written without changing a bit", "[emission_json]") {
  const std::string text = R"([
    {"column": "a", "family": "gaussian", "mean": [0.30000000000000004, -1e-300], "sd": [1.0, 5e-324]},
    {"column": "b", "family": "lognormal", "censored": "cut", "meanlog": [0.1, 2.0], "sdlog": [1.0, 2.0]},
    {"column": "c", "family": "gamma", "censored": "cut", "shape": [1e8, 0.7], "scale": [0.1, 3.0]},
    {"column": "d", "family": "poisson", "rate": [0.0, 3.3]},
    {"column": "e", "family": "negative_binomial", "mean": [1.5, 2.5], "size": [0.1, 9.0]},
    {"column": "f", "family": "bernoulli", "p": [0.0, 1.0]},
    {"column": "g", "family": "categorical", "labels": ["u", "v"], "probabilities": [[0.1, 0.9], [1.0, 0.0]]},
    {"columns": ["h", "i"], "family": "multivariate_gaussian", "mean": [[0.1, 0.2], [0.3, 0.4]],
     "covariance": [[[1.1, 0.3], [0.3, 2.1]], [[1.0, 0.0], [0.0, 1.0]]]},
    {"columns": ["j"], "family": "multivariate_gaussian", "diagonal": true, "mean": [[0.1], [0.3]],
     "covariance": [[[1.1]], [[0.7]]]},
    {"column": "k", "family": "known_state"}])";
  const auto [emission, observed] = read_emissions(text);
  CHECK(emission.columns() == 13);
  CHECK(std::get<Censored<Gamma<>>>(emission.parts()[2]).shape() == Eigen::Vector2d(1e8, 0.7));
  CHECK(detail::emissions_to_json(emission, observed).dump() == Json::parse(text).dump());
}

TEST_CASE("a typed emission can be saved", "[emission_json]") {
  const Product typed(Censored<Gamma<2>>({2, 3}, {4, 5}),
                      Product(Bernoulli<2>({0.25, 0.5}), KnownStates<2>()));
  auto [emission, observed] = name_columns(typed, {"life", "cut", "fate", "known"});
  CHECK(detail::emissions_to_json(emission, observed) == Json::parse(R"([
    {"column": "life", "family": "gamma", "censored": "cut", "shape": [2, 3], "scale": [4, 5]},
    {"column": "fate", "family": "bernoulli", "p": [0.25, 0.5]},
    {"column": "known", "family": "known_state"}])"));
  CHECK_THROWS_WITH(name_columns(typed, {"life"}), says("1 names for an emission that reads 4"));
  observed[0].censored.clear();
  CHECK_THROWS_WITH(detail::emissions_to_json(emission, observed), says("does not fit"));
}

TEST_CASE("a bad entry is refused by path, value and rule", "[emission_json]") {
  const std::string gaussian = R"("column": "x", "family": "gaussian", "mean": [0, 1], )";
  const std::string categorical = R"("column": "x", "family": "categorical", )";
  const std::string multivariate = R"("columns": ["x", "y"], "family": "multivariate_gaussian", )"
                                   R"("mean": [[0, 0], [0, 0]], "covariance": [[[1, 0], [0, 1]], )";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {gaussian + R"("sd": [1, -2])", "emissions[0].sd[1] is -2; it must be positive"},
      {gaussian + R"("sd": [1, "2"])", "emissions[0].sd[1] is \"2\"; it must be a finite number"},
      {gaussian + R"("sd": [1])", "emissions[0].sd is an array of 1 entry; it must have 2 entries"},
      {gaussian + R"("sd": [1, 1], "censord": "cut")", "emissions[0].censord is not a known field"},
      {gaussian + R"("sd": [1, 1], "censored": "")", "emissions[0].censored is \"\""},
      {gaussian + R"("censored": "cut")", "emissions[0].sd is missing"},
      {R"("column": "x", "family": "weibull")",
       "emissions[0].family is \"weibull\"; it must be one of gaussian"},
      {R"("column": "x", "family": "poisson", "rate": [1, -1])",
       "emissions[0].rate[1] is -1; it must be 0 or more"},
      {R"("column": "x", "family": "poisson", "censored": "cut")", "emissions[0]: the family poisson cannot"},
      {categorical + R"("probabilities": [[1, 0], [0.5, 0.4]])", "emissions[0].probabilities[1] sums to 0.9"},
      {categorical + R"("probabilities": [[1, 0], [1]])",
       "emissions[0].probabilities[1] is an array of 1 entry"},
      {categorical + R"("probabilities": [[1], [1]], "labels": ["a", "b"])",
       "emissions[0].labels is an array of 2"},
      {categorical + R"("labels": ["a", "a"])", "label \"a\" is listed twice"},
      {multivariate + "[[1, 2], [2, 1]]]", "emissions[0].covariance[1] is singular or indefinite"},
      {multivariate + "[[1, 0.5], [0, 1]]]",
       "emissions[0].covariance[1][0][1] is 0.5; a covariance must be symm"},
      {multivariate + R"([[1, 0.5], [0.5, 1]]], "diagonal": true)", "it must be 0 in a diagonal covariance"}};
  for (const auto& bad : cases) CHECK_THROWS_WITH(read_emissions("[{" + bad.first + "}]"), says(bad.second));
  CHECK_THROWS_WITH(read_emissions("[]"), says("at least one entry"));
  CHECK_THROWS_WITH(read_emissions("[3]"), says("emissions[0] is 3; it must be an object"));
}

}  // namespace
}  // namespace emission_json_test
