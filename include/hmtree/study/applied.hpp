// A saved model with the data that a request applies it to.
#pragma once

#include <string>
#include <utility>

#include "hmtree/study/data_remarks.hpp"
#include "hmtree/study/phases.hpp"

namespace hmtree::detail {

struct Applied : Dataset {
  static Applied of(const study::Data& data, const study::ModelSource& model, const std::string& known,
                    Call& call) {
    const SharedTable table = load_cells(data, call);
    SavedModel saved = load_model(model, known, *table);
    Applied applied{{table, saved}, std::move(saved)};
    warn_of_unlinked_phases(applied.observed, *table, call);
    remark_on_columns(applied, call);
    return applied;
  }

  static Applied of(const auto& request, Call& call) {
    return of(request.data, request.model, request.known, call);
  }

  SavedModel saved;
};

}  // namespace hmtree::detail
