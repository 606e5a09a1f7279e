#include <hmtree/tree/forest.hpp>
#include <hmtree/tree/scheduler.hpp>
#include <vector>

#include "support/catch.hpp"

using test::says;

TEST_CASE("a forest indexes a parent array in any order") {
  const hmtree::Forest<2> forest({3, -1, 3, 1, -1, 1});
  CHECK(forest.size() == 6);
  CHECK(forest.roots() == std::vector{1, 4});
  CHECK(std::vector(forest.children(3).begin(), forest.children(3).end()) == std::vector{0, 2});
  CHECK(forest.top_down() == std::vector{1, 3, 5, 0, 2, 4});
  CHECK(forest.tree(2) == 0);
  CHECK(forest.tree(4) == 1);
  CHECK(forest.max_children() == 2);
}

TEST_CASE("a bad parent array is an error that names the node") {
  CHECK_THROWS_WITH(hmtree::Forest<>({-1, 5}), says("node 1: its parent is 5"));
  CHECK_THROWS_WITH(hmtree::Forest<>({-1, -2}), says("node 1: its parent is -2"));
  CHECK_THROWS_WITH(hmtree::Forest<>(std::vector<long long>{-1, 1LL << 32}), says("4294967296"));
  CHECK_THROWS_WITH(hmtree::Forest<>({-1, 1}), says("node 1: its parent 1 leads back to it"));
  CHECK_THROWS_WITH(hmtree::Forest<>({2, -1, 3, 2}), says("cycle"));
  CHECK_THROWS_WITH(hmtree::Forest<2>({-1, 0, 1, 1, 1}), says("node 1: it has 3 children"));
  CHECK_THROWS_WITH(hmtree::Forest<>({-1, 0}).parent(2), says("node 2"));
}

TEST_CASE("each node is in a group") {
  const std::vector parents{-1, 0, -1};
  CHECK(hmtree::Forest<>(parents, std::vector{1, 1, 0}).group(1) == 1);
  CHECK(hmtree::Forest<>(parents, std::vector{0, 1, 0}).group(1) == 1);
  CHECK_THROWS_WITH(hmtree::Forest<>(parents, std::vector{0}), says("1 groups for 3 nodes"));
}

TEST_CASE("full forests have every node, up to a limit") {
  CHECK(hmtree::full_forest<2>(2, 2).parents() == std::vector{-1, 0, 0, -1, 3, 3});
  CHECK(hmtree::full_forest<3>(1, 4).size() == 40);
  CHECK_THROWS_WITH(hmtree::full_forest<2>(1, 80), says("limit"));
}

TEST_CASE("the schedule holds every node once, in blocks that fit the cache, with little padding") {
  const auto forest =
      GENERATE(as<hmtree::Forest<>>{}, hmtree::full_forest<2>(1, 16), hmtree::full_forest<1>(1, 50000),
               hmtree::full_forest<2>(900, 6), hmtree::full_forest<5>(3, 7));
  const auto& schedule = hmtree::detail::schedule_of(forest);
  std::vector<int> visits(forest.parents().size());
  for (const int node : schedule.node_at) {
    if (node >= 0) ++hmtree::detail::at(visits, node);
  }
  CHECK(visits == std::vector(visits.size(), 1));
  CHECK(schedule.largest_block < 1.1 * hmtree::detail::kBlockNodes);
  CHECK(hmtree::detail::count_of(schedule.node_at) < 1.1 * forest.size());
}
