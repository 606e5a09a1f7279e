// Who is in which state under a model: the counts behind its probabilities, and what two models agree on.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/inference/session.hpp"
#include "hmtree/math/assignment.hpp"
#include "hmtree/model/observed_nodes.hpp"

namespace hmtree::detail {

/// One pass, in which add(node, posterior, sums) adds to `width` sums. State s is at posterior[s * kTile].
inline std::vector<double> sum_over_cells(Session& session, const ErasedModel& model, int width,
                                          FunctionRef<void(int, const double*, double*)> add) {
  std::vector<double> sums(to_size(width) * to_size(session.order.blocks));
  const int states = model.states();
  const int values = model.width();
  session.run(model, [&](BlockRange block, const BlockMemory& memory) {
    double* own = sums.data() + std::ptrdiff_t{block.index} * width;
    std::fill_n(own, width, 0.0);  // a block may be redone
    session.for_each_node(block, memory.message.data(), [&](int node, const double* posterior) {
      if (values == states) return add(node, posterior, own);
      double of_states[kMaxStates / 2 * kTile];
      for (int value = 0; value < values; ++value)
        of_states[value % states * kTile] =
            (value < states ? 0 : of_states[value % states * kTile]) + posterior[value * kTile];
      add(node, of_states, own);
    });
  });
  for (std::size_t i = to_size(width); i < sums.size(); ++i) sums[i % to_size(width)] += sums[i];
  sums.resize(to_size(width));
  return sums;
}

/// What one model makes of the cells. Each list has a run of states for each group, or for each cell.
struct Story {
  std::vector<double> roots;    ///< expected, of those with anything measured in their tree
  std::vector<double> mothers;  ///< expected, of those with anything measured among their descendants
  std::vector<double> sample;   ///< the posteriors of some measured cells
  double log_likelihood = 0;
};

class Census {
 public:
  explicit Census(const Problem& problem)
      : forest(problem.forest),
        states(problem.model.states()),
        groups(problem.model.groups()),
        cells_(to_size(forest.size())) {
    constexpr int kSampleSize = 4096;
    const std::vector<int> measured = observed_nodes(problem.model, problem.data);
    Random random;
    for (const int node : measured) {
      at(cells_, node).is_measured = true;
      if (random.below(count_of(measured)) < kSampleSize) at(cells_, node).place = sample_size_++;
      for (int above = forest.parent(node); above >= 0 && !at(cells_, above).is_ancestor;
           above = forest.parent(above)) {
        at(cells_, above).is_ancestor = true;
      }
    }
  }

  Story story_of(const ErasedModel& model, Session& session) const {
    const int width = groups * states;
    Story story{{}, {}, std::vector<double>(to_size(sample_size_ * states))};
    story.roots = sum_over_cells(session, model, 2 * width, [&](int node, const double* p, double* sums) {
      const Cell& cell = at(cells_, node);
      const bool is_root = forest.parent(node) < 0 && says_anything(node);
      sums += group_of(node) * states;
      for (int s = 0; s < states; ++s) {
        if (is_root) sums[s] += p[s * kTile];
        if (cell.is_ancestor) sums[width + s] += p[s * kTile];
        if (cell.place >= 0) at(story.sample, cell.place * states + s) = p[s * kTile];
      }
    });
    story.mothers.assign(story.roots.begin() + width, story.roots.end());
    story.roots.resize(to_size(width));
    story.log_likelihood = session.sweep.score();
    return story;
  }

  /// For each state of `reference`, the state of `other` that stands for it. Only measured cells count, since
  /// two peaks may well disagree on the rest.
  std::vector<int> match(const Story& reference, const Story& other) const {
    std::vector<double> overlap(to_size(states * states));
    for (int first = 0; first < count_of(other.sample); first += states) {
      for (int r = 0; r < states; ++r) {
        for (int s = 0; s < states; ++s) {
          at(overlap, r * states + s) += at(reference.sample, first + r) * at(other.sample, first + s);
        }
      }
    }
    return best_matching(states, [&](int r, int s) { return at(overlap, r * states + s); });
  }

  /// Whether, in this group, a mother and her child are hardly ever both measured.
  bool hides_inheritance(int group) const {
    int hidden = 0;
    int seen = 0;
    for (int node = 0; node < forest.size(); ++node) {
      const int mother = forest.parent(node);
      if (mother < 0 || group_of(mother) != group || !says_anything(node)) continue;
      ++(at(cells_, node).is_measured && at(cells_, mother).is_measured ? seen : hidden);
    }
    return hidden / 4 > seen;
  }

  const Forest<>& forest;
  const int states;
  const int groups;

 private:
  struct Cell {
    int place = -1;  ///< in the sample
    bool is_measured = false;
    bool is_ancestor = false;  ///< of a measured cell
  };

  int group_of(int node) const { return groups > 1 ? forest.group(node) : 0; }
  bool says_anything(int node) const { return at(cells_, node).is_measured || at(cells_, node).is_ancestor; }

  std::vector<Cell> cells_;
  int sample_size_ = 0;
};

}  // namespace hmtree::detail
