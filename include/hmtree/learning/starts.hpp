// Turns a guess at the states into a starting model.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hmtree/learning/em_step.hpp"
#include "hmtree/learning/first_labels.hpp"

namespace hmtree::detail {

/// Sets `law` to how often each family occurs below these labelled nodes. Each entry starts at a little above
/// 0, since EM never leaves a zero.
inline void count_families(const Forest<>& forest, const std::vector<int>& labels,
                           const std::vector<int>& nodes, FamilyLaw& law) {
  for (Eigen::MatrixXd& table : law.tables) fill(table, 1.0 / static_cast<double>(table.cols()));
  std::vector<int> children;
  for (const int node : nodes) {
    children.clear();
    for (const int child : forest.children(node)) children.push_back(at(labels, child));
    if (!children.empty()) plain_structure(law).count_family(at(labels, node), children, law);
  }
}

/// Blends counted rows with noise, and with a law in which all children take one state: their parent's,
/// or the next in a random permutation.
inline void vary_families(FamilyLaw& counts, Random& random) {
  const int states = counts.states();
  std::vector<int> heir(to_size(states));
  std::iota(heir.begin(), heir.end(), 0);
  const int style = random.below(4);
  for (int s = 1; style == 0 && s < states; ++s) std::swap(at(heir, s), at(heir, random.below(s + 1)));
  const double inherited = style <= 1 ? 3 * random.uniform() : 0;
  const double noise = style == 2 ? 3 : 0.3;
  for (Eigen::MatrixXd& table : counts.tables) {
    const bool over_states = counts.form == FamilyLaw::Form::tensors || &table != counts.tables.data();
    // The column in which every child has state 1.
    const Eigen::Index all_ones = states > 1 ? (table.cols() - 1) / (states - 1) : 0;
    normalise_rows(table, table);
    for (int row = 0; row < states; ++row) {
      for (Eigen::Index column = 0; column < table.cols(); ++column) {
        table(row, column) +=
            noise * std::pow(std::log(random.uniform()), 2) / 2 / static_cast<double>(table.cols());
      }
      if (over_states) table(row, at(heir, row) * all_ones) += inherited;
    }
  }
}

/// Fits the emission to the labels. Every state gets a `leak` of every node, so that none rules a value out.
inline void emission_from_labels(ErasedModel& model, EmStep& step, const std::vector<int>& labels,
                                 double leak) {
  const int states = model.states();
  const int width = model.width();
  Buffer tiles(to_size(tile_offset(step.session.sweep.schedule().largest_block, width)));
  std::vector<double> shares(to_size(width));
  for (int value = 0; value < width; ++value)
    at(shares, value) = model.structure().share_of_layer(value / states);
  // The second round's moments are centred on the first's means.
  for (int round = 0; round < 2; ++round) {
    step.binding_of(model).prepare();
    for (const Block& block : step.session.sweep.schedule().blocks) {
      for (int position = 0; position < block.range.size(); ++position) {
        const int node = at(step.session.order.node_at, block.range.begin + position);
        double* own = &at(tiles, tile_offset(position, width));
        for (int value = 0; value < width; ++value) own[value * kTile] = leak * at(shares, value);
        for (int value = node < 0 ? width : at(labels, node); value < width; value += states)
          own[value * kTile] = at(shares, value);
      }
      step.session.binding->add_statistics(block.range, tiles.data());
    }
    step.session.binding->collect(step.emission_statistics());
    step.update_emission(model);
  }
}

/// For a model with nothing to learn from labels.
inline ErasedModel make_rate_start(ErasedModel model, int restart, EmStep& step, const Forest<>& forest,
                                   const FitOptions& options) {
  Random random(options.seed, static_cast<std::uint64_t>(restart));
  for (double& p : step.probabilities.read(model)) p = p > 0 ? 1 : 0;
  step.probabilities.write(model);
  model.set_extension(model.extension()->started(restart == 0, lengths_of(forest), random));
  return model;
}

/// The labels say nothing of the trait. It gets a part of each law's spread, mostly with one sign.
inline void start_loadings(ErasedModel& model, EmStep& step, bool is_first, Random& random) {
  step.binding_of(model).start_loadings([&] {
    if (is_first) return 0.6;
    const double size = 0.3 + 0.6 * random.uniform();
    return random.below(6) == 0 ? -size : size;
  });
  model.assign_emission(step.session.bound);
}

/// Start 0 is the paper's; the others vary. Zeros and frozen parts of `model` stay as they are.
inline ErasedModel make_start(ErasedModel model, int restart, const FirstLabels& first_labels, EmStep& step,
                              const Forest<>& forest, const FitOptions& options) {
  Random random(options.seed, static_cast<std::uint64_t>(restart));
  const bool as_in_paper = restart == 0;
  const std::vector<int> labels = first_labels.guess(as_in_paper, random);
  const double leak = as_in_paper ? 1e-9 : std::pow(10.0, -1 - 4 * random.uniform());
  if (!options.freeze.emission) emission_from_labels(model, step, labels, leak);

  if (!options.freeze.emission && model.width() > model.states())
    start_loadings(model, step, as_in_paper, random);

  std::vector<double> weights(step.probabilities.size());
  double* end = weights.data();
  std::vector<std::vector<int>> nodes_by_group(to_size(model.groups()));
  for (int node = 0; node < forest.size(); ++node) {
    at(nodes_by_group, model.groups() > 1 ? forest.group(node) : 0).push_back(node);
  }
  for (const std::vector<int>& nodes : nodes_by_group) {
    std::vector<double> roots(to_size(model.states()),
                              as_in_paper ? 1 : 1 + forest.trees() * random.uniform());
    for (const int node : nodes) at(roots, at(labels, node)) += forest.parent(node) < 0 ? 1 : 0;
    FamilyLaw& counts = step.probabilities.empty_tables();
    count_families(forest, labels, nodes, counts);
    if (!as_in_paper && !options.freeze.transition) vary_families(counts, random);
    end = step.probabilities.append(roots.data(), counts, end);
  }
  for (const double* weight = weights.data(); double& p : step.probabilities.read(model)) {
    p = *weight++ * (p > 0 ? 1 : 0);
  }
  step.probabilities.write(model);
  if (step.fits_extension(model))
    model.set_extension(model.extension()->started(as_in_paper, lengths_of(forest), random));
  return model;
}

}  // namespace hmtree::detail
