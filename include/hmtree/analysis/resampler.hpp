// Draws whole plates or films with replacement.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>
#include <vector>

#include "hmtree/analysis/percentiles.hpp"
#include "hmtree/support/random.hpp"
#include "hmtree/tree/forest.hpp"

namespace hmtree::detail {

/// The t that Student's variable exceeds with probability `tail`. With t = sqrt(degrees) tan(a), the angle a
/// has a density proportional to cos(a)^(degrees - 1), whose integral has a recursion.
inline double student_score(double tail, int degrees) {
  const auto area = [&](double a) {
    double sum = degrees % 2 == 1 ? a : std::sin(a);
    for (int n = 3 - degrees % 2; n < degrees; n += 2)
      sum = (std::pow(std::cos(a), n - 1) * std::sin(a) + (n - 1) * sum) / n;
    return sum;
  };
  const double wanted = (1 - 2 * tail) * area(std::numbers::pi / 2);
  double angle = std::numbers::pi / 4;
  for (int halvings = 3; halvings < 50; ++halvings)
    angle += std::ldexp(area(angle) < wanted ? std::numbers::pi : -std::numbers::pi, -halvings);
  return std::sqrt(degrees) * std::tan(angle);
}

/// Plates that hold the same groups stand in for one another. If some plate is then alone though it shares a
/// group with others, all do, and a draw must hold every group. The only plate of a group has its trees
/// drawn.
class Resampler {
 public:
  /// `plate_of` is by node. Throws a NodeError for a cell that is not on its mother's plate.
  Resampler(const Forest<>& forest, const std::vector<int>& plate_of) : trees_(forest.trees()) {
    if (count_of(plate_of) != forest.size())
      fail("resample has ", plate_of.size(), " entries for ", forest.size(), " nodes; each needs one");
    std::map<int, Plate> by_number;
    for (const int node : forest.top_down()) {
      const int parent = forest.parent(node);
      if (parent >= 0 && at(plate_of, node) != at(plate_of, parent))
        throw NodeError(node, "its replicate is not its mother's; a tree must lie within one replicate");
      Plate& plate = by_number[at(plate_of, node)];
      if (parent < 0) plate.trees.push_back(forest.tree(node));
      plate.holds.resize(to_size(forest.groups()));
      at(plate.holds, forest.group(node)) = true;
    }
    plates = count_of(by_number);
    stratify(by_number, forest.groups());
  }

  /// How often each tree is drawn.
  std::vector<int> draw(Random& random) const {
    std::vector<int> copies(to_size(trees_));
    for (const std::vector<Plate>& stratum : strata_) {
      for (const Plate* plate : draw_from(stratum, random)) {
        for (const int tree : plate->trees) ++at(copies, tree);
      }
    }
    return copies;
  }

  /// The spread of n draws from n plates falls short of theirs by this factor.
  double shortfall() const { return degrees > 0 ? std::sqrt(fewest / (fewest - 1.0)) : 1; }

  /// Widens a percentile interval by that, and by Student's t for the few plates that it rests on.
  Interval widened(Interval interval, double tail) const {
    const double factor = degrees > 0 ? shortfall() * student_score(tail, degrees) / -normal_score(tail) : 1;
    const bool is_share = interval.column < 0 || interval.range == Range::probability;
    for (double* end : {&interval.low, &interval.high}) {
      const bool is_ratio = interval.range == Range::positive && interval.value > 0;
      const bool was_share = is_share && *end >= 0;
      *end = is_ratio ? interval.value * std::pow(*end / interval.value, factor)
                      : interval.value + factor * (*end - interval.value);
      if (is_share) *end = std::clamp(*end, was_share ? 0.0 : -1.0, 1.0);
    }
    interval.standard_error *= shortfall();
    return interval;
  }

  int plates = 0;
  int fewest = 0;                ///< in a stratum that has several
  int degrees = 0;               ///< of freedom, in a contrast of the two smallest such strata
  std::vector<int> lone_groups;  ///< those with just one plate

 private:
  struct Plate {
    std::vector<int> trees;
    std::vector<bool> holds;  ///< by group
  };

  void stratify(const std::map<int, Plate>& by_number, int groups) {
    std::map<std::vector<bool>, std::vector<Plate>> alike;
    std::vector<int> plates_of(to_size(groups));
    for (const auto& [number, plate] : by_number) {
      alike[plate.holds].push_back(plate);
      for (int group = 0; group < groups; ++group) at(plates_of, group) += at(plate.holds, group) ? 1 : 0;
    }
    bool is_tangled = false;
    for (int group = 0; group < groups; ++group) {
      if (at(plates_of, group) == 1) lone_groups.push_back(group);
      for (const auto& [holds, own] : alike)
        is_tangled = is_tangled || (own.size() == 1 && at(holds, group) && at(plates_of, group) > 1);
    }
    for (const auto& [holds, own] : alike) {
      if (strata_.empty() || !is_tangled) strata_.emplace_back();
      strata_.back().insert(strata_.back().end(), own.begin(), own.end());
    }
    int next_fewest = 0;
    for (std::vector<Plate>& stratum : strata_) {
      if (int size = count_of(stratum); size > 1) {
        if (fewest == 0 || size < fewest) std::swap(size, fewest);
        if (size > 0 && (next_fewest == 0 || size < next_fewest)) next_fewest = size;
        continue;
      }
      const Plate whole = std::exchange(stratum, {})[0];
      for (const int tree : whole.trees) stratum.push_back({{tree}, {}});
    }
    degrees = std::max(fewest - 1, 0) + std::max(next_fewest - 1, 0);
  }

  static std::vector<const Plate*> draw_from(const std::vector<Plate>& stratum, Random& random) {
    constexpr int kMostTries = 100;
    std::vector<const Plate*> drawn(stratum.size());
    const auto lacks_a_group = [&] {
      for (std::size_t group = 0; group < stratum[0].holds.size(); ++group) {
        if (std::any_of(stratum.begin(), stratum.end(), [&](const Plate& own) { return own.holds[group]; }) &&
            std::none_of(drawn.begin(), drawn.end(), [&](const Plate* own) { return own->holds[group]; }))
          return true;
      }
      return false;
    };
    for (int tries = 0; tries < kMostTries; ++tries) {
      for (const Plate*& plate : drawn) plate = &at(stratum, random.below(count_of(stratum)));
      if (!lacks_a_group()) break;
    }
    return drawn;
  }

  int trees_;
  std::vector<std::vector<Plate>> strata_;
};

}  // namespace hmtree::detail
