// Lineages drawn from a model.
#pragma once

#include <cstdint>
#include <optional>

#include "hmtree/study/convert.hpp"

namespace hmtree::study {

/// `options()` says what each field means.
struct SimulateRequest {
  ModelSource model = {};
  std::optional<int> trees = {};
  std::optional<int> generations = {};
  std::optional<double> film = {};
  std::optional<double> frame_interval = {};
  std::optional<double> loss_rate = {};
  std::optional<int> children = {};
  Data like = {};
  std::uint64_t seed = 0;

  HMTREE_STUDY_ENTRY Options options();
};

/// The cells have their true `state`.
HMTREE_STUDY_ENTRY Lineages simulate(SimulateRequest request, const Monitor& monitor = {});

}  // namespace hmtree::study

#ifndef HMTREE_STUDY_COMPILED
#include "hmtree/study/simulate_impl.hpp"
#endif
