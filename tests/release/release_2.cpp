// A program written against the second release, with every name that it added, and with the path of every
// header that holds a public name. It is built with hmtree::compiled and HMTREE_ALL_FORMATS.
// It must keep compiling and passing as it is: never edit it.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <hmtree/analysis.hpp>
#include <hmtree/analysis/check.hpp>
#include <hmtree/analysis/correlation_sampler.hpp>
#include <hmtree/analysis/correlations.hpp>
#include <hmtree/analysis/coupling.hpp>
#include <hmtree/analysis/intervals.hpp>
#include <hmtree/analysis/model_correlations.hpp>
#include <hmtree/analysis/pair_sums.hpp>
#include <hmtree/analysis/percentiles.hpp>
#include <hmtree/analysis/replicates.hpp>
#include <hmtree/analysis/select.hpp>
#include <hmtree/emission/any_emission.hpp>
#include <hmtree/emission/bernoulli.hpp>
#include <hmtree/emission/categorical.hpp>
#include <hmtree/emission/censored.hpp>
#include <hmtree/emission/concepts.hpp>
#include <hmtree/emission/gamma.hpp>
#include <hmtree/emission/gaussian.hpp>
#include <hmtree/emission/known_states.hpp>
#include <hmtree/emission/log_densities.hpp>
#include <hmtree/emission/lognormal.hpp>
#include <hmtree/emission/multivariate_gaussian.hpp>
#include <hmtree/emission/negative_binomial.hpp>
#include <hmtree/emission/observations.hpp>
#include <hmtree/emission/per_state.hpp>
#include <hmtree/emission/poisson.hpp>
#include <hmtree/emission/product.hpp>
#include <hmtree/emission/student_t.hpp>
#include <hmtree/film/film.hpp>
#include <hmtree/film/filmed.hpp>
#include <hmtree/film/simulate_film.hpp>
#include <hmtree/hmtree.hpp>
#include <hmtree/inference/entropy.hpp>
#include <hmtree/inference/impossible_data.hpp>
#include <hmtree/inference/k_best.hpp>
#include <hmtree/inference/likelihood.hpp>
#include <hmtree/inference/options.hpp>
#include <hmtree/inference/posterior.hpp>
#include <hmtree/inference/sample_posterior.hpp>
#include <hmtree/inference/scaled_messages.hpp>
#include <hmtree/inference/simulate.hpp>
#include <hmtree/inference/viterbi.hpp>
#include <hmtree/io.hpp>
#include <hmtree/io/film_columns.hpp>
#include <hmtree/io/lineage_table.hpp>
#include <hmtree/io/model_file.hpp>
#include <hmtree/io/observe_spec.hpp>
#include <hmtree/io/observed.hpp>
#include <hmtree/io/observed_column.hpp>
#include <hmtree/io/output_file.hpp>
#include <hmtree/io/read_lineages.hpp>
#include <hmtree/io/read_options.hpp>
#include <hmtree/io/saved_model.hpp>
#include <hmtree/io/table_forest.hpp>
#include <hmtree/io/write_lineages.hpp>
#include <hmtree/learning/baum_welch.hpp>
#include <hmtree/learning/fit.hpp>
#include <hmtree/learning/free_probabilities.hpp>
#include <hmtree/learning/options.hpp>
#include <hmtree/model/fit_result.hpp>
#include <hmtree/model/model.hpp>
#include <hmtree/model/term.hpp>
#include <hmtree/regression/cell_likelihood.hpp>
#include <hmtree/regression/covariates.hpp>
#include <hmtree/regression/regression.hpp>
#include <hmtree/report.hpp>
#include <hmtree/report/html_report.hpp>
#include <hmtree/report/names.hpp>
#include <hmtree/report/verdict.hpp>
#include <hmtree/simd/instruction_set.hpp>
#include <hmtree/support/by_state.hpp>
#include <hmtree/support/error.hpp>
#include <hmtree/support/limits.hpp>
#include <hmtree/support/parameter.hpp>
#include <hmtree/support/random.hpp>
#include <hmtree/support/warning.hpp>
#include <hmtree/transition/any_transition.hpp>
#include <hmtree/transition/concepts.hpp>
#include <hmtree/transition/family_law.hpp>
#include <hmtree/transition/inheritance.hpp>
#include <hmtree/transition/kind.hpp>
#include <hmtree/transition/transitions.hpp>
#include <hmtree/tree/forest.hpp>
#include <sstream>

namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using Inherited = Regression<Gaussian<>>;

int failures = 0;

void expect(bool holds, int line) {
  if (!holds) std::printf("line %d fails\n", line);
  failures += holds ? 0 : 1;
}

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), __LINE__)

bool near(double a, double b, double tolerance = 1e-9) { return std::abs(a - b) <= tolerance; }

bool refuses(auto work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

AnyTransition uniform(int states) { return AnyTransition::uniform(TransitionKind::independent, states, 2); }

/// log N(x; mean, 1).
double log_normal(double x, double mean) { return -0.9189385332046727 - (x - mean) * (x - mean) / 2; }

/// An exponential law whose log rate takes terms.
struct Wait {
  double rate = 1;

  double log_density(double x) const { return std::log(rate) - rate * x; }
  double sample(Random& random) const { return -std::log(random.uniform()) / rate; }
  Wait shifted(double eta) const { return {rate * std::exp(eta)}; }
};

static_assert(ShiftableDistribution<Wait> && !ShiftableDistribution<int>);
static_assert(Emission<StudentT<2>> && Emission<Filmed<Gamma<2>>> && Emission<Inherited>);
static_assert(Filmed<Gamma<2>>::kStates == 2 && Filmed<Gamma<2>>::kColumns == 3);
static_assert(Inherited::kStates == Eigen::Dynamic && Inherited::kColumns == Eigen::Dynamic);
static_assert(kMaxTerms >= 100 && kMaxReplicates >= 1'000'000 && kMaxDistance >= 64 &&
              kModelFileVersion >= 2);

void small_additions() {
  const std::vector<std::string_view> sets{"sse2", "avx2", "avx512", "neon"};
  EXPECT(std::count(sets.begin(), sets.end(), instruction_set()) == 1);
  const AnyTransition triples = AnyTransition::uniform(TransitionKind::coupled, 2, 3);
  EXPECT(family_size(triples) == 3 && family_size(uniform(2)) == 2 && family_size(uniform(2), 5) == 5);
  EXPECT(refuses([&] { family_size(triples, 4); }));
  EXPECT(!refuses([] { validate(CheckOptions()); }) && !refuses([] { validate(IntervalOptions()); }));
  EXPECT(refuses([] { validate(CheckOptions{.significance = 2}); }));
  EXPECT(refuses([] { validate(IntervalOptions{.confidence = 2}); }));
  EXPECT(Categorical<>(MatrixXd{{1, 0}, {0.5, 0.5}}).fixes_state_order());
  EXPECT(!Gaussian<>({0, 1}, {1, 1}).fixes_state_order() && KnownStates<>(2).fixes_state_order());

  // The root divides in group 0, which keeps the state, and her daughter in group 1, which swaps it.
  const Forest<> treated(std::vector{-1, 0, 1}, std::vector{0, 1, 1});
  const Model<Independent<>, Gaussian<>> model(
      std::vector<Eigen::VectorXd>{Eigen::Vector2d(1, 0), Eigen::Vector2d(0, 1)},
      std::vector{Independent<>(MatrixXd{{1, 0}, {0, 1}}), Independent<>(MatrixXd{{0, 1}, {1, 0}})},
      Gaussian<>({0, 1}, {1, 1}));
  EXPECT(treated.group(1) == 1 && simulate(model, treated).states == std::vector{0, 0, 1});
}

void student_t() {
  const StudentT<2> heavy({0, 3}, {1, 2}, {5, 1});
  EXPECT(heavy.location()[1] == 3 && heavy.scale()[1] == 2 && heavy.df()[0] == 5);
  EXPECT(heavy[1].location == 3 && heavy[1].scale == 2 && heavy[1].df == 1 && heavy.free_parameters() == 6);
  EXPECT(near(heavy.log_density(1, std::array{5.0}), -std::log(4 * std::acos(-1.0))));
  EXPECT(near(heavy.moments(0, 0).variance, 5.0 / 3) && StudentT<>::blank(3, {}).states() == 3);
  const AnyEmission any = to_any_emission(heavy);
  EXPECT(any.part_if<StudentT<>>(0)->df()[0] == 5 && any.part_if<Gaussian<>>(0) == nullptr);
  EXPECT(std::holds_alternative<AnyEmission::Other>(any.parts()[0]));
}

void filmed_emission() {
  Filmed<Gamma<>> life(Gamma<>({2, 1}, {1, 4}), 1);
  EXPECT(life.states() == 2 && life.columns() == 3 && life.growth_rate() == 1 && life[1].scale == 4);
  EXPECT(life.column_kind(1) == ColumnKind::censored && life.column_kind(2) == ColumnKind::unseen_start);
  EXPECT(near(life.log_density(0, std::array{3.0, 0.0, 0.0}), std::log(3.0) - 3));
  EXPECT(near(life.log_density(0, std::array{3.0, 0.0, 1.0}), std::log(7.0 / 3) - 3));
  EXPECT(near(life.log_density(0, std::array{3.0, 1.0, 1.0}), std::log(3.0) - 3));
  EXPECT(near(life.log_survival(0, 3), std::log(4.0) - 3) && life.moments(1, 0).mean == 4);
  EXPECT(life.parameters().size() == 4 && life.free_parameters() == 4 && !life.fixes_state_order());
  Random random(1);
  std::array row{0.0, 1.0, 1.0};
  life.sample(0, random, row);
  life.relabel(std::array{1, 0});
  EXPECT(row[0] > 0 && row[1] + row[2] == 0 && life.uncensored().shape()[1] == 2);
  EXPECT(Filmed<Lognormal<>>::blank(3, 0.5).states() == 3 &&
         Filmed<Gaussian<>>::blank(1, 2).growth_rate() == 2);

  const Forest<> family{-1, 0, 0};
  const std::vector<double> hours{2, 3, 5};
  const FilmedLifetimes seen = filmed_lifetimes(family, hours, std::vector<double>{1, 0, 1});
  const auto& [x, rate] = seen;
  EXPECT(near(rate, 0.1) && growth_rate(family, hours) == seen.growth_rate && seen.observations.cols() == 3);
  EXPECT(x(0, 1) == 0 && x(0, 2) == 1 && x(2, 1) == 1 && x(2, 2) == 0);
}

void films() {
  const FilmOptions options{
      .trees = 100, .duration = 60, .frame_interval = 0.25, .loss_rate = 0.001, .children = 2, .seed = 1};
  EXPECT(!refuses([&] { validate(options); }) && refuses([] { validate(FilmOptions()); }));
  const Film film = simulate_film(blank_model(uniform(1), Filmed(Gamma<>({20}, {1}), 0)), options);
  EXPECT(film.forest.trees() == 100 && std::ssize(film.states) == film.forest.size());
  EXPECT(film.observations(film.forest.roots()[0], 2) == 1 && std::fmod(film.observations(0, 0), 0.25) == 0);
  const double rate = growth_rate(film.forest, film.observations.col(0));
  const auto fitted = fit(blank_model(uniform(1), Filmed<Gamma<>>::blank(1, rate)), film.forest,
                          film.observations, {.restarts = 1});
  EXPECT(near(rate, 0.0353, 0.003) && near(fitted.model.emission().moments(0, 0).mean, 20, 0.6));
}

void terms() {
  const Term term = Term::mother(3).log().squared();
  EXPECT(term.source == Term::Source::mother && term.column == 3 && near(term.apply(std::exp(3.0)), 9));
  EXPECT(term.steps == std::vector{Term::Step::log, Term::Step::square});
  EXPECT(Term::supplied().source == Term::Source::supplied &&
         Term::of_column(1).source == Term::Source::column);
  EXPECT(Term::generation().source == Term::Source::generation);

  Inherited size(Gaussian<>({0, 5}, {1, 1}), {Term::mother(0), Term::supplied(), Term::generation()},
                 MatrixXd{{0.5, 2, 1}, {0.5, 2, 1}}, Gaussian<>({1, 7}, {1, 1}),
                 SlopeOptions{.shared = true, .origins = {0, 10, 0}});
  EXPECT(size.states() == 2 && size.columns() == 4 && size.column_kind(1) == ColumnKind::covariate);
  EXPECT(size.terms().size() == 3 && size.slopes()(1, 1) == 2 && size.free_parameters() == 11);
  EXPECT(size.slope_options().shared && size.slope_options().origins[1] == 10 && !size.fixes_state_order());
  EXPECT(size.parameters()[0].name == "mean[0]" && std::isnan(size.moments(0, 0).mean));
  const Observations x = with_covariates(size, Forest<>{-1, 0}, MatrixXd{{4, 10}, {6, 11}});
  EXPECT(std::isnan(x(0, 1)) && x(1, 1) == 4 && x(1, 2) == 11 && x(1, 3) == 1);
  std::array row{6.0, 4.0, 11.0, 1.0};
  EXPECT(near(size.log_density(0, row), log_normal(6, 5)));
  EXPECT(near(size.log_density(1, std::array<double, 4>{4, NAN, 10, 0}), log_normal(4, 7)));
  EXPECT(size.suited_to(x).fallback() && !size.suited_to(MatrixXd{{6, 4, 11, 1}}).fallback());
  size.relabel(std::array{1, 0});
  EXPECT(size.base().mean()[0] == 5 && size.fallback().value_or(size.base()).mean()[0] == 7);
  Random random(1);
  size.sample(0, random, row);
  EXPECT(near(row[0], 10, 3.5));

  const Regression waits(PerState<Wait>(std::vector{Wait{1}}), {Term::supplied()}, MatrixXd{{std::log(2.0)}});
  EXPECT(
      near(log_likelihood(blank_model(uniform(1), waits), Forest<>{-1}, MatrixXd{{3, 1}}), std::log(2) - 6));
}

void regressions() {
  const Forest<> forest = full_forest<2>(40, 4);
  const auto truth =
      blank_model(uniform(1), Inherited(Gaussian<>({1}, {1}), {Term::supplied()}, MatrixXd{{2}}));
  MatrixXd given = MatrixXd::Zero(forest.size(), 2);
  for (int node = 0; node < forest.size(); ++node) given(node, 1) = forest.tree(node) % 4;
  const MatrixXd x = simulate(truth, forest, 1, given).observations;
  EXPECT(x.col(1) == given.col(1));
  // Relatives share the dose, which gives 5 of the variance of 6.
  const auto alike =
      simulated_correlations(truth, forest, SimulationOptions{.replicates = 20, .given = given});
  EXPECT(near(alike.at(0).correlation, 5.0 / 6, 0.03));

  const auto with = [&](int states) {
    return to_any_emission(
        Inherited::blank(Gaussian<>::blank(states, {}), {Term::supplied()}, true).suited_to(x));
  };
  const auto without = [](int states) { return to_any_emission(Gaussian<>::blank(states, {})); };
  const std::vector<Variant<AnyEmission>> variants{{.emission_for = without, .data = x.col(0)},
                                                   {.emission_for = with, .data = x}};
  const auto chosen = select(variants, forest, SelectOptions{.states = {1}, .folds = 0});
  EXPECT(chosen.candidates.at(static_cast<std::size_t>(chosen.best)).variant == 1);
  EXPECT(near(chosen.fitted.model.emission().part_if<Inherited>(0)->slopes()(0, 0), 2, 0.15));

  given << x.col(0), MatrixXd::Ones(forest.size(), 1);
  const std::vector<Warning> warnings = baum_welch(truth, forest, given).warnings;
  EXPECT(std::any_of(warnings.begin(), warnings.end(),
                     [](const Warning& warning) { return warning.kind == Warning::Kind::collinear; }));
  EXPECT(Warning{Warning::Kind::identical, 1, 0}.message() != Warning{Warning::Kind::empty, 1, 0}.message());
}

void reading() {
  const LineageTable named = parse_lineages("id,x\nA,1\nAl,2\nAr,3\n", "named.csv", {.descent_ids = true});
  EXPECT(named.size() == 3 && named.parents()[2] == 0);
  const std::string orphan = "id,parent\na,gone\nb,a\n";
  EXPECT(parse_lineages(orphan, "orphan.csv", {.outside_parents = true}).parents()[0] == -1);
  EXPECT(refuses([&] { parse_lineages(orphan, "orphan.csv"); }));
  const std::string frames = "cell,mother,t,x\na,,0,1\na,,1,5\nb,a,2,6\nb,a,3,4\n";
  const ReadOptions joined{
      .frames_column = "t", .join_lone_children = true, .summaries = {"x:max"}, .sheet = ""};
  const LineageTable one = parse_lineages(frames, "frames.csv", joined);
  EXPECT(one.size() == 1 && one.numbers("x")[0] == 4 && one.numbers("x_max")[0] == 6);
  EXPECT(parse_lineages(frames, "frames.csv", {.frames_column = "t"}).size() == 2);

  std::ostringstream nhx;
  write_nhx(nhx, named);
  EXPECT(nhx.str() == "(Al[&&NHX:x=2],Ar[&&NHX:x=3])A[&&NHX:x=1];\n");
  EXPECT(csv_field("a,b") == "\"a,b\"" && csv_field("=A1") == "'=A1");
  EXPECT(destination_of("release_2.csv").filename() == "release_2.csv");
  EXPECT(refuses([] { destination_of("no such folder/release_2.csv"); }));
}

void saved_models() {
  Frozen frozen;
  EXPECT(freeze_part(frozen, "emissions") && frozen.emission && !frozen.initial && !freeze_part(frozen, "x"));
  EXPECT(family_names().find("student_t") != std::string::npos);

  const LineageTable table =
      parse_lineages("id,parent,life,cut,x\na,,3,1,4\nb,a,3,0,2\nc,a,4,1,3\n", "film.csv");
  const Forest<> forest = to_forest(table);
  std::vector observed{parse_observe("life:gamma:cut")};
  EXPECT(has_unseen_births(observed, table) && near(growth_rate(observed, table), 0.1));
  const auto score = [&](const SavedModel& saved) {
    return log_likelihood(saved.model, forest, read_observations(saved.observed, table));
  };
  SavedModel film = to_saved_model(blank_model(uniform(1), Censored<Gamma<>>({2}, {1})), {"life", "cut"});
  EXPECT(near(score(film), std::log(4.0 * 3 * 5) - 10));
  observed[0].unseen_birth = UnseenBirth{.growth_rate = 1, .unseen = "", .ended = "", .ignored = false};
  set_unseen_births(film, observed);
  EXPECT(film.observed[0].unseen_birth == observed[0].unseen_birth);
  EXPECT(near(score(film), std::log(7.0 / 3 * 3 * 5) - 10));
  observed[0].unseen_birth = UnseenBirth{.growth_rate = 1, .ignored = true};
  set_unseen_births(film, observed);
  EXPECT(near(score(film), std::log(3.0 * 5) - 7));

  SavedModel sizes = parse_model(R"json({"format": "hmtree-model", "version": 2, "initial": [1],
      "transition": {"kind": "independent", "matrix": [[1]]},
      "emissions": [{"column": "x", "family": "gaussian", "mean": [1], "sd": [1], "covariates": ["mother(x)"],
                     "slopes": [[0.5]], "shared_slopes": true, "origins": [2]}]})json",
                                 "sizes.json");
  EXPECT(sizes.observed[0].covariates == std::vector<std::string>{"mother(x)"} &&
         sizes.observed[0].shared_slopes);
  EXPECT(refuses([&] { score(sizes); }));
  add_fallbacks(sizes, read_observations(sizes.observed, table));
  std::ostringstream json;
  write_model(json, sizes);
  EXPECT(near(score(parse_model(json.str(), "again.json")),
              log_normal(4, 1) + log_normal(2, 2) + log_normal(3, 2)));
}

}  // namespace

int main() {
  small_additions();
  student_t();
  filmed_emission();
  films();
  terms();
  regressions();
  reading();
  saved_models();
  return failures == 0 ? 0 : 1;
}
