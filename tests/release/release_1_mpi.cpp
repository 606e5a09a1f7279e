// The first release's MPI call. It must keep compiling and passing as it is: never edit it.
#include <hmtree/hmtree.hpp>
#include <hmtree/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const auto start = hmtree::blank_model(
      hmtree::AnyTransition::uniform(hmtree::TransitionKind::coupled, 1, 2), hmtree::Gaussian<>({0}, {1}));
  const auto result = hmtree::baum_welch(MPI_COMM_WORLD, start, hmtree::Forest<>{-1, 0},
                                         std::vector{1.0, 5.0}, {.max_iterations = 1, .tolerance = 0});
  MPI_Finalize();
  return result.model.emission()[0].mean == 3 && result.model.emission()[0].sd == 2 ? 0 : 1;
}
