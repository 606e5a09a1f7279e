// A program written against the first release, with every name of its API reference and emissions page.
// It must keep compiling and passing as it is: never edit it. Its MPI call is in release_1_mpi.cpp.
#include <cmath>
#include <cstdio>
#include <hmtree/analysis.hpp>
#include <hmtree/emission/any_emission.hpp>
#include <hmtree/hmtree.hpp>
#include <hmtree/io.hpp>
#include <hmtree/io/read_lineages.hpp>
#include <hmtree/report.hpp>
#include <hmtree/support/by_state.hpp>
#include <hmtree/support/error.hpp>
#include <hmtree/support/limits.hpp>
#include <hmtree/support/parameter.hpp>
#include <hmtree/support/random.hpp>
#include <hmtree/support/warning.hpp>
#include <sstream>

namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using Cells = Model<AnyTransition, Gaussian<>>;

int failures = 0;

void expect(bool holds, int line) {
  if (!holds) std::printf("line %d fails\n", line);
  failures += holds ? 0 : 1;
}

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), __LINE__)

bool near(double a, double b, double tolerance = 1e-9) { return std::abs(a - b) <= tolerance; }

template <class Thrown>
bool throws(auto work, auto accept) {
  try {
    work();
  } catch (const Thrown& error) {
    return accept(error);
  }
  return false;
}

MatrixXd tensor() { return MatrixXd{{0.8, 0.05, 0.05, 0.1}, {0.1, 0.05, 0.05, 0.8}}; }
MatrixXd matrix() { return MatrixXd{{0.9, 0.1}, {0.3, 0.7}}; }
Cells truth() { return {{0.6, 0.4}, Symmetric<2, 2>(tensor()), {{10, 14}, {1, 1}}}; }

struct Exponential {
  static constexpr ColumnKind kColumnKind = ColumnKind::continuous;
  double rate = 1;

  double log_density(double x) const { return std::log(rate) - rate * x; }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) { rate = sums[0] / sums[1]; }
  double sample(Random& random) const { return -std::log(random.uniform()) / rate; }
  Moments moments() const { return {1 / rate, 1 / rate / rate}; }
  const char* broken_rule(double x) const { return x < 0 ? "a wait is not negative" : nullptr; }
  static void parameters(auto& self, auto visit) { visit("rate", self.rate, Range::positive); }
};

struct TwoColumns {
  static constexpr int kStates = 2;
  static constexpr int kColumns = 2;
  int states() const { return 2; }
  int columns() const { return kColumns; }
  ColumnKind column_kind(int /*column*/) const { return ColumnKind::continuous; }
  double log_density(int /*state*/, std::span<const double> row) const { return row[0] - row[1]; }
  void sample(int state, Random& /*random*/, std::span<double> row) const { row[0] = row[1] = state; }
};

struct OwnTransition {
  static constexpr int kStates = 2;
  static constexpr int kArity = 2;
  FamilyLaw tables{FamilyLaw::Form::tensors, 2, {tensor()}};
  const FamilyLaw& law() const { return tables; }
  void update(const FamilyLaw& /*counts*/) {}
};

/// A visitor that names each family.
struct FamilyNumber {
  int operator()(const Gaussian<>& /*part*/) const { return 0; }
  int operator()(const Lognormal<>& /*part*/) const { return 1; }
  int operator()(const Gamma<>& /*part*/) const { return 2; }
  int operator()(const Censored<Gaussian<>>& /*part*/) const { return 3; }
  int operator()(const Censored<Lognormal<>>& /*part*/) const { return 4; }
  int operator()(const Censored<Gamma<>>& /*part*/) const { return 5; }
  int operator()(const Poisson<>& /*part*/) const { return 6; }
  int operator()(const NegativeBinomial<>& /*part*/) const { return 7; }
  int operator()(const Bernoulli<>& /*part*/) const { return 8; }
  int operator()(const Categorical<>& /*part*/) const { return 9; }
  int operator()(const MultivariateGaussian<>& /*part*/) const { return 10; }
  int operator()(const MultivariateGaussian<Eigen::Dynamic, Covariance::diagonal>& /*part*/) const {
    return 11;
  }
  int operator()(const KnownStates<>& /*part*/) const { return 12; }
};

