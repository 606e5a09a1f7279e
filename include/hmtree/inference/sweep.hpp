// Runs the passes over every block of a forest, with the same bits on any number of threads.
//
// Only the messages across cuts outlive a block. A cut piece goes upward twice, once for the pieces above it
// and again just before its downward pass, so that its messages need not be stored.
// Viterbi instead guesses the state at the cut the first time, and comes back only if the guess was wrong.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "hmtree/inference/block.hpp"
#include "hmtree/inference/group_laws.hpp"
#include "hmtree/inference/sweep_plan.hpp"
#include "hmtree/parallel/threads.hpp"
#include "hmtree/simd/lanes.hpp"
#include "hmtree/support/function_ref.hpp"
#include "hmtree/tree/forest.hpp"
#include "hmtree/tree/schedule.hpp"

namespace hmtree::detail {

using BlockHook = FunctionRef<void(BlockRange, const BlockMemory&)>;

/// Supplies the log-densities of a block, and takes its results. Called from several threads, and again for
/// a block that is redone.
struct BlockClient {
  FunctionRef<void(BlockRange, double* tiles)> log_densities;
  BlockHook after_upward;    ///< optional
  BlockHook after_downward;  ///< optional
  /// Optional: tiles for the whole forest, in which the log domain leaves its outside messages.
  double* outside = nullptr;
};

class Sweep {
 public:
  Sweep(const Forest<>& forest, const FamilyLaw& law, const Extension* extension, int groups,
        const SweepPlan& plan)
      : laws({law, forest.max_children()}, extension, groups, plan.symmetric),
        forest_(forest),
        schedule_(schedule_of(forest)),
        plan_(plan),
        groups_(groups),
        width_(laws.width),
        tree_scores_(forest.roots().size()),
        needs_exact_(tree_scores_.size()),
        unsound_(schedule_.blocks.size()),
        cuts_(schedule_.cuts, width_) {
    for (const Slice& stage : schedule_.stages) stripes_ = std::max(stripes_, stage.end - stage.begin);
    stripes_ = std::min({stripes_, kMostStripes, laws.affordable_stripes()});
    if (extension != nullptr)
      laws.nodes = extension->bind(schedule_.order(), lengths_of(forest), plan.counting);
    if (plan.counting) laws.make_stripes(stripes_);
    const int threads = std::min(usable_threads(plan.threads), stripes_ < kFewestForThreads ? 1 : stripes_);
    for (int thread = 0; thread < threads; ++thread) {
      memories_.emplace_back(schedule_.largest_block, width_, forest.max_children(),
                             KernelMemory(laws.shape, plan.counting));
    }
  }

  /// Both passes over every block. Trees for which scaled arithmetic proves unsound are redone exactly.
  void run(const BlockClient& client) {
    const bool exact_only = plan_.scaled.upward == nullptr;
    std::fill(needs_exact_.begin(), needs_exact_.end(), exact_only);
    any_exact_ = exact_only;
    do {
      if (any_exact_) laws.take_logarithms();
      laws.clear_counts();
      std::fill(cuts_.state.begin(), cuts_.state.end(), -1);
      const std::vector<Slice>& stages = schedule_.stages;
      for (std::size_t i = 0; i + 1 < stages.size(); ++i) run_stage(stages[i], client, false);
      for (std::size_t i = stages.size(); i > 0; --i) run_stage(stages[i - 1], client, true);
    } while (mark_unsound_trees());
    laws.sum_stripes();
  }

  /// The scores alone. Where no probability is tiny, the floors are sure to be harmless without a downward
  /// pass to weigh them: a node's exposure is at most about 1 / (least probability of a family)^2.
  void run_for_scores(const BlockClient& client) {
    if (laws.least_probability() < 1e-40) return run(client);
    any_exact_ = false;
    for (const Slice& stage : schedule_.stages) run_stage(stage, client, false);
    // A node that no state can emit has the lowest double as its scale; only the exact passes make it -inf.
    if (score() < -1e300) run(client);
  }

  const Schedule& schedule() const { return schedule_; }
  const std::vector<double>& tree_scores() const { return tree_scores_; }
  double score() const { return accurate_sum(tree_scores_); }
  /// Whether the last run needed the log domain.
  bool used_exact() const { return any_exact_; }

  GroupLaws laws;

