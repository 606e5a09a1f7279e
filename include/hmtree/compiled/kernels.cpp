// Compiled once for each instruction set, with HMTREE_KERNELS as the name of its table.
//
// The linker keeps one copy of each inline function, and a copy from here may not run on every processor. So
// whatever is not inlined must belong to this instruction set; tests/consumer/symbols checks that.
#include "hmtree/compiled/kernels.hpp"

#include "hmtree/emission/families.hpp"
#include "hmtree/inference/passes.hpp"

namespace hmtree::detail {
namespace {

struct AnySize {
  static constexpr int kStates = Eigen::Dynamic;
  static constexpr bool kMayBeExtended = true;
};

Passes passes(Arithmetic arithmetic, FamilyLaw::Form form, int states, bool is_extended) {
  switch (arithmetic) {
    case Arithmetic::scaled: return passes_for<Scaled, AnySize>(form, states, is_extended);
    case Arithmetic::logarithmic: return passes_for<Logarithmic, AnySize>(form, states, is_extended);
    default: return passes_for<MaxPlus, AnySize>(form, states, is_extended);
  }
}

ColumnLoops loops_of(std::string_view family) {
  ColumnLoops found;
  for_each_family([&]<class E>(std::type_identity<E>, int /*version*/) {
    if constexpr (requires {
                    requires ContinuousFamily<typename E::DistributionType> &&
                        FittableDistribution<typename E::DistributionType>;
                  }) {
      if (E::kName == family) found = own_column_loops<typename E::DistributionType>();
    }
  });
  return found;
}

ExpansionLoops expansions_of(std::string_view family) {
  ExpansionLoops found;
  for_each_family([&]<class E>(std::type_identity<E>, int /*version*/) {
    if constexpr (requires { requires HasExpansions<typename E::DistributionType>; }) {
      if (E::kName == family) found = own_expansion_loops<typename E::DistributionType>();
    }
  });
  return found;
}

}  // namespace

constinit const Kernels HMTREE_KERNELS{
    kInstructionSet,    passes,          loops_of,        expansions_of,   kOwnExpansionSums,
    kOwnChebyshevLoops, kOwnDesignLoops, kOwnGradedLoops, kOwnTraitKernels};

}  // namespace hmtree::detail
