#include <atomic>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <hmtree/parallel/cores.hpp>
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

TEST_CASE("the default thread count is the least of the limits that are set") {
  using hmtree::detail::available_cores;
  const auto cores_with = [](const char* name, const char* value) {
    const char* const found = std::getenv(name);
    const std::string before = found == nullptr ? "" : found;
    setenv(name, value, 1);
    const int cores = available_cores();
    found == nullptr ? unsetenv(name) : setenv(name, before.c_str(), 1);
    return cores;
  };
  for (const char* name : {"SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS"}) {
    CHECK(cores_with(name, "1") == 1);
    CHECK(cores_with(name, "100000") == cores_with(name, "many"));
    CHECK(cores_with(name, "0") >= 1);
  }
}

TEST_CASE("a container's quota is the least of its control groups'") {
  using hmtree::detail::cpu_quota;
  std::string top = std::filesystem::temp_directory_path() / "hmtree_quota_XXXXXX";
  REQUIRE(mkdtemp(top.data()) != nullptr);
  const auto write = [&](const std::string& path, const char* text) {
    std::filesystem::create_directories(std::filesystem::path(top + path).parent_path());
    std::ofstream(top + path) << text << '\n';
  };
  write("/pod/job/cpu.max", "max 100000");
  CHECK(cpu_quota("0::/pod/job\n", top) == hmtree::detail::kNoCoreLimit);
  write("/pod/cpu.max", "250000 100000");
  CHECK(cpu_quota("0::/pod/job\n", top) == 3);
  write("/cpu/cpu.cfs_quota_us", "200000");
  write("/cpu/cpu.cfs_period_us", "100000");
  CHECK(cpu_quota("5:memory:/pod\n3:cpu,cpuacct:/docker/unseen\n", top) == 2);
  CHECK(cpu_quota("3:cpuset:/\nnonsense\n", top) == hmtree::detail::kNoCoreLimit);
  write("/cpu/cpu.cfs_quota_us", "-1");
  CHECK(cpu_quota("3:cpu:/\n", top) == hmtree::detail::kNoCoreLimit);
  std::filesystem::remove_all(top);
}
