// Run under mpirun with any number of ranks: the distributed fit must match the serial one.
#include <cstdio>
#include <hmtree/mpi.hpp>
#include <string>
#include <typeinfo>

#include "support/cases.hpp"

using namespace test;

namespace {

using Lifetimes = hmtree::Model<hmtree::AnyTransition, hmtree::Censored<hmtree::Gaussian<>>>;

constexpr int kTrees = 90;
constexpr int kTreeSize = 31;

struct World {
  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    all.col(0) = hmtree::simulate(twin_model(), whole, 1).observations;
    for (int node = 0; node < whole.size(); ++node) all(node, 1) = node % 7 == 0 ? 1 : 0;
  }

  void expect(bool holds, const char* what) {
    if (!holds) std::printf("rank %d of %d: FAILED: %s\n", rank, size, what);
    failures += holds ? 0 : 1;
  }

  /// The trees are shared among the first `holders` ranks; the others are empty.
  auto fit(int holders, const Eigen::MatrixXd& data, const hmtree::FitOptions& options) const {
    const int first = kTrees * std::min(rank, holders) / holders;
    const int trees = kTrees * std::min(rank + 1, holders) / holders - first;
    return hmtree::baum_welch(MPI_COMM_WORLD, start, hmtree::full_forest<2>(trees, 5),
                              data.middleRows(first * kTreeSize, trees * kTreeSize), options);
  }

  std::string error_of(const Eigen::MatrixXd& data, const hmtree::FitOptions& options = {}) const {
    try {
      fit(size, data, options);
    } catch (const hmtree::Error& error) {
      return error.what();
    }
    return "";
  }

  int rank = 0;
  int size = 1;
  int failures = 0;
  hmtree::Forest<2> whole = hmtree::full_forest<2>(kTrees, 5);
  Eigen::MatrixXd all{whole.size(), 2};
  Lifetimes start{
      list({0.5, 0.5}), hmtree::AnyTransition::uniform(Kind::coupled, 2, 2), {list({1, 2}), list({2, 2})}};
};

double parameter_gap(const auto& a, const auto& b) {
  const auto first = a.parameters();
  const auto second = b.parameters();
  double largest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    largest = std::max(largest, std::abs(first[i].value - second[i].value));
  }
  return largest;
}

/// Counts the calls of a rank's own code, and throws in one of them.
struct Trap {
  static inline int calls_left = -1;
  static inline void (*spring)() = nullptr;

  static void step() {
    if (calls_left-- == 0) spring();
  }

  double mean = 0;

  static void parameters(auto& self, auto visit) { visit("mean", self.mean, hmtree::Range::real); }
  double log_density(double x) const { return step(), -(x - mean) * (x - mean) / 2; }
  std::array<double, 2> statistics(double x) const { return {1, x}; }
  void update(const std::array<double, 2>& sums) { step(), mean = sums[1] / sums[0]; }
};

/// Whichever call throws, in an E-step, an M-step, a leap or the callback.
template <class Thrown>
void check_all_throw(World& world, void (*spring)()) {
  const auto start = hmtree::blank_model(hmtree::AnyTransition::uniform(Kind::coupled, 2, 2),
                                         hmtree::PerState<Trap>({{0}, {0.3}}));
  const hmtree::FitOptions options{.max_iterations = 6,
                                   .threads = 1,
                                   .callback = [](const hmtree::FitProgress&) { return Trap::step(), true; }};
  Trap::spring = spring;
  int thrown = 0;
  for (int call = 0; call < 100; ++call) {
    Trap::calls_left = world.rank == world.size - 1 ? call : -1;
    try {
      hmtree::baum_welch(MPI_COMM_WORLD, start, hmtree::Forest<>{-1, 0, 0}, std::vector{-1.0, 0.5, 2.0},
                         options);
    } catch (const std::exception& error) {
      thrown += typeid(error) == typeid(Thrown) ? 1 : -1000;
    }
  }
  // An Error in a leap only makes it a bad leap.
  const int least = std::is_base_of_v<hmtree::Error, Thrown> ? 1 : 50;
  int fewest = thrown;
  MPI_Allreduce(MPI_IN_PLACE, &fewest, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  world.expect(thrown == fewest && thrown >= least, "an exception on one rank is of the same kind on all");
}

/// The last rank is empty, unless it is the only one.
void check_trait(World& world) {
  const auto start = blank_model(hmtree::WithTrait(world.start.transition(), hmtree::Trait{5, 0.3}),
                                 loaded(world.start.emission(), {0.5, 1}));
  const hmtree::FitOptions options{.max_iterations = 10, .tolerance = 0, .threads = 1};
  const int holders = std::max(1, world.size - 1);
  const int first = kTrees * std::min(world.rank, holders) / holders;
  const int trees = kTrees * std::min(world.rank + 1, holders) / holders - first;
  const auto spread = hmtree::baum_welch(MPI_COMM_WORLD, start, hmtree::full_forest<2>(trees, 5),
                                         world.all.middleRows(first * kTreeSize, trees * kTreeSize), options);
  world.expect(
      parameter_gap(spread.model, hmtree::baum_welch(start, world.whole, world.all, options).model) < 1e-7,
      "the same trait and loadings");
}

int run() {
  World world;
  check_trait(world);
  check_all_throw<std::domain_error>(world, [] { throw std::domain_error("no"); });
  check_all_throw<std::bad_alloc>(world, [] { throw std::bad_alloc(); });
  check_all_throw<hmtree::NodeError>(world, [] { throw hmtree::NodeError(1, "no"); });
  for (const double tolerance : {0.0, 1e-4}) {
    const hmtree::FitOptions options{.max_iterations = 25, .tolerance = tolerance, .threads = 1};
    const auto serial = hmtree::baum_welch(world.start, world.whole, world.all, options);
    for (const int holders : {world.size, std::max(1, world.size - 1)}) {
      const auto spread = world.fit(holders, world.all, options);
      world.expect(spread.iterations == serial.iterations, "the same number of updates");
      world.expect(std::abs(spread.log_likelihood / serial.log_likelihood - 1) < 1e-10,
                   "the same likelihood");
      world.expect(parameter_gap(spread.model, serial.model) < 1e-10, "the same parameters");
    }
  }

  Eigen::MatrixXd bad = world.all;
  bad(world.whole.size() - 1, 0) = kInfinity;
  world.expect(world.error_of(bad).find("inf") != std::string::npos,
               "bad data on one rank is an error on all");
  bad(world.whole.size() - 1, 0) = 1e300;
  world.expect(world.error_of(bad).find("impossible") != std::string::npos, "so is impossible data");
  world.expect(world.error_of(world.all, {.max_iterations = 1 + world.rank}).empty() == (world.size == 1),
               "so are unequal options");

  const auto stop_on_first_rank = [&](const hmtree::FitProgress&) { return world.rank != 0; };
  const auto stopped = world.fit(world.size, world.all, {.callback = stop_on_first_rank});
  world.expect(stopped.stop == hmtree::Stop::interrupted && stopped.iterations == 2,
               "one callback stops all");
  return world.failures;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const int failures = run();
  MPI_Finalize();
  return failures;
}