static_assert(Distribution<Exponential> && FittableDistribution<Exponential> &&
              SampleableDistribution<Exponential> && Emission<TwoColumns> && Emission<AnyEmission>);
static_assert(Transition<OwnTransition> && FittableTransition<OwnTransition>);
static_assert(std::is_same_v<Cells::TransitionType, AnyTransition> &&
              std::is_same_v<Cells::EmissionType, Gaussian<>> && Cells::kStates == Eigen::Dynamic);
static_assert(kMaxStates >= 512 && kMaxTensorEntries >= 1 << 22 && kMaxSymbols >= 10000 &&
              kMaxComponents >= 1000 && kModelFileVersion >= 1 && kDefaultMaxDistance == 3);

void forests_and_observations() {
  const std::vector<int> groups{0, 0, 0, 1};
  const Forest<2> forest(std::vector{-1, 0, 0, -1}, groups);
  EXPECT(forest.size() == 4 && forest.trees() == 2 && forest.groups() == 2 && forest.max_children() == 2);
  EXPECT(forest.parent(2) == 0 && forest.children(0)[1] == 2 && forest.tree(3) == 1 && forest.group(3) == 1);
  EXPECT(forest.parents()[1] == 0 && forest.roots()[1] == 3 && forest.top_down()[0] == 0);
  const std::vector<double> a{1, 2};
  Observations x = columns(a, Eigen::Vector2d(3, 4));
  x.append(x.middle_cols(0, 1));
  EXPECT(x.rows() == 2 && x.cols() == 3 && x(1, 1) == 4 && x(1, 2) == 2);
}

void models_and_transitions() {
  const Cells model = truth();
  EXPECT(model.states() == 2 && model.groups() == 1 && model.initials().size() == model.transitions().size());
  EXPECT(model.relabelled(std::array{1, 0}).initial(0)[0] == 0.4 && model.transition(0).states() == 2);
  const Parameter last = model.parameters().back();
  EXPECT(last.name == "sd[1]" && last.value == 1 && last.column == 0 && ByState{1, 2}.values[1] == 2);
  EXPECT(Coupled<2, 2>(tensor()).tensor()(0, 0) == 0.8 && Symmetric<>(tensor()).free_parameters() == 4);
  EXPECT(Independent<2, 2>(matrix()).matrix()(1, 0) == 0.3);
  EXPECT(PerArity<2, 2>({matrix(), tensor()}).tensors().size() == 2);
  const Mixture<2, 2> mixture(matrix(), {matrix(), matrix()});
  EXPECT(mixture.weights()(0, 0) == 0.9 && mixture.matrices().size() == 2);
  AnyTransition any = AnyTransition::uniform(parse_transition_kind("coupled"), 2, 2);
  any.update(model.transition().law());
  any.relabel(std::array{1, 0});
  EXPECT(any.kind() == TransitionKind::coupled && to_string(any.kind()) == "coupled");
  EXPECT(any.parameters().size() == 8 && near(any.law().tensor(2)(0, 0), 0.8));
  EXPECT(near(child_transition_matrix(any, 0)(0, 0), 0.85) && near(stationary_law(any)[0], 0.5));
  EXPECT(near(sister_information(Independent<>(matrix()))[0], 0));
}

template <class E>
void use_members(E emission, int free) {
  Random random(1);
  std::vector<double> row(static_cast<std::size_t>(emission.columns()));
  emission.sample(1, random, row);
  const double before = emission.log_density(1, row);
  const Moments moments = emission.moments(1, 0);
  emission.relabel(std::array{1, 0});
  EXPECT(emission.states() == 2 && emission.log_density(0, row) == before);
  EXPECT(emission.moments(0, 0).mean == moments.mean && moments.variance > 0);
  EXPECT(emission.free_parameters() == free && std::ssize(emission.parameters()) >= free);
  EXPECT(emission.column_kind(0) != ColumnKind::censored);
}

