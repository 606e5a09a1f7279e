// When each cell of a film was seen.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "hmtree/inference/model_view.hpp"

namespace hmtree::detail {

/// The columns with flags are the phases of a cell's life, in their order; mostly there is one, the lifetime.
/// Time starts at each root, and a missing duration takes none.
struct Timeline {
  struct Life {
    double start = 0;
    double end = 0;
    int depth = 0;
    bool has_unseen_start = false;
    bool is_cut = false;  ///< whether it was still going when last seen
    bool died = false;
  };

  Timeline(const ModelView& model, const Observations& data) : lives(to_size(data.rows())) {
    const Forest<>& forest = model.forest;
    const std::vector<int> phases = model.phases();
    could_be_film = !phases.empty();
    for (const int node : forest.top_down()) {
      Life& life = at(lives, node);
      const int parent = forest.parent(node);
      if (parent >= 0) life = {at(lives, parent).end, at(lives, parent).end, at(lives, parent).depth + 1};
      for (const int column : phases) {
        if (std::isnan(data(node, column))) continue;
        life.end += std::max(data(node, column), 0.0);
        life.died = model.died(data, node, column);
        life.is_cut = model.unseen_ends_of(data, node, column).end && !life.died;
        life.has_unseen_start = life.has_unseen_start || model.unseen_ends_of(data, node, column).start;
      }
      if ((life.is_cut || life.died) && !forest.children(node).empty()) could_be_film = false;
    }
  }

  std::vector<Life> lives;  ///< by node
  bool could_be_film;       ///< whether there are phases, and no cell has children after its last was cut
};

}  // namespace hmtree::detail
