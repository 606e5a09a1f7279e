// hmtree (second) against the scalar baseline (first), on the baseline's workloads and one thread.
#include <baseline/workloads.hpp>
#include <memory>

#include "models.hpp"
#include "pairing.hpp"

namespace {

template <int N>
void add_workload(const std::string& name, plain::Forest (*make_forest)(int), int rounds) {
  const auto make_pair = [make_forest](bool viterbi) -> std::pair<bench::Timed, bench::Timed> {
    const plain::Forest theirs = make_forest(N);
    const hmtree::Forest<2> forest(theirs.parent);
    const auto model = bench::sticky_model<hmtree::Coupled<N, 2>>();
    const Eigen::MatrixXd x = Eigen::Map<const Eigen::VectorXd>(theirs.x.data(), forest.size());
    const auto work = std::make_shared<plain::Work<N>>();
    auto start = plain::make_start<N>();
    const double expected = plain::em_step(start, theirs, *work);
    if (std::abs(hmtree::log_likelihood(model, forest, x) / expected - 1) > 1e-10) {
      throw std::logic_error("hmtree and the baseline disagree");
    }
    if (viterbi) {
      return {bench::timed(forest.size(),
                           [=, states = std::vector<int>()]() mutable {
                             return plain::viterbi(plain::make_start<N>(), theirs, *work, states);
                           }),
              bench::timed(forest.size(), [=] {
                return hmtree::viterbi(model, forest, x, {.threads = 1}).log_probability;
              })};
    }
    constexpr int kSteps = 4;
    const auto their_em = [=] {
      auto moving = plain::make_start<N>();
      double score = 0;
      for (int step = 0; step < kSteps; ++step) score = plain::em_step(moving, theirs, *work);
      return score;
    };
    return {bench::timed(kSteps * forest.size(), their_em), bench::timed_em(model, forest, x)};
  };
  const std::string suffix = "/" + name + "/N=" + std::to_string(N);
  bench::add_pair("em" + suffix, rounds, [=] { return make_pair(false); });
  bench::add_pair("viterbi" + suffix, 3 * rounds, [=] { return make_pair(true); });
}

/// Nanoseconds per node if 1.5 N^3 multiply-adds, and nothing else, ran at the processor's peak.
bench::Timed timed_peak(int states) {
  using hmtree::detail::Pack;
  constexpr int kSums = 12;
  constexpr int kSteps = 20'000'000;
  return bench::timed(1.0 * kSums * kSteps * hmtree::detail::kLanes / (1.5 * states * states * states), [] {
    Pack sums[kSums];
    // Under GCC, DoNotOptimize can lose a double's value.
    const volatile double opaque = 0.5;
    const double factor = opaque;
    for (int i = 0; i < kSums; ++i) sums[i] = Pack{} + i * factor;
    for (int step = 0; step < kSteps; ++step) {
      for (Pack& sum : sums) sum = sum * factor + 0.25;
    }
    return hmtree::detail::lane_sum(std::reduce(sums, sums + kSums));
  });
}

template <int N>
void add_screen() {
  add_workload<N>("screen", plain::screen, N < 8 ? 15 : 5);
  bench::add_pair("peak/screen/N=" + std::to_string(N), 5, [] {
    const plain::Forest theirs = plain::screen(N);
    const hmtree::Forest<2> forest(theirs.parent);
    return std::pair(timed_peak(N),
                     bench::timed_em(bench::sticky_model<hmtree::Coupled<N, 2>>(), forest,
                                     Eigen::Map<const Eigen::VectorXd>(theirs.x.data(), forest.size())));
  });
}

}  // namespace

int main(int argc, char** argv) {
  add_screen<2>();
  add_screen<4>();
  add_screen<8>();
  add_screen<16>();
  add_workload<4>("ragged", plain::ragged, 5);
  add_workload<4>("giant", plain::giant, 5);
  return bench::run_pairs(argc, argv);
}