void emissions() {
  const Gaussian<2> gaussian({0, 3}, {1, 2});
  const Lognormal<2> lognormal({0, 3}, {1, 2});
  const Censored<Gamma<2>> gamma({1, 3}, {2, 4});
  const NegativeBinomial<2> counts({2, 3}, {4, 5});
  const Categorical<2> symbols(matrix());
  const MultivariateGaussian<2, Covariance::diagonal> joint(
      matrix(), {MatrixXd::Identity(2, 2), MatrixXd::Identity(2, 2)});
  const Product product(gaussian, Censored(lognormal), gamma, Poisson<2>({1, 2}), counts,
                        Bernoulli<2>({0.2, 0.7}), symbols, joint);
  use_members(product, 30);
  use_members(to_any_emission(product), 30);
  use_members(PerState<Exponential, 2>({{1}, {2}}), 2);
  EXPECT(gaussian.mean()[1] == 3 && gaussian.sd()[1] == 2 && gaussian[1].mean == 3);
  EXPECT(lognormal.meanlog()[1] == 3 && lognormal.sdlog()[1] == 2 && gamma[1].shape == 3);
  EXPECT(gamma.shape()[1] == 3 && gamma.scale()[1] == 4 && near(gamma.log_survival(0, 6), -3));
  EXPECT(product.part<3>().rate()[1] == 2 && product.part<5>().p()[1] == 0.7);
  EXPECT(counts.mean()[1] == 3 && counts.size()[1] == 5 && symbols.probabilities()(1, 1) == 0.7);
  EXPECT(joint.mean()(1, 0) == 0.3 && joint.covariance()[1](1, 1) == 1 && joint[1].mean[0] == 0.3);
  EXPECT(MultivariateGaussian<>::blank(3, matrix()).columns() == 2);
  EXPECT(KnownStates<3>().log_density(1, std::array{one_of({0, 2})}) == -HUGE_VAL);

  std::vector<AnyEmission::Part> parts = to_any_emission(product).parts();
  parts.emplace_back(KnownStates<>(2));
  const AnyEmission any(parts);
  const auto& third = std::get<Censored<Gamma<>>>(any.parts()[2]);
  EXPECT(third.uncensored().shape()[1] == 3 && std::holds_alternative<Gaussian<>>(any.parts()[0]));
  for (const AnyEmission::Part& part : any.parts()) {
    EXPECT(std::visit(FamilyNumber(), part) == static_cast<int>(part.index()));
    EXPECT(std::visit([](const auto& own) { return own.states(); }, part) == 2);
  }

  const Forest<> pair{-1, 0};
  const MatrixXd rows{{1, 3}, {2, 7}};
  const AnyTransition uniform = AnyTransition::uniform(TransitionKind::independent, 2, 2);
  EXPECT(near(log_likelihood(blank_model(uniform, TwoColumns()), pair, rows), -7));
  EXPECT(near(log_likelihood(blank_model(uniform, LogDensities<2>()), pair, MatrixXd::Ones(2, 2)), 2));
  EXPECT(simulate(blank_model(uniform, TwoColumns()), pair).observations.cols() == 2);
  const auto waits = blank_model(AnyTransition::uniform(TransitionKind::independent, 1, 2),
                                 PerState<Exponential>::blank(1, rows));
  EXPECT(near(baum_welch(waits, pair, rows.col(1)).model.emission()[0].rate, 0.2));
}

void inference(const Forest<>& forest, const Simulation& data) {
  const Cells model = truth();
  const MatrixXd& x = data.observations;
  const double score = log_likelihood(model, forest, x, InferenceOptions{.threads = 1});
  EXPECT(near(score, -519.4357896, 1e-6) && tree_log_likelihoods(model, forest, x).size() == 20);
  const Labelling best = viterbi(model, forest, x);
  EXPECT(best.log_probability < score && k_best(model, forest, x, 2)[0].states == best.states);
  const MatrixXd gamma = posterior(model, forest, x);
  EXPECT(most_probable_states(gamma)[0] == data.states[0] && entropy(model, forest, x) > 0);
  EXPECT(sample_posterior(model, forest, x, 3, 1).size() == 3);
  const ScaledMessages messages = scaled_messages(model, forest, x);
  EXPECT(near(messages.alpha(1, 0) * messages.beta(1, 0), gamma(1, 0)));
  EXPECT(family_posterior(model, forest, x, 0).cols() == 4 &&
         near(prior_marginals(model, forest)(0, 0), 0.6));
}

