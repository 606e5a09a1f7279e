// What goes into a routine besides the model and the data.
#pragma once

namespace hmtree {

/// Options of the routines that apply a given model.
struct InferenceOptions {
  /// 0 for all cores. Results do not depend on it.
  int threads = 0;
};

}  // namespace hmtree
