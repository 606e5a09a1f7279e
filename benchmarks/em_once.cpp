// Times one call of baum_welch on simulated data, and gives the process's peak memory, data included.
//   em_once STATES CHILDREN TREES GENERATIONS ITERATIONS [DATA_FILE]
// Prints: nodes, nanoseconds per node and iteration, peak bytes per node, final log-likelihood. DATA_FILE, if
// given, receives the observations as raw doubles, for other programs to fit.
#include <sys/resource.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>

#include "models.hpp"

namespace {

template <class T>
void run(int argc, char** argv) {
  const int children = std::stoi(argv[2]);
  const int iterations = std::stoi(argv[5]);
  const auto model = bench::sticky_model<T>(std::stoi(argv[1]), children);
  const auto forest = hmtree::full_forest<Eigen::Dynamic>(std::stoi(argv[3]), std::stoi(argv[4]), children);
  const Eigen::MatrixXd x = hmtree::simulate(model, forest, 1).observations;
  if (argc > 6) {
    std::ofstream(argv[6], std::ios::binary).write(reinterpret_cast<const char*>(x.data()), 8 * x.size());
  }

  const auto start = std::chrono::steady_clock::now();
  const auto result =
      hmtree::baum_welch(model, forest, x, {.max_iterations = iterations, .tolerance = 0, .threads = 1});
  const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("%d %.1f %.1f %.6f\n", forest.size(), time.count() / iterations / forest.size(),
              1024 * static_cast<double>(usage.ru_maxrss) / forest.size(), result.log_likelihood);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 6) return 2;
  // A run-time N of 2 to 4 gets the compile-time code anyway.
  const std::string shape = std::string(argv[1]) + ',' + argv[2];
  (shape == "8,1"    ? run<hmtree::Coupled<8, 1>>
   : shape == "8,2"  ? run<hmtree::Coupled<8, 2>>
   : shape == "16,2" ? run<hmtree::Coupled<16, 2>>
                     : run<hmtree::Coupled<>>)(argc, argv);
}
