// Measures whether `select` tells a hidden state from plain inheritance. docs/performance.md has the results.
#include <cstdio>
#include <hmtree/analysis.hpp>
#include <hmtree/emission/any_emission.hpp>

namespace {

using namespace hmtree;
using Eigen::MatrixXd;
using Inherited = Regression<Gaussian<>>;

constexpr int kRuns = 100;

void measure(const Model<AnyTransition, Inherited>& truth) {
  const auto forest = full_forest<2>(60, 5);
  const auto plain = [](int states) { return Gaussian<>::blank(states, {}); };
  const auto given = [&](int states) { return Inherited::blank(plain(states), {Term::mother(0)}); };
  int right = 0;
  int right_without = 0;
  int rejected = 0;
  for (std::uint64_t seed = 1; seed <= kRuns; ++seed) {
    const MatrixXd x = simulate(truth, forest, seed).observations;
    const std::vector<Variant<AnyEmission>> variants{
        {[&](int states) { return to_any_emission(plain(states)); }, x.col(0)},
        {[&](int states) { return to_any_emission(given(states)); }, x}};
    const auto chosen = select(variants, forest,
                               {.states = {1, 2, 3}, .folds = 0, .fit = {.tolerance = 1e-3, .restarts = 8}});
    const Candidate& best = chosen.candidates.at(static_cast<std::size_t>(chosen.best));
    right += best.states == truth.states() && best.variant == 1 ? 1 : 0;
    const auto best_plain =
        std::min_element(chosen.candidates.begin(), chosen.candidates.begin() + 6,
                         [](const Candidate& a, const Candidate& b) { return a.bic < b.bic; });
    right_without += best_plain->states == truth.states() ? 1 : 0;
    const auto shape = blank_model(AnyTransition::uniform(TransitionKind::symmetric, truth.states(), 2),
                                   given(truth.states()));
    rejected +=
        check(fit(shape, forest, x, {.restarts = 8}).model, forest, x, {.replicates = 99, .seed = seed})
                .consistent
            ? 0
            : 1;
  }
  std::printf(
      "%d true states, of %d runs: select finds them and the term in %d, and without the term them in %d; "
      "check rejects the true shape in %d\n",
      truth.states(), kRuns, right, right_without, rejected);
}

}  // namespace

int main() {
  measure(blank_model(
      AnyTransition(Symmetric<>(MatrixXd::Ones(1, 1))),
      Inherited(Gaussian<>({0}, {0.8}), {Term::mother(0)}, MatrixXd{{0.6}}, Gaussian<>({0}, {1}))));
  measure(blank_model(AnyTransition(Symmetric<>(MatrixXd{{0.8, 0.04, 0.04, 0.12}, {0.2, 0.05, 0.05, 0.7}})),
                      Inherited(Gaussian<>({0, 3}, {1, 1.3}), {Term::mother(0)}, MatrixXd{{0.6}, {0.3}},
                                Gaussian<>({1, 4}, {1.5, 1.5}))));
}
