#include <atomic>
#include <chrono>
#include <cstdlib>
#include <hmtree/parallel/threads.hpp>
#include <hmtree/simd/instruction_set.hpp>
#include <stdexcept>
#include <thread>

#include "support/catch.hpp"

using hmtree::detail::parallel_for;

TEST_CASE("a parallel loop runs on several threads at once, and its inner loops on one") {
  std::atomic<int> arrived = 0;
  std::atomic<int> met = 0;
  parallel_for(3, 3, [&](int /*index*/, int /*thread*/) {
    ++arrived;
    for (int waited = 0; arrived < 3 && waited < 60'000; ++waited)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    met += arrived == 3 && hmtree::detail::usable_threads(5) == 1 ? 1 : 0;
  });
  CHECK(met == 3);
  CHECK(hmtree::detail::usable_threads(5) == 5);
}

TEST_CASE("a parallel loop throws the exception of its lowest index") {
  const auto work = [](int index, int /*thread*/) {
    if (index >= 7) throw std::runtime_error(std::to_string(index));
  };
  CHECK_THROWS_WITH(parallel_for(100, 4, work), "7");
}

TEST_CASE("a program's own threads may run parallel loops side by side") {
  std::atomic<int> sum = 0;
  const auto loops = [&] {
    for (int loop = 0; loop < 200; ++loop)
      parallel_for(10, 3, [&](int index, int /*thread*/) { sum += index; });
  };
  std::thread other(loops);
  loops();
  other.join();
  CHECK(sum == 2 * 200 * 45);
}

TEST_CASE("the instruction set is the one that is asked for") {
  const char* const forced = std::getenv("HMTREE_INSTRUCTION_SET");
  const std::string used(hmtree::instruction_set());
  CHECK((forced == nullptr ? !used.empty() : used == forced));
}
