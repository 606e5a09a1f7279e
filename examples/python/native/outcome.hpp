// Any command's result in the few forms from which Python makes its objects.
#pragma once

#include <hmtree/study/html.hpp>
#include <hmtree/study/write_result.hpp>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include "keywords.hpp"

namespace python {

/// A form that the result lacks is empty.
struct Outcome {
  study::Table table = {};
  std::string text = {};
  std::string json = {};
  std::string html = {};
  std::string model = {};    ///< a model file
  std::string written = {};  ///< what belongs in `output`, if that or `format` was given
};

/// Python's type for a result.
template <class Answer>
constexpr const char* class_of() {
  if (std::is_base_of_v<study::Lineages, Answer>) return "DataFrame";
  if (kIsOneOf<Answer, study::Scored>) return "float";
  if (kIsOneOf<Answer, study::Fitted, study::Described>) return "Model";
  if (kIsOneOf<Answer, study::Checked>) return "Check";
  if (kIsOneOf<Answer, study::Selected>) return "Selection";
  if (kIsOneOf<Answer, study::Compared>) return "Comparison";
  return kIsOneOf<Answer, study::Report> ? "Report" : "Result";
}

template <class Answer>
Outcome outcome_of(const Answer& result, const study::Output& to) {
  Outcome outcome;
  if (!to.output.empty() || !to.format.empty()) {
    std::ostringstream out;
    study::write_result(out, result, to, as_keyword);
    outcome.written = out.str();
  }
  if constexpr (kIsOneOf<Answer, study::Report>) {
    outcome.html = result.html;
  } else {
    outcome.table = result.table();
  }
  if constexpr (kIsOneOf<Answer, study::Decoded>) {
    nlohmann::json extras = nlohmann::json::object();
    if (result.entropy) extras["entropy"] = *result.entropy;
    if (!result.best_log_probabilities.empty())
      extras["best_log_probabilities"] = result.best_log_probabilities;
    outcome.json = extras.dump();
  } else if constexpr (!kIsOneOf<Answer, study::Report, study::Lineages, study::Scored>) {
    outcome.text = with_keywords(result.text());
    outcome.json = result.json();
  }
  // A model is drawn only when it is shown.
  if constexpr (!kIsOneOf<Answer, study::Described> && requires { study::html(result); }) {
    outcome.html = with_keywords(study::html(result));
  }
  if constexpr (kIsOneOf<Answer, study::Selected, study::Compared>)
    outcome.model = study::Described{{}, result.model}.json();
  return outcome;
}

}  // namespace python
