// Many runs of EM.
#pragma once

#include <algorithm>
#include <vector>

#include "hmtree/learning/fit.hpp"
#include "hmtree/learning/state_order.hpp"
#include "hmtree/learning/tournament.hpp"

namespace hmtree::detail {

HMTREE_ENTRY FitResult<ErasedModel> best_of_starts(const Problem& shape, const FitOptions& options,
                                                   std::vector<int>* order) {
  FitResult<ErasedModel> result = Tournament(shape, options).run();
  if (!options.freeze.emission) orient_trait(result.model, shape.data.cols());
  if (order == nullptr) return result;
  *order = order_by_mean({result.model, shape.forest, shape.data, shape.plan});
  for (Warning& warning : result.warnings) {
    warning.state = static_cast<int>(std::find(order->begin(), order->end(), warning.state) - order->begin());
  }
  return result;
}

}  // namespace hmtree::detail
