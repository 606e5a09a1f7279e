// What hmtree::compiled holds once for each instruction set.
#pragma once

#include <string_view>

#include "hmtree/emission/column_loops.hpp"
#include "hmtree/emission/expansion_loops.hpp"
#include "hmtree/inference/problem.hpp"
#include "hmtree/math/chebyshev_loops.hpp"
#include "hmtree/regression/design_loops.hpp"
#include "hmtree/regression/graded_loops.hpp"
#include "hmtree/transition/trait_kernel.hpp"

namespace hmtree::detail {

struct Kernels {
  const char* name;
  Passes (*passes)(Arithmetic arithmetic, FamilyLaw::Form form, int states, bool is_extended);
  ColumnLoops (*column_loops)(std::string_view family);
  ExpansionLoops (*expansion_loops)(std::string_view family);
  ExpansionSums expansion_sums;
  ChebyshevLoops chebyshev;
  DesignLoops design;
  GradedLoops graded;
  TraitKernels trait;
};

extern const Kernels kBaselineKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;

}  // namespace hmtree::detail
