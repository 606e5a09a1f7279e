// The options that several commands share.
#pragma once

#include <cstdint>
#include <string>

#include "hmtree/analysis/replicates.hpp"
#include "hmtree/study/reading_options.hpp"

namespace hmtree::detail {

inline void check_kind(std::string_view name) { parse_transition_kind(name); }

inline study::Option seed_option(std::uint64_t& seed) {
  return {"seed", &seed, "Fixes the random numbers", {.shows_default = true}};
}

inline study::Option threads_option(int& threads) {
  return {"threads", &threads, "Threads to use; by default all cores. Results do not depend on it"};
}

inline study::Option known_option(std::string& column) {
  return {"known",
          &column,
          "Known states: a cell holds a state like 1 or a type's name, a set like 0|2, or nothing",
          {"COLUMN"}};
}

inline study::Option confidence_option(double& confidence) {
  return {
      "confidence", &confidence, "How often an interval should hold the true value", {.shows_default = true}};
}

inline study::Option resample_option(std::string& column) {
  return {"resample",
          &column,
          "The independent replicates, such as plates or films: resample them whole",
          {"COLUMN"}};
}

inline study::Option model_option(study::ModelSource& model) {
  return {"model", &model, "A model file, as `fit` writes it", {.value_name = "FILE", .required = true}};
}

/// Those of a request that applies a model to data.
study::Options applied_options(auto& request) {
  return joined({data_options(request.data), {model_option(request.model), known_option(request.known)}});
}

/// Those of a request that draws replicates.
study::Options replicate_options(auto& request) {
  return {{"replicates",
           &request.replicates,
           "Replicate data sets to draw",
           {.least = 1, .most = kMaxReplicates, .shows_default = true}},
          seed_option(request.seed),
          threads_option(request.threads)};
}

}  // namespace hmtree::detail