void learning(const Forest<>& forest, const MatrixXd& x) {
  int calls = 0;
  const auto count = [&](const FitProgress& now) {
    calls += now.iteration > 0 && now.restart < now.restarts && now.log_likelihood < 0 ? 1 : 0;
    return true;
  };
  const FitOptions options{.max_iterations = 500,
                           .tolerance = 1e-8,
                           .seed = 1,
                           .threads = 1,
                           .restarts = 4,
                           .states = 2,
                           .freeze = Frozen{.initial = false, .transition = false, .emission = false},
                           .pseudocount = 0,
                           .accelerate = true,
                           .drop_restarts = true,
                           .callback = count};
  const auto typed = fit<Model<Symmetric<>, Gaussian<>>>(forest, x, options);
  const FitResult<Cells> fitted = fit(truth(), forest, x, options);
  EXPECT(near(typed.log_likelihood, -517.822723, 1e-4) &&
         near(fitted.log_likelihood, typed.log_likelihood, 1e-4));
  EXPECT(fitted.stop == Stop::converged && std::ssize(fitted.history) == fitted.iterations + 1 && calls > 0);
  EXPECT(fitted.free_parameters == free_parameters(truth()) && fitted.passes > 0 && fitted.warnings.empty());
  EXPECT(baum_welch(truth(), forest, x, {.max_iterations = 2, .tolerance = 0}).stop == Stop::iteration_limit);
  EXPECT(to_string(Stop::likelihood_fell) == "likelihood_fell" &&
         to_string(Stop::interrupted) == "interrupted");
  EXPECT(baum_welch(blank_model(OwnTransition(), truth().emission(), 1), forest, x).free_parameters == 11);

  const Cells far({0.5, 0.5}, truth().transition(), {{10, 1e6}, {1, 1}});
  const Warning warning = baum_welch(far, forest, x).warnings.at(0);
  EXPECT(warning.kind == Warning::Kind::empty && warning.state == 1 && warning.column == 0);
  EXPECT(!warning.message().empty() && Warning::Kind::collapsed != Warning::Kind::only_censored);
}

void checking(const Forest<>& forest, const MatrixXd& x) {
  const Cells model = truth();
  int done = 0;
  const Progress progress = [&](int now, int /*total*/) { done = now; };
  const LineageCorrelation exact = exact_correlations(model, forest, 1)[0];
  const Relatives& relatives = exact;
  EXPECT(relatives.distance == LineageDistance{0, 1} && relatives.pairs == 280 && relatives.symbol == -1);
  EXPECT(relatives_name({1, 1}) == "sisters" && observed_correlations(forest, x)[0].correlation > 0.3);
  EXPECT(near(simulated_correlations(model, forest, SimulationOptions{.replicates = 50})[0].correlation,
              exact.correlation, 0.05));
  const CheckResult checked = check(model, forest, x, CheckOptions{.replicates = 19, .progress = progress});
  const CheckedCorrelation& first = checked.correlations[0];
  EXPECT(done == 19 && checked.consistent == (checked.p_value > 0.05) && !verdict(checked).empty());
  EXPECT(first.low < first.expected && first.expected < first.high && first.observed > 0.3);
  const Selection<Gaussian<>> chosen =
      select<Gaussian<>>(forest, x, SelectOptions{.states = {1, 2}, .folds = 2, .fit = {.restarts = 2}});
  const Candidate& best = chosen.candidates[static_cast<std::size_t>(chosen.best)];
  EXPECT(best.states == 2 && best.aic < best.bic && best.bic < best.icl && best.held_out < 0);
  EXPECT(best.problem.empty() && best.log_likelihood == chosen.fitted.log_likelihood);
  const CouplingResult<Gaussian<>> coupling =
      coupling_test(model.emission(), forest, x, CouplingOptions{.replicates = 4, .fit = {.restarts = 2}});
  EXPECT(coupling.statistic > 10 && coupling.p_value == 0.2 && coupling.replicates.size() == 4);
  const IntervalResult intervals = confidence_intervals(chosen.fitted.model, forest, x,
                                                        IntervalOptions{.replicates = 9, .confidence = 0.8});
  const Interval& sd = intervals.intervals.back();
  EXPECT(intervals.replicates == 9 && sd.low < sd.high && sd.standard_error > 0);
  const ReportOptions options{.names = ReportNames{.title = "Release"}, .check = {.replicates = 19}};
  EXPECT(html_report(model, forest, x, options).find("<h1>Release") != std::string::npos);
}

