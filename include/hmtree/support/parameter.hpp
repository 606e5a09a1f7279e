// A model's parameters by name.
#pragma once

#include <string>

namespace hmtree {

/// The values that a parameter may take.
enum class Range { real, positive, probability };

/// One number of a model.
struct Parameter {
  std::string name;  ///< as in the model file, with its indices: "mean[1]", "tensor[0][1][1]"
  double value = 0;  ///< in this model
  int column = -1;   ///< the first column of the emission that owns it; -1 for the root law and transitions
  Range range = Range::real;  ///< the values that it may take; a rate counts as positive
};

}  // namespace hmtree
