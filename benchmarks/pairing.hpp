// Times two pieces of work turn and turn about, so that a noisy machine slows both alike.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <hmtree/learning/baum_welch.hpp>
#include <hmtree/simd/instruction_set.hpp>
#include <string>
#include <vector>

namespace bench {

/// Does its work once, and returns the nanoseconds that it took per node, or per node and iteration.
using Timed = std::function<double()>;

template <class Work>
Timed timed(double units, Work work) {
  return [units, work]() mutable {
    const auto start = std::chrono::steady_clock::now();
    auto result = work();
    benchmark::DoNotOptimize(result);
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / units;
  };
}

inline constexpr int kIterations = 20;

/// The whole public call, with its set-up and its last pass, divided by the number of updates.
template <class M>
Timed timed_em(const M& model, const hmtree::Forest<>& forest, const Eigen::MatrixXd& x, int threads = 1,
               int iterations = kIterations) {
  return timed(1.0 * forest.size() * iterations, [=] {
    return hmtree::baum_welch(model, forest, x,
                              {.max_iterations = iterations, .tolerance = 0, .threads = threads})
        .log_likelihood;
  });
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

/// Reports the median times of make()'s pair, and the median of their ratio within a round.
inline void add_pair(const std::string& name, int rounds,
                     const std::function<std::pair<Timed, Timed>()>& make) {
  const auto run = [make](benchmark::State& state) {
    const auto [first, second] = make();
    first();
    second();
    std::vector<double> firsts, seconds, ratios;
    while (state.KeepRunning()) {
      firsts.push_back(first());
      seconds.push_back(second());
      ratios.push_back(firsts.back() / seconds.back());
    }
    state.counters["first_ns"] = median(firsts);
    state.counters["second_ns"] = median(seconds);
    state.counters["ratio"] = median(ratios);
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->Iterations(rounds)->Unit(benchmark::kMillisecond);
}

inline int run_pairs(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  benchmark::AddCustomContext("instruction_set", std::string(hmtree::instruction_set()));
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}

}  // namespace bench
