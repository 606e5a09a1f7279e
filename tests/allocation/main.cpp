// EM allocates nothing per iteration. This is a program of its own, since it replaces glibc's malloc.
#include <atomic>
#include <cstdio>

#include "support/cases.hpp"

namespace {
std::atomic<long> allocations = 0;
}

extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}
}

int main() {
  using namespace test;
  const auto forest = hmtree::full_forest<2>(2, 12);
  const Eigen::MatrixXd x = hmtree::simulate(twin_model(), forest, 1).observations;
  int failures = 0;
  for (const Kind kind : {Kind::symmetric, Kind::mixture}) {
    for (const double tolerance : {0.0, 1e-300}) {
      hmtree::Random random(1);
      const Model start = random_model(kind, 5, 3, 0.1, random);
      const auto count = [&](int iterations) {
        const long before = allocations;
        hmtree::baum_welch(start, forest, x,
                           {.max_iterations = iterations, .tolerance = tolerance, .threads = 1});
        return allocations - before;
      };
      count(1);  // the first call of a program also picks its kernels
      const long few = count(2);
      const long many = count(12);
      std::printf("%ld allocations in 2 iterations, %ld in 12\n", few, many);
      failures += few == 0 || many != few ? 1 : 0;
    }
  }
  return failures;
}
