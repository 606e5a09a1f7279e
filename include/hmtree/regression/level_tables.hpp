// The cells of a law that has loadings and no terms. All cells of a level then share one law, so the family's
// own sums and tables serve, and a level costs what a state does.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "hmtree/regression/graded_cells.hpp"

namespace hmtree::detail {

class LevelTables {
 public:
  /// It refers to `levels.trait`.
  LevelTables(std::unique_ptr<LevelLaws> laws, LevelTiles levels) : laws_(std::move(laws)), levels_(levels) {}

  Binding& binding() const { return laws_->binding(); }

  void set(const CellLaw& law) {
    for (int value = law.state; const double u : levels_.trait)
      laws_->set(std::exchange(value, value + levels_.states), law.law, law.loading * u);
  }

  /// This peer's, for `expand` and `add_unseen_scores`.
  void collect_statistics() {
    statistics_.resize(to_size(binding().statistic_count()));
    binding().collect(statistics_);
  }

  /// As GradedCells', with all of a state's cells as one.
  void expand(const CellLaw& law, FunctionRef<void(const CellTerms&)> take) const {
    alignas(64) double sums[kNormalTerms * kTile] = {};
    alignas(64) double own[kQuadraticTerms * kTile] = {};
    alignas(64) constexpr double kWeights[kTile] = {1};
    for (int value = law.state; const double u : levels_.trait) {
      const auto terms = laws_->terms_at(value, law.law, law.loading * u, statistics_);
      for (int k = 0; k < kQuadraticTerms; ++k) own[k * kTile] = at(terms, k);
      HMTREE_FASTEST(GradedLoops).add_level(kTile, 2, own, kWeights, u, nullptr, sums);
      value += levels_.states;
    }
    take({{sums, kNormalTerms}, kTile, nullptr, 0});
  }

  void add_unseen_scores(std::span<double> scores) const { binding().add_unseen_scores(statistics_, scores); }

 private:
  std::unique_ptr<LevelLaws> laws_;
  LevelTiles levels_;
  std::vector<double> statistics_;
};

}  // namespace hmtree::detail
