// A problem, made ready for any number of sweeps.
#pragma once

#include "hmtree/emission/level_binding.hpp"
#include "hmtree/inference/problem.hpp"
#include "hmtree/inference/sweep.hpp"

namespace hmtree::detail {

/// The binding refers to the emission of the session's own copy of the model.
class Session {
 public:
  Session(const Problem& problem, const SweepPlan& plan, const Peers& peers = alone(),
          Effort effort = Effort::to_the_peak)
      : order(schedule_of(problem.forest).order()),
        bound(problem.model),
        binding(bind({problem.data, order, peers, plan.counting, 0, effort, bound.structure().layers()})),
        sweep(problem.forest, bound.law(), bound.extension(), bound.groups(), plan) {}

  /// Both passes. `after_downward(block, memory)` takes each block's results, and likewise `after_upward`.
  void run(const ErasedModel& model, BlockHook after_downward, BlockHook after_upward = {},
           double* outside = nullptr) {
    load(model);
    sweep.run({*this, after_upward, after_downward, outside});
  }

  /// The trees' scores alone.
  void run_for_scores(const ErasedModel& model) {
    load(model);
    sweep.run_for_scores({*this, {}, {}});
  }

  /// The source of the sweep's log-densities.
  void operator()(BlockRange block, double* tiles) const {
    binding->set_log_densities(block, sweep.laws.width, tiles);
  }

  /// Calls visit(node, pointer to its first value in the tiles) for each node of a block.
  void for_each_node(BlockRange block, const double* tiles, auto visit) const {
    const int width = sweep.laws.width;
    for (int position = 0; position < block.size(); ++position) {
      const int node = at(order.node_at, block.begin + position);
      if (node >= 0) visit(node, tiles + tile_offset(position, width));
    }
  }

  NodeOrder order;
  ErasedModel bound;
  BindingPointer binding;
  Sweep sweep;

 private:
  BindingPointer bind(const BindingData& data) {
    if (data.levels == 1) return bound.bind(data);
    return BindingPointer(new LevelBinding(bound.bind(data), bound.states(), data.levels));
  }

  void load(const ErasedModel& model) {
    bound.assign_emission(model);
    binding->prepare();
    for (int group = 0; group < model.groups(); ++group)
      sweep.laws.set(group, model.initial(group), model.law(group), model.extension());
  }
};

}  // namespace hmtree::detail
