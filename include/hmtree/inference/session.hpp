// A model shape, a forest and its observations, made ready for any number of sweeps.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "hmtree/inference/options.hpp"
#include "hmtree/inference/sweep.hpp"
#include "hmtree/model/model.hpp"

namespace hmtree::detail {

/// Calls visit(node, pointer to its state 0 in the tiles) for each node of a block.
template <class Visit>
void for_each_node(const Layout& layout, BlockRange block, int states, const double* tiles, Visit visit) {
  for (int position = 0; position < block.size(); ++position) {
    const int node = at(layout.node_at, block.begin + position);
    if (node >= 0) visit(node, tiles + tile_offset(position, states));
  }
}

/// Copies a block's tiles into the rows of a nodes x states matrix.
inline void copy_to_nodes(const Layout& layout, BlockRange block, const double* tiles, Eigen::MatrixXd& out) {
  const int states = static_cast<int>(out.cols());
  for_each_node(layout, block, states, tiles, [&](int node, const double* values) {
    for (int s = 0; s < states; ++s) out(node, s) = values[s * kLanes];
  });
}

/// Sum-product sweeps: scaled, and exact where that is needed.
template <class T, class E>
SweepPlan summing_plan(const Model<T, E>& model, int threads, bool counting = false) {
  const FamilyLaw& law = model.transition().law();
  return {passes_for<Scaled, T>(law), passes_for<Logarithmic, T>(law), model.groups(), threads, counting};
}

/// Sweeps in one log-domain arithmetic.
template <class A, class T, class E>
SweepPlan log_domain_plan(const Model<T, E>& model, int threads) {
  return {{}, passes_for<A, T>(model.transition().law()), model.groups(), threads, false};
}

/// The binding refers to the session's own copy of the emission.
template <class M>
class Session {
 public:
  Session(const M& model, const Forest<>& forest, const Observations& data, const SweepPlan& plan,
          const Peers& peers = alone())
      : layout(checked_layout(model, forest, data, peers)),
        emission(model.emission()),
        binding(bind_emission(emission, {data, layout, peers, plan.counting})),
        sweep(forest, model.transition().law(), plan) {}

  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Both passes. `after_downward(block, memory)` takes each block's results, and likewise `after_upward`.
  void run(const M& model, BlockHook after_downward, BlockHook after_upward = {}, double* outside = nullptr) {
    sweep.run({prepare(model), after_upward, after_downward, outside});
  }

  /// The trees' scores alone.
  void run_for_scores(const M& model) { sweep.run_for_scores({prepare(model), {}, {}}); }

  Layout layout;
  typename M::EmissionType emission;
  BindingPointer binding;
  Sweep sweep;

 private:
  /// Loads the model, and returns the source of its log-densities.
  auto prepare(const M& model) {
    emission = model.emission();
    binding->prepare();
    for (int group = 0; group < model.groups(); ++group) {
      sweep.laws.set(group, model.initial(group).data(), model.transition(group).law());
    }
    return [this](BlockRange block, double* tiles) {
      binding->set_log_densities(block, emission.states(), tiles);
    };
  }

  static Layout checked_layout(const M& model, const Forest<>& forest, const Observations& data,
                               const Peers& peers) {
    peers.together([&] {
      check_forest(model, forest);
      check_observations(forest, data, model.emission().columns());
    });
    return schedule_of(forest).layout();
  }
};

}  // namespace hmtree::detail
