#include <hmtree/io.hpp>
#include <sstream>

#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

const std::string kFixtures = HMTREE_FIXTURES_DIR;

std::string model_text(const hmtree::SavedModel& saved) {
  std::ostringstream out;
  hmtree::write_model(out, saved);
  return out.str();
}

/// Reads the coupled fixture with one piece of its text replaced.
hmtree::SavedModel read_edited_model(const std::string& from, const std::string& to) {
  std::string text = hmtree::detail::read_text(kFixtures + "/models/v1_coupled.json");
  return hmtree::parse_model(text.replace(text.find(from), from.size(), to), "m.json");
}

}  // namespace

// Released files must load for good: add fixtures, but never edit these.
TEST_CASE("released model files load whole") {
  // The scores come from enumerating labellings with SciPy's densities.
  const auto [name, score] = GENERATE(Catch::Generators::table<std::string, double>({
      {"v1_bernoulli", -2.84206742600984},
      {"v1_categorical", -2.93062622599001},
      {"v1_censored", -13.7343940249816},
      {"v1_coupled", -5.35421764673535},
      {"v1_diagonal_gaussian", -8.9771174152368},
      {"v1_gamma", -5.70664318016787},
      {"v1_gaussian", -5.11083072833348},
      {"v1_groups", -5.30721321919057},
      {"v1_independent", -5.11083072833348},
      {"v1_known_state", -5.15033918285049},
      {"v1_lognormal", -4.84780410556577},
      {"v1_mixture", -5.24826223881794},
      {"v1_multivariate_gaussian", -8.76240437082559},
      {"v1_negative_binomial", -8.52984241551314},
      {"v1_per_arity", -5.29670115308965},
      {"v1_poisson", -8.32121904358528},
      {"v1_symmetric", -5.30721321919057},
      {"v2_covariates", -5.08486900747047},
      {"v2_unseen_birth", -6.45692303234614},
      {"v2_student_t", -5.35654428248879},
  }));
  CAPTURE(name);
  const std::string text = hmtree::detail::read_text(kFixtures + "/models/" + name + ".json");
  const hmtree::SavedModel saved = hmtree::parse_model(text, name);
  const hmtree::LineageTable cells = hmtree::read_lineages(kFixtures + "/cells.csv");
  CHECK_THAT(hmtree::log_likelihood(saved.model, hmtree::to_forest(cells, saved.groups),
                                    hmtree::read_observations(saved.observed, cells)),
             test::near(score, 1e-13));
  CHECK(nlohmann::json::parse(model_text(saved)) == nlohmann::json::parse(text));
}

TEST_CASE("saving and loading changes no bit") {
  using test::Kind;
  const Kind kind =
      GENERATE(Kind::coupled, Kind::symmetric, Kind::independent, Kind::per_arity, Kind::mixture);
  hmtree::Random random(1);
  const test::Model model = test::random_model(kind, GENERATE(1, 3), 3, 0.2, random);
  const hmtree::SavedModel loaded =
      hmtree::parse_model(model_text(hmtree::to_saved_model(model, {"x"})), "m.json");
  CHECK(loaded.model.initial() == model.initial());
  CHECK(loaded.model.transition().kind() == kind);
  CHECK(loaded.model.transition().law().max_children() == model.transition().law().max_children());
  CHECK(loaded.model.transition().law().tables == model.transition().law().tables);
  CHECK(std::get<hmtree::Gaussian<>>(loaded.model.emission().parts()[0]).sd() == model.emission().sd());
}

TEST_CASE("a fit's record may have empty lists") {
  const auto saved = read_edited_model("\"initial\"", R"("fit": {"freeze": [], "history": []}, "initial")");
  CHECK(saved.fit.value_or(hmtree::FitRecord{.history = {1}}).history.empty());
}

TEST_CASE("a bad model file is an error that names the file, the field and the rule") {
  using test::says;
  CHECK_THROWS_WITH(read_edited_model("\"version\": 1", "\"version\": 4"),
                    says("m.json: version is 4; this hmtree reads up to version 3"));
  CHECK_THROWS_WITH(read_edited_model("hmtree-model", "other"), says("format is \"other\""));
  CHECK_THROWS_WITH(read_edited_model("0.25", "0.15"), says("m.json: tensor[0] sums to 0.9"));
  CHECK_THROWS_WITH(read_edited_model("[0.3, 0.4]", "[0.7]"),
                    says("transition.tensor[1][1] is an array of 1 entry"));
  CHECK_THROWS_WITH(read_edited_model("coupled", "symmetric"), says("children's order"));
  CHECK_THROWS_WITH(read_edited_model("coupled", "linked"), says("unknown transition kind"));
  CHECK_THROWS_WITH(read_edited_model("\"initial\"", "\"version\": 1, \"initial\""), says("occurs twice"));
  CHECK_THROWS_WITH(read_edited_model("[0.6, 0.4]", std::string(100000, '[')),
                    says("nested more than 100 deep"));
  CHECK_THROWS_WITH(read_edited_model("]\n}", ""), says("not valid JSON"));
}

TEST_CASE("a cell is in the group that it names, or else in its mother's") {
  const auto forest_of = [](const std::string& rows) {
    return hmtree::to_forest(hmtree::parse_lineages("id,parent,dose\n" + rows, "t.csv"),
                             {"dose", {"low", "high"}});
  };
  CHECK(forest_of("b,a,\na,,high\n").group(0) == 1);
  CHECK_THROWS_WITH(forest_of("a,,mid\n"),
                    test::says("t.csv:2: cell \"a\": its group in column \"dose\" is \"mid\""));
  CHECK(forest_of("a,,low\nb,a,high\nc,b,\n").group(2) == 1);
  CHECK_THROWS_WITH(forest_of("a,,low\nb,a,mid\n"), test::says("cell \"b\": its group"));
}