 private:
  /// A stripe is a fixed share of a stage's blocks with counts of its own, so no sum depends on the threads.
  static constexpr int kMostStripes = 256;
  static constexpr int kFewestForThreads = 4;

  void run_stage(Slice stage, const BlockClient& client, bool both_ways) {
    const long long blocks = stage.end - stage.begin;
    const int stripes = std::min(stripes_, stage.end - stage.begin);
    parallel_for(stripes, count_of(memories_), [&](int stripe, int thread) {
      for (long long i = blocks * stripe / stripes; i < blocks * (stripe + 1) / stripes; ++i) {
        run_block(at(schedule_.blocks, stage.begin + i), at(memories_, thread), stripe, client, both_ways);
      }
    });
  }

  void run_block(const Block& block, BlockMemory& memory, int stripe, const BlockClient& client,
                 bool both_ways) {
    const auto tops = block.tops.of(schedule_.tops);
    bool exact = false;
    for (std::size_t i = 0; any_exact_ && i < tops.size(); ++i) {
      exact = exact || at(needs_exact_, tops[i].tree) != 0;
    }
    const Passes& passes = exact ? plan_.exact : plan_.scaled;
    const bool guesses = passes.can_guess && tops.size() == 1 && tops[0].cut >= 0;
    if (guesses && both_ways && at(cuts_.traced, tops[0].cut) == at(cuts_.state, tops[0].cut)) return;

    const int group = groups_ == 1 ? 0 : block.group;
    const double* law = laws.values(group, exact);
    double* counts = laws.counts(stripe, group);
    const BlockPass pass{.schedule = schedule_,
                         .block = block,
                         .width = width_,
                         .initial = law,
                         .kernel = {&laws.shape, law + width_, &memory.kernel, advanced(counts, width_),
                                    passes.tables, passes.outer, laws.nodes.get(), block.range.begin},
                         .memory = memory,
                         .cuts = cuts_,
                         .tree_scores = tree_scores_.data(),
                         .root_counts = counts,
                         .outside = advanced(client.outside, tile_offset(block.range.begin, width_))};
    client.log_densities(block.range, memory.evidence.data());
    if (!without_denormals(passes.upward, pass)) report_invalid_density(block.range, client, memory);
    if (!both_ways && !guesses) return;
    if (client.after_upward) client.after_upward(block.range, memory);
    at(unsound_, block.range.index) = !without_denormals(passes.downward, pass);
    if (client.after_downward) client.after_downward(block.range, memory);
  }

  static double* advanced(double* optional, std::ptrdiff_t by) {
    return optional == nullptr ? nullptr : optional + by;
  }

  static bool without_denormals(bool (*run_pass)(const BlockPass&), const BlockPass& pass) {
    [[maybe_unused]] const FlushDenormals flush;
    return run_pass(pass);
  }

  void report_invalid_density(BlockRange block, const BlockClient& client, BlockMemory& memory) const {
    client.log_densities(block, memory.evidence.data());
    for (int position = 0; position < block.size(); ++position) {
      for (int hidden = 0; hidden < width_; ++hidden) {
        const double value = at(memory.evidence, tile_offset(position, width_) + hidden * kTile);
        if (value < kInfinity) continue;
        throw NodeError(at(schedule_.node_at, block.begin + position),
                        concat("its log-density in state ", hidden % laws.shape.states, " is ", value,
                               "; it must be a number or -inf"));
      }
    }
  }

  bool mark_unsound_trees() {
    bool found = false;
    for (const Block& block : schedule_.blocks) {
      if (at(unsound_, block.range.index) == 0) continue;
      for (const PieceTop& top : block.tops.of(schedule_.tops)) at(needs_exact_, top.tree) = true;
      found = any_exact_ = true;
    }
    return found;
  }

  Forest<> forest_;  ///< keeps the schedule alive
  const Schedule& schedule_;
  SweepPlan plan_;
  int groups_;
  int width_;
  std::vector<double> tree_scores_;
  std::vector<unsigned char> needs_exact_;  ///< by tree
  std::vector<unsigned char> unsound_;      ///< by block
  bool any_exact_ = false;
  int stripes_ = 1;
  CutMessages cuts_;
  std::vector<BlockMemory> memories_;  ///< by thread
};

}  // namespace hmtree::detail
