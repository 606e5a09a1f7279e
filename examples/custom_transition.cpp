// A transition of your own: any tie among the tensor's entries, with its M-step.
#include <cstdio>
#include <hmtree/hmtree.hpp>

/// Both daughters keep their mother's state, or both switch, at one rate for the two states.
class Switching {
 public:
  static constexpr int kStates = 2;
  static constexpr int kArity = 2;

  explicit Switching(double rate) {
    law_.fewest_slots = kArity;
    law_.tables = {Eigen::MatrixXd{{1 - rate, 0, 0, rate}, {rate, 0, 0, 1 - rate}}};
  }

  double rate() const { return law_.tables[0](0, 3); }
  const hmtree::FamilyLaw& law() const { return law_; }
  int free_parameters() const { return 1; }

  void update(const hmtree::FamilyLaw& counts) {
    const Eigen::MatrixXd& divisions = counts.tables[0];
    const double switched = divisions(0, 3) + divisions(1, 0);
    *this = Switching(switched / (switched + divisions(0, 0) + divisions(1, 3)));
  }

 private:
  hmtree::FamilyLaw law_;
};

int main() {
  using Cells = hmtree::Model<Switching, hmtree::Gaussian<2>>;
  const Cells truth({0.5, 0.5}, Switching(0.1), {{10, 13}, {1, 1}});
  const auto forest = hmtree::full_forest<2>(2000, 5);
  const auto sizes = hmtree::simulate(truth, forest, 1).observations;

  const Cells start({0.5, 0.5}, Switching(0.4), {{9, 14}, {2, 2}});
  const auto fitted = hmtree::baum_welch(start, forest, sizes);
  std::printf("switching rate %.2f, with %d free parameters\n", fitted.model.transition().rate(),
              fitted.free_parameters);
}
