// The cells under a graded regression's slopes, or under its fallback. The exact values of a normal law go
// through vector loops of their own, and the others through the family's, once for each level.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "hmtree/regression/block_records.hpp"
#include "hmtree/regression/graded_loops.hpp"

namespace hmtree::detail {

/// All that scores a cell in one state. The slopes are working ones.
struct CellLaw {
  int state;
  const ShiftedLaw& law;
  std::span<const double> slopes;
  double loading;
  std::span<const double> spread;
};

/// The terms of `count` cells, in whole tiles, and their covariates: those of the slopes, then of the spread.
struct CellTerms {
  Terms terms;
  int count;
  const Buffer* covariates;
  int first;  ///< where in those the cells begin
};

class GradedCells {
 public:
  /// `data` is as Design takes it, and `kinds` are by node. It refers to `levels.trait`.
  GradedCells(const BindingData& data, const LawTraits& traits, std::span<const int> kinds,
              const Design& spread, LevelTiles levels)
      : design(data, traits.log_scale),
        scale(design.y, data.peers, traits.log_scale, data.least_spread),
        joined_(design),
        traits_(traits),
        levels_(levels),
        blocks_(to_size(data.order.blocks)),
        fitting_(data.fitting) {
    joined_.covariates.insert(joined_.covariates.end(), spread.covariates.begin(), spread.covariates.end());
    normal_y_.resize(traits.is_normal ? design.y.size() : 0, kMissing);
    for (std::size_t i = 0; i < design.y.size(); ++i) {
      int& kind =
          kinds_.emplace_back(std::isnan(design.x[i]) ? kUninformative : at(kinds, data.order.node_at[i]));
      if (!traits.is_normal || kind != kExact) continue;
      normal_y_[i] = design.y[i];
      kind = kUninformative;
    }
  }

  void add_log_densities(BlockRange block, const CellLaw& law, double* tiles) const {
    const OwnBlock& own = block_at(block);
    tiles += law.state * kTile;
    if (own.has_normals)
      HMTREE_FASTEST(GradedLoops).add_normal_scores(normal(block, law), levels_, traits_.log_scale, tiles);
    each_level(own.records, law, 1, [&](int level, const Buffer& values, const double* /*narrowing*/) {
      double* entries = tiles + level * levels_.states * kTile;
      for (const auto& [entry, record] : own.places) entries[entry] += at(values, record);
    });
    if (!fitting_ && law.state + 1 == levels_.states) at(blocks_, block.index).reset();
  }

  /// Keeps each record's weight at each level and state.
  void take_posteriors(BlockRange block, const double* posteriors) {
    OwnBlock& own = block_at(block);
    own.records.weights.assign(to_size(levels_.width()) * to_size(own.records.size()), 0.0);
    for (int value = 0; value < levels_.width(); ++value) {
      double* weights = own.records.weights.data() + std::ptrdiff_t{value} * own.records.size();
      for (const auto& [entry, record] : own.places) weights[record] += posteriors[entry + value * kTile];
    }
  }

  /// Gives all the cells' terms. `moments` are the state's, by position.
  void expand(const CellLaw& law, const double* moments, FunctionRef<void(const CellTerms&)> take) const {
    for (const std::optional<OwnBlock>& own : blocks_) {
      if (own && own->has_normals) expand_normals(own->range, law, moments, take);
      if (own && own->records.size() > 0) expand_records(own->records, law, true, take);
    }
  }

  /// As Binding's, for one state and this peer.
  void add_unseen_scores(const CellLaw& law, std::span<double> scores) const {
    for (const std::optional<OwnBlock>& own : blocks_) {
      if (!own || own->records.size() == 0 || own->records.runs().back().kind <= 0) continue;
      expand_records(own->records, law, false, [&](const CellTerms& cells) {
        for (const KindRun& run : own->records.runs()) {
          for (int i = run.first; run.kind > 0 && i < run.first + run.count; ++i)
            at(scores, culture_of(run.kind) * levels_.states + law.state) += cells.terms.of(i);
        }
      });
    }
  }

  bool is_loaded() const { return levels_.trait.size() > 1; }

  Design design;
  ColumnScale scale;

 private:
  struct Place {
    std::ptrdiff_t entry;  ///< of its first value in the block's tiles
    int record;
  };

  struct OwnBlock {
    BlockRange range;
    BlockRecords records;
    std::vector<Place> places = {};
    bool has_normals = false;
  };

  /// Made when a block is first met, by the thread that meets it.
  OwnBlock& block_at(BlockRange block) const {
    std::optional<OwnBlock>& own = at(blocks_, block.index);
    if (own) return *own;
    own.emplace(OwnBlock{block, {joined_, kinds_, block, traits_.log_scale}});
    for (int position = 0; const int record : own->records.record_at) {
      if (record >= 0) own->places.push_back({tile_offset(position, levels_.width()), record});
      own->has_normals |= traits_.is_normal && !std::isnan(at(normal_y_, block.begin + position));
      ++position;
    }
    return *own;
  }

