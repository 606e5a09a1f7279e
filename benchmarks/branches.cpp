// Rates of change on simulated trees: branches [scaling LEAVES | coverage [SEEDS [REPLICATES]]]
#include <sys/resource.h>

#include <cstdio>
#include <ctime>
#include <hmtree/analysis.hpp>
#include <string>

#include "../tests/support/dated_trees.hpp"

namespace {

double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

/// A row: leaves, ns per leaf and iteration, and peak bytes per leaf.
void scaling(int leaves) {
  constexpr int kIterations = 20;
  const double before = peak_bytes();
  hmtree::Random random(1);
  const hmtree::Forest<> forest = test::dated_tree(leaves, random);
  const test::TypeModel truth = test::type_model(test::branches_with(Eigen::MatrixXd::Constant(4, 4, 0.15)));
  const std::vector<double> x = test::leaf_values(truth, forest, random);
  double least = HUGE_VAL;
  for (int round = 0; round < 3; ++round) {
    const std::clock_t start = std::clock();
    hmtree::baum_welch(truth, forest, x, {.max_iterations = kIterations, .tolerance = 0, .threads = 1});
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  std::printf("| %d | %.0f | %.0f |\n", leaves, 1e9 * least / kIterations / leaves,
              (peak_bytes() - before) / leaves);
}

/// One tree of 300 leaves for each seed. One rate is small, and one is 0.
void coverage(int seeds, int replicates) {
  const Eigen::MatrixXd rates{{0, 0.3, 0.05}, {0.2, 0, 0.25}, {0, 0.4, 0}};
  const test::TypeModel truth = test::type_model(test::branches_with(rates));
  const std::vector<hmtree::Parameter> wanted = truth.parameters();
  std::vector<int> covered(wanted.size());
  for (int seed = 0; seed < seeds; ++seed) {
    hmtree::Random random(static_cast<std::uint64_t>(seed));
    const hmtree::Forest<> forest = test::dated_tree(300, random);
    const std::vector<double> x = test::leaf_values(truth, forest, random);
    const auto fitted =
        hmtree::fit(test::type_model(hmtree::Branches::uniform(3)), forest, x, {.threads = 1});
    const auto found = hmtree::confidence_intervals(
        fitted.model, forest, x, {.replicates = replicates, .seed = random(), .threads = 1});
    for (std::size_t i = 0; i < wanted.size(); ++i)
      covered[i] +=
          found.intervals[i].low <= wanted[i].value && wanted[i].value <= found.intervals[i].high ? 1 : 0;
  }
  std::printf("| Rate | Truth | Covered, of %d |\n|---|--:|--:|\n", seeds);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].name.starts_with("rates"))
      std::printf("| %s | %g | %d |\n", wanted[i].name.c_str(), wanted[i].value, covered[i]);
  }
}

}  // namespace

int main(int count, char** arguments) {
  const auto number = [&](int index, int usual) {
    return index < count ? std::stoi(arguments[index]) : usual;
  };
  const std::string section = count > 1 ? arguments[1] : "";
  if (section == "scaling") {
    scaling(number(2, 10'000));
  } else if (section == "coverage") {
    coverage(number(2, 100), number(3, hmtree::IntervalOptions().replicates));
  } else {
    std::fputs("usage: branches scaling [LEAVES] | coverage [SEEDS [REPLICATES]]\n", stderr);
    return 2;
  }
}