void files() {
  const std::string text = "id,parent,life,cut,dose\na,,3,1,low\nb,a,4,0,low\nc,a,5,1,low\nd,,6,0,high\n";
  write_file("release_1.csv", [&](std::ostream& out) { out << text; });
  const LineageTable table = read_lineages("release_1.csv", ReadOptions{.delimiter = ','});
  std::remove("release_1.csv");
  std::ostringstream csv;
  std::ostringstream newick;
  write_table(csv, parse_lineages(text, "cells.csv"));
  write_newick(newick, table);
  EXPECT(csv.str() == text && newick.str().starts_with('(') && table.numbers("life")[3] == 6);
  const GroupNames groups = find_groups(table, "dose");
  const Forest<> forest = to_forest(table, groups);
  const ObservedColumn column = parse_observe("life:gamma:cut");
  const ObservedEmission blank = blank_emission({column}, table, 2);
  const Observations x = read_observations(blank.observed, table);
  EXPECT(groups.names.size() == 2 && column_names(blank.observed) == std::vector<std::string>{"life", "cut"});
  const Censored<Gamma<>> lifetimes({1, 1}, {1, 1});
  LineageTable copy = table.without_columns();
  add_observations(copy, blank.observed, x);
  EXPECT(copy.flags("cut")[2] == 1 && name_columns(lifetimes, {"life", "cut"}).observed[0] == column);

  const AnyModel start = blank_model(truth().transition(), blank.emission, 2);
  EXPECT(near(log_likelihood(start, forest, x), -18));
  const auto typed = blank_model(truth().transition(), lifetimes, 2);
  const auto result = baum_welch(typed, forest, x, {.max_iterations = 1, .tolerance = 0});
  SavedModel saved = to_saved_model(result.model, {"life", "cut"}, groups);
  saved.fit = record_of(result);
  write_file("release_1.json", [&](std::ostream& out) { write_model(out, saved); });
  const SavedModel again = read_model("release_1.json");
  std::remove("release_1.json");
  const FitRecord record = again.fit.value_or(FitRecord());
  EXPECT(near(log_likelihood(again.model, forest, x), record.log_likelihood.value_or(0)));
  std::ostringstream json;
  write_model(json, again);
  EXPECT(json.str().find("\"version\": 1") != std::string::npos);
  EXPECT(parse_model(json.str(), "model.json").groups.column == "dose");
}

void errors() {
  const Forest<> lone{-1};
  const std::vector<double> two{2};
  EXPECT(throws<Error>([] { full_forest<2>(1, 0); }, [](const std::runtime_error& e) { return *e.what(); }));
  EXPECT(throws<NodeError>(
      [&] { log_likelihood(truth(), lone, std::vector{HUGE_VAL}); },
      [](const NodeError& e) { return e.node() + e.column() == 0 && !e.problem().empty(); }));
  const auto never = blank_model(truth().transition(), Poisson<>({0, 0}));
  EXPECT(throws<ImpossibleData>([&] { posterior(never, lone, two); },
                                [](const ImpossibleData& e) { return e.tree() == 0; }));
  EXPECT(
      throws<NothingToCheck>([&] { check(truth(), lone, two); }, [](const Error& e) { return *e.what(); }));
}

}  // namespace

int main() {
  const Forest<> forest = full_forest<2>(20, 4);
  const Simulation data = simulate(truth(), forest, 1);
  forests_and_observations();
  models_and_transitions();
  emissions();
  inference(forest, data);
  learning(forest, data.observations);
  checking(forest, data.observations);
  files();
  errors();
  return failures == 0 ? 0 : 1;
}
