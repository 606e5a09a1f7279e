// The three forms of a model.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "hmtree/study/dataset.hpp"
#include "hmtree/study/describe.hpp"
#include "hmtree/study/model_text.hpp"

namespace hmtree::study {

HMTREE_STUDY_ENTRY Described describe(DescribeRequest request, const Monitor& /*monitor*/) {
  const detail::CallCheck rules(request.options());
  return {{}, detail::load_model(request.model)};
}

HMTREE_STUDY_ENTRY std::string Described::text() const { return detail::model_text(model); }

HMTREE_STUDY_ENTRY std::string Described::json() const {
  std::ostringstream out;
  write_model(out, model);
  return out.str();
}

HMTREE_STUDY_ENTRY Table Described::table() const {
  const std::vector<std::string> observed = column_names(model.observed);
  std::vector<std::string> names;
  std::vector<std::string> columns;
  std::vector<double> values;
  for (const Parameter& parameter : model.model.parameters()) {
    names.push_back(parameter.name);
    columns.push_back(parameter.column < 0 ? "" : detail::at(observed, parameter.column));
    values.push_back(parameter.value);
  }
  return {{"name", names}, {"column", columns}, {"value", values}};
}

}  // namespace hmtree::study
