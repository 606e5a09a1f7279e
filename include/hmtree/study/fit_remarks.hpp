// The notes and warnings on a fit, whichever command made it.
#pragma once

#include <string>
#include <vector>

#include "hmtree/study/branch_remarks.hpp"
#include "hmtree/study/data_remarks.hpp"

namespace hmtree::detail {

/// With its column, term or group by name.
inline std::string in_words(const Warning& warning, const Dataset& data) {
  if (warning.is_of_column()) {
    const bool is_term = warning.kind == Warning::Kind::collinear || warning.kind == Warning::Kind::unbounded;
    return concat(is_term ? "for the term \"" : "in column \"", data.column_name(warning.column), "\", ",
                  warning.message());
  }
  if (warning.kind == Warning::Kind::few_roots && data.forest.trees() == 1)
    return warning.message() + ", or try `root_law=equal`";
  if (!warning.is_of_group() || data.groups.names.empty()) return warning.message();
  const std::string where =
      concat("where ", data.groups.column, " is ", at(data.groups.names, warning.group));
  if (warning.kind != Warning::Kind::no_roots) return concat(where, ", ", warning.message());
  return concat("no tree begins ", where,
                " that has a measurement, so that group's share of roots is undetermined; do not read it");
}

inline void pass_on(const std::vector<Warning>& warnings, const Dataset& data, Call& call) {
  for (const Warning& warning : warnings) call.warn(data.names().with_states(in_words(warning, data)));
}

/// The least p-value is 1 / (replicates + 1).
inline constexpr int kReplicatesToReject = 19;

inline void warn_of_few_replicates(int count, Call& call) {
  if (count >= kReplicatesToReject) return;
  call.warn("with ", counted(count, "replicate"), " p cannot fall below ", with_digits(1.0 / (count + 1), 2),
            ", so the test cannot reject at the 5% level; raise `replicates` to at least ",
            kReplicatesToReject);
}

/// With a `tolerance` of 0, the limit on updates was asked for.
inline void remark_on(const FitResult<AnyModel>& result, double tolerance, const Dataset& data, Call& call) {
  remark_on_fitted_data(result.model, data, call);
  remark_on_branches(result.model, data, call);
  pass_on(result.warnings, data, call);
  if (data.forest.max_children() == 0 && find_warning(result.warnings, Warning::Kind::no_mothers) == nullptr)
    call.warn("no cell has a child, so the data say nothing about inheritance");
  if (result.stop == Stop::interrupted) call.warn("interrupted: saved the best model so far");
  if (result.stop == Stop::likelihood_fell)
    call.warn("an update lowered the likelihood; kept the model before it");
  if (result.stop == Stop::iteration_limit && tolerance > 0) {
    call.warn("not converged after ", result.iterations,
              " updates; go on with `fit` from this model as its `start`, or with more `iterations`");
  }
}

}  // namespace hmtree::detail