  NormalStretch normal(BlockRange block, const CellLaw& law) const {
    const Buffer* covariates = joined_.covariates.data();
    return {{block, normal_y_.data(), covariates, law.slopes, 1, nullptr},
            {block, nullptr, covariates + law.slopes.size(), law.spread, 1, nullptr},
            law.law.centre,
            law.law.spread,
            law.loading};
  }

  void expand_normals(BlockRange block, const CellLaw& law, const double* moments,
                      FunctionRef<void(const CellTerms&)> take) const {
    constexpr int kStretch = 256;
    alignas(64) double terms[kStretch * kNormalTerms];
    const bool pooled = joined_.covariates.empty();
    for (int begin = block.begin, end = 0; begin < block.end; begin = end) {
      end = pooled ? block.end : std::min(begin + kStretch, block.end);
      HMTREE_FASTEST(GradedLoops)
          .normal_terms(normal({block.index, begin, end}, law), moments + tile_offset(begin, kLevelMoments),
                        pooled, terms);
      take({{terms, kNormalTerms}, pooled ? kTile : end - begin, joined_.covariates.data(), begin});
    }
  }

  void expand_records(const BlockRecords& records, const CellLaw& law, bool with_derivatives,
                      FunctionRef<void(const CellTerms&)> take) const {
    const int variables = with_derivatives ? traits_.variables : 0;
    const int terms = with_derivatives ? term_count(variables + 1) : 1;
    Buffer sums(to_size(records.size()) * to_size(terms), 0.0);
    each_level(
        records, law, term_count(variables), [&](int level, const Buffer& own, const double* narrowing) {
          const double* weights =
              records.weights.data() + std::ptrdiff_t{level * levels_.states + law.state} * records.size();
          HMTREE_FASTEST(GradedLoops)
              .add_level(records.size(), variables, own.data(), weights, at(levels_.trait, level), narrowing,
                         sums.data());
        });
    take({{sums.data(), terms}, records.size(), records.covariates.data(), 0});
  }

  /// Calls visit(level, the records' terms, e^-(the shift of their spreads) or null).
  void each_level(const BlockRecords& records, const CellLaw& law, int terms,
                  FunctionRef<void(int, const Buffer&, const double*)> visit) const {
    if (records.size() == 0) return;
    const Buffer by_slopes = records.shifts(law.slopes);
    const Buffer widening = records.shifts(law.spread, count_of(law.slopes));
    Buffer narrowing(law.spread.empty() ? 0 : widening.size());
    for (std::size_t i = 0; i < narrowing.size(); ++i) narrowing[i] = std::exp(-widening[i]);
    Buffer shifts(by_slopes.size());
    Buffer own(shifts.size() * to_size(terms), 0.0);
    for (int level = 0; level < count_of(levels_.trait); ++level) {
      const double by_trait = law.loading * at(levels_.trait, level);
      for (std::size_t i = 0; i < shifts.size(); ++i) shifts[i] = by_slopes[i] + by_trait;
      if (law.spread.empty()) {
        records.expand(law.law, shifts, {own.data(), terms});
      } else {
        expand_widened(records, law.law, records.points(shifts), widening, narrowing, {own.data(), terms});
      }
      visit(level, own, law.spread.empty() ? nullptr : narrowing.data());
    }
  }

  /// A wider law scores a value, or a bound, as the law itself scores one that is nearer to its centre. An
  /// unseen start has a time scale of its own, and needs the wider law.
  static void expand_widened(const BlockRecords& records, const ShiftedLaw& law, Points cells,
                             const Buffer& widening, const Buffer& narrowing, Terms out) {
    Buffer y(widening.size());
    for (int i = 0; i < cells.count; ++i)
      at(y, i) = law.centre + (cells.y[i] - cells.shift[i] - law.centre) * at(narrowing, i);
    for (const KindRun& run : records.runs()) {
      const int end = run.first + run.count;
      if (run.kind <= 0) law.expand({&run, 1}, {y.data(), y.data(), nullptr, cells.count}, out);
      for (int i = run.first; run.kind == kExact && i < end; ++i) out.of(i) -= at(widening, i);
      for (int first = run.first, last = 0; run.kind > 0 && first < end; first = last) {
        for (last = first; last < end && at(widening, last) == at(widening, first);) ++last;
        const KindRun alike{run.kind, 0, last - first};
        Buffer own(to_size(whole_tiles(alike.count) * out.count));
        const Terms terms{own.data(), out.count};
        law.with_spread(law.spread / at(narrowing, first))
            ->expand({&alike, 1}, cells.part(first, alike.count), terms);
        for (int k = 0; k < alike.count * out.count; ++k)
          out.of(first + k / out.count, k % out.count) = terms.of(k / out.count, k % out.count);
      }
    }
  }

  Design joined_;  ///< with the spread's covariates after its own
  LawTraits traits_;
  LevelTiles levels_;
  Buffer normal_y_;
  std::vector<int> kinds_;  ///< by position, of the cells that go into records
  mutable std::vector<std::optional<OwnBlock>> blocks_;
  bool fitting_;
};

}  // namespace hmtree::detail
