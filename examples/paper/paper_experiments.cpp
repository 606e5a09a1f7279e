// The three simulations of the paper. Writes a figure for each, and prints what was found.
//
//   paper_experiments [FOLDER]
#include <filesystem>
#include <hmtree/math/assignment.hpp>
#include <hmtree/report.hpp>
#include <iostream>
#include <string>
#include <vector>

#include "experiments.hpp"
#include "figure.hpp"

namespace {

using hmtree::detail::with_decimals;
using paper::Model;

/// The models along textbook updates, without acceleration.
std::vector<Model> climb(const Model& start, const Eigen::MatrixXd& x, int updates) {
  const auto forest = paper::trees();
  std::vector<Model> path{start};
  for (int i = 0; i < updates; ++i) {
    path.push_back(hmtree::baum_welch(path.back(), forest, x, {.max_iterations = 1, .tolerance = 0}).model);
  }
  return path;
}

/// The paper's start: k-means on the values, and the counts of its labels.
Model k_means_start(int states, const Eigen::MatrixXd& x) {
  return hmtree::fit(paper::blank(states), paper::trees(), x, {.max_iterations = 0, .restarts = 1}).model;
}

/// Gives the states along a path the numbers of the true states that they end up matching.
void match_truth(std::vector<Model>& path, const Model& truth, const Eigen::MatrixXd& x) {
  const Eigen::MatrixXd overlap = hmtree::posterior(truth, paper::trees(), x)
                                      .transpose()
                                      .lazyProduct(hmtree::posterior(path.back(), paper::trees(), x));
  const std::vector<int> order = hmtree::detail::best_matching(truth.states(), overlap);
  for (Model& model : path) model = model.relabelled(order);
}

double score(const Model& model, const Eigen::MatrixXd& x) {
  return hmtree::log_likelihood(model, paper::trees(), x);
}

/// Experiments 1 and 2. Returns the last model of the path.
Model recover(const Model& truth, const hmtree::Simulation& data, int updates,
              const std::filesystem::path& file) {
  const Eigen::MatrixXd& x = data.observations;
  std::vector<Model> path = climb(k_means_start(truth.states(), x), x, updates);
  match_truth(path, truth, x);
  paper::save(file, paper::parameter_plots(path, &truth), truth.states());
  double largest = 0;
  const std::vector<hmtree::Parameter> found = path.back().parameters();
  for (std::size_t i = 0; const hmtree::Parameter& parameter : truth.parameters()) {
    largest = std::max(largest, std::abs(found[i++].value - parameter.value));
  }
  std::cout << "  log-likelihood: true model " << with_decimals(score(truth, x), 1) << ", after " << updates
            << " updates " << with_decimals(score(path.back(), x), 1)
            << "\n  largest error in a parameter: " << with_decimals(largest, 3) << '\n';
  return path.back();
}

/// Experiment 3.
void expose(const Model& three_states, const Eigen::MatrixXd& x, const std::filesystem::path& file) {
  const std::vector<Model> path = climb(k_means_start(2, x), x, 35);
  std::vector<paper::Plot> plots = paper::parameter_plots(path, nullptr);
  for (const Model& model : {path.back(), three_states}) {
    const hmtree::CheckResult result = hmtree::check(model, paper::trees(), x);
    const std::string name = std::to_string(model.states()) + " states";
    plots.push_back(
        hmtree::detail::report::correlation_plot("Data, and the bands of " + name, result.correlations));
    std::cout << "  " << name << ", log-likelihood " << with_decimals(score(model, x), 1) << ": "
              << hmtree::verdict(result, {.columns = {"x"}}) << '\n';
  }
  paper::save(file, plots, 2);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::filesystem::path folder = argc > 1 ? argv[1] : ".";
  std::filesystem::create_directories(folder);
  const hmtree::Simulation twins = hmtree::simulate(paper::identical_sisters(), paper::trees(), 1);
  const hmtree::Simulation cycle = hmtree::simulate(paper::cycle(), paper::trees(), 1);

  std::cout << "1. Two states, identical sisters\n";
  recover(paper::identical_sisters(), twins, 20, folder / "identical_sisters.svg");
  std::cout << "2. Three states in a cycle\n";
  const Model three_states = recover(paper::cycle(), cycle, 80, folder / "cycle.svg");
  std::cout << "3. The same data, fitted with two states\n";
  expose(three_states, cycle.observations, folder / "too_few_states.svg");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
