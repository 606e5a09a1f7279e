// The chain of a trait's levels, and the persistence that fits its expected counts.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "hmtree/support/constants.hpp"
#include "hmtree/support/indices.hpp"

namespace hmtree::detail {

/// Entry n * levels + k is the probability of k successes in n trials, for n below `levels`.
inline std::vector<double> binomial_laws(int levels, double p) {
  std::vector<double> laws(to_size(levels * levels));
  laws[0] = 1;
  for (int i = levels; i < count_of(laws); ++i)
    at(laws, i) = (1 - p) * at(laws, i - levels) + (i % levels > 0 ? p * at(laws, i - levels - 1) : 0);
  return laws;
}

/// Tables of the mother's level by the children's, row by row.
struct TraitChain {
  TraitChain(int level_count, double persistence)
      : levels(level_count), probabilities(to_size(levels * levels)), flips(probabilities.size()) {
    const std::vector<double> flipped = binomial_laws(levels, (1 - persistence) / 2);
    for (int level = 0; level < levels; ++level) {
      for (int down = 0; down <= level; ++down) {
        for (int up = 0; up < levels - level; ++up) {
          const double p =
              at(flipped, level * levels + down) * at(flipped, (levels - 1 - level) * levels + up);
          at(probabilities, level * levels + level - down + up) += p;
          at(flips, level * levels + level - down + up) += p * (down + up);
        }
      }
    }
  }

  /// 1 less twice the expected share of switches that flipped: the M-step if the switches count as hidden.
  double persistence_by_flips(std::span<const double> counts) const {
    double flipped = 0;
    double families = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (probabilities[i] == 0) continue;
      flipped += counts[i] * (flips[i] / probabilities[i]);
      families += counts[i];
    }
    return 1 - 2 * flipped / families / (levels - 1);
  }

  double log_likelihood(std::span<const double> counts) const {
    double sum = 0;
    for (std::size_t i = 0; i < counts.size(); ++i)
      sum += counts[i] > 0 ? counts[i] * std::log(probabilities[i]) : 0;
    return sum;
  }

  int levels;
  std::vector<double> probabilities;
  std::vector<double> flips;  ///< each probability, times the expected number of flips on that move
};

/// A fit stays this far inside [-1, 1], since EM never leaves an end.
inline double short_of_the_ends(double persistence) { return std::clamp(persistence, 1e-9 - 1, 1 - 1e-9); }

/// The M-step if only the levels count as hidden. The switches hide about `levels` times as much, and EM
/// would be that much slower. It is the fixed point of `persistence_by_flips`, found by secants in atanh.
inline double likeliest_persistence(const TraitChain& chain, double persistence,
                                    std::span<const double> counts) {
  constexpr int kMostSecants = 8;
  const auto next_from = [&](const TraitChain& own) {
    return std::atanh(short_of_the_ends(own.persistence_by_flips(counts)));
  };
  double before = std::atanh(persistence);
  double z = next_from(chain);
  double step_before = z - before;
  double best = z;
  double highest = -kInfinity;
  for (int secant = 0; secant < kMostSecants && std::abs(z - before) > 1e-9; ++secant) {
    const TraitChain own(chain.levels, short_of_the_ends(std::tanh(z)));
    const double value = own.log_likelihood(counts);
    if (value > highest) best = z;
    highest = std::max(highest, value);
    const double step = next_from(own) - z;
    const double slope = (step - step_before) / (z - before);
    before = z;
    step_before = step;
    z += std::clamp(slope < 0 ? -step / slope : chain.levels * step, -1.0, 1.0);
  }
  return std::tanh(best);
}

}  // namespace hmtree::detail
