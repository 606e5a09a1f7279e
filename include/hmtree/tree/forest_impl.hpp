// Checks, indexes and schedules a new forest.
#pragma once

#include <memory>
#include <utility>

#include "hmtree/tree/forest.hpp"
#include "hmtree/tree/scheduler.hpp"

namespace hmtree::detail {

HMTREE_ENTRY std::shared_ptr<const ForestData> index_forest(std::vector<int> parents,
                                                            std::span<const int> groups) {
  struct Owner : ForestData {
    Schedule own_schedule = Scheduler::build(topology);
  };
  const std::shared_ptr<Owner> owner(new Owner{{{std::move(parents), groups}, nullptr}});
  owner->schedule = &owner->own_schedule;
  return owner;
}

}  // namespace hmtree::detail
