// Every threaded path, for ThreadSanitizer: one thread and three must give the same bits.
// With an argument it races on purpose, to show that the sanitizer is watching.
#include <cstdio>
#include <hmtree/analysis.hpp>

namespace {

using namespace hmtree;

struct Racy {
  mutable int calls = 0;
  double log_density(double /*x*/) const { return 0 * ++calls; }
};

AnyTransition sisters() { return Symmetric<>(Eigen::MatrixXd{{0.7, 0.1, 0.1, 0.1}, {0.2, 0, 0, 0.8}}); }

std::vector<double> results(int threads) {
  const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(2, 2);
  const auto model = blank_model(sisters(), Product(Censored<Gamma<>>({9, 9}, {1, 2}), Poisson<>({1, 4}),
                                                    MultivariateGaussian<>(unit, {unit, unit})));
  const auto observe = [&](const Forest<>& forest) {
    Eigen::MatrixXd x = simulate(model, forest, 1).observations;
    for (int node = 0; node < forest.size(); node += 3) x(node, 1) = 1;
    return x;
  };
  std::vector<double> all;
  for (const Forest<>& forest : {full_forest<2>(400, 5), full_forest<2>(1, 14)}) {
    const Eigen::MatrixXd x = observe(forest);
    all.push_back(baum_welch(model, forest, x, {.max_iterations = 3, .threads = threads}).log_likelihood);
    all.push_back(posterior(model, forest, x, {threads})(7, 0));
    all.push_back(viterbi(model, forest, x, {threads}).log_probability);
    all.push_back(entropy(model, forest, x, {threads}));
  }
  const auto forest = full_forest<2>(20, 4);
  const Eigen::MatrixXd x = observe(forest);
  int calls = 0;
  const FitOptions brief{
      .max_iterations = 5, .threads = threads, .restarts = 6, .callback = [&](const FitProgress&) {
        return ++calls > 0;
      }};
  const Progress count = [&](int /*done*/, int /*total*/) { ++calls; };
  all.push_back(fit(model, forest, x, brief).log_likelihood);
  all.push_back(check(model, forest, x, {.replicates = 19, .threads = threads, .progress = count}).p_value);
  all.push_back(
      coupling_test(model.emission(), forest, x, {.replicates = 3, .fit = brief, .threads = threads})
          .replicates[0]);
  all.push_back(confidence_intervals(model, forest, x,
                                     {.replicates = 9, .confidence = 0.8, .fit = brief, .threads = threads})
                    .intervals[0]
                    .low);
  all.push_back(select([&](int /*states*/) { return model.emission(); }, forest, x,
                       {.states = {2}, .folds = 2, .fit = brief, .threads = threads})
                    .candidates[0]
                    .held_out);
  all.push_back(calls);
  return all;
}

}  // namespace

int main(int argc, char** /*argv*/) {
  if (argc > 1) {
    const auto forest = full_forest<2>(2000, 5);
    log_likelihood(blank_model(sisters(), PerState<Racy>({{}, {}})), forest,
                   std::vector(forest.parents().size(), 0.0), {3});
    return 0;
  }
  const bool same = results(1) == results(3);
  std::puts(same ? "the same bits" : "threads changed a result");
  return same ? 0 : 1;
}
