// How long cells were watched.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "hmtree/inference/model_view.hpp"
#include "hmtree/simd/lanes.hpp"

namespace hmtree::detail {

/// The cells that have a value in a column, in up to 12 cohorts by the sum of their ancestors' values. If the
/// values are lifetimes, that is their time of birth, so a cohort had about the same time left on the film.
inline std::vector<std::vector<int>> birth_cohorts(const Forest<>& forest, const Observations& data,
                                                   int column) {
  constexpr int kMostCohorts = 12;
  constexpr int kFewestCells = 40;
  std::vector<double> birth(to_size(forest.size()));
  std::vector<int> nodes;
  for (const int node : forest.top_down()) {
    const double value = data(node, column);
    if (!std::isnan(value)) nodes.push_back(node);
    for (const int child : forest.children(node)) {
      at(birth, child) = at(birth, node) + unless_missing(value, value);
    }
  }
  std::sort(nodes.begin(), nodes.end(),
            [&](int a, int b) { return std::tie(at(birth, a), a) < std::tie(at(birth, b), b); });
  const int size = std::max(count_of(nodes) / kMostCohorts, kFewestCells);
  std::vector<std::vector<int>> cohorts;
  for (int i = 0; i < count_of(nodes); ++i) {
    const bool is_full = i > 0 && count_of(cohorts.back()) >= size && count_of(nodes) - i >= size;
    if (i == 0 || (is_full && at(birth, at(nodes, i)) > at(birth, at(nodes, i - 1)))) cohorts.emplace_back();
    cohorts.back().push_back(at(nodes, i));
  }
  return cohorts;
}

/// The Kaplan-Meier law of the limits at which a cohort is censored.
class CensoringLaw {
 public:
  CensoringLaw(const ModelView& model, const Observations& data, int column, std::span<const int> cohort) {
    std::vector<std::pair<double, bool>> cells;
    cells.reserve(cohort.size());
    for (const int node : cohort) {
      cells.emplace_back(data(node, column), model.is_censored(data, node, column));
    }
    std::sort(cells.begin(), cells.end());
    double at_risk = count_of(cells);
    for (const auto& [value, censored] : cells) {
      if (censored) {
        limits_.push_back(value);
        hazard_.push_back(hazard_.back() - std::log1p(-1 / at_risk));
      }
      --at_risk;
    }
  }

  /// P(limit >= x).
  double survival(double x) const { return std::exp(-at(hazard_, limits_below(x))); }

  /// A limit for a cell that was seen to end at x, so one of at least x; perhaps infinite.
  double draw_beyond(double x, Random& random) const {
    const auto first = hazard_.begin() + limits_below(x);
    const auto reached = std::lower_bound(first + 1, hazard_.end(), *first - std::log(random.uniform()));
    if (reached == hazard_.end()) return kInfinity;
    return at(limits_, reached - hazard_.begin() - 1);
  }

 private:
  std::ptrdiff_t limits_below(double x) const {
    return std::lower_bound(limits_.begin(), limits_.end(), x) - limits_.begin();
  }

  std::vector<double> limits_;
  std::vector<double> hazard_{0};  ///< entry k is the cumulative hazard of the first k limits
};

}  // namespace hmtree::detail
