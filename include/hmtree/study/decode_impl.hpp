// Viterbi, the posterior, and what else is asked for.
#pragma once

#include <string>
#include <vector>

#include "hmtree/inference/entropy.hpp"
#include "hmtree/inference/k_best.hpp"
#include "hmtree/inference/posterior.hpp"
#include "hmtree/inference/sample_posterior.hpp"
#include "hmtree/inference/viterbi.hpp"
#include "hmtree/study/applied.hpp"
#include "hmtree/study/decode.hpp"

namespace hmtree::detail {

inline study::Decoded decoded(const study::DecodeRequest& request, const Applied& data, const Call& call) {
  const AnyModel& model = data.saved.model;
  const Forest<>& forest = data.forest;
  const Observations& x = data.observations;
  const InferenceOptions options{request.threads};
  study::Decoded result{{{call.notes()}, data.table->without_columns()}, {}, {}, data.table};
  const auto add = [&](const std::string& name, const auto& values) {
    call.begin("decoding");
    result.cells.add_column(name, std::vector<double>(values.begin(), values.end()));
  };
  const std::vector<int> states = hmtree::viterbi(model, forest, x, options).states;
  add("state", states);
  result.state_names = data.state_names;
  if (forest.has_lengths()) result.length_column = data.length_column;
  if (!data.state_names.empty()) {
    std::vector<std::string> names(states.size());
    for (std::size_t node = 0; node < names.size(); ++node) names[node] = at(data.state_names, states[node]);
    result.cells.add_column("state_name", names);
  }
  const Eigen::MatrixXd gamma = hmtree::posterior(model, forest, x, options);
  for (int state = 0; state < model.states(); ++state) add(concat('p', state), gamma.col(state));
  if (trait_of(model.transition())) {
    const Eigen::MatrixXd trait = trait_posterior(model, forest, x, options);
    add("trait", trait.col(0));
    add("trait_sd", trait.col(1));
  }
  if (request.samples > 0) {
    for (int i = 0; const auto& sample :
                    hmtree::sample_posterior(model, forest, x, request.samples, request.seed, options)) {
      add(concat("sample", i++), sample);
    }
  }
  if (request.best > 0) {
    for (const Labelling& labelling : hmtree::k_best(model, forest, x, request.best, options)) {
      add(concat("best", result.best_log_probabilities.size()), labelling.states);
      result.best_log_probabilities.push_back(labelling.log_probability);
    }
  }
  if (!data.groups.names.empty()) {
    result.group_column = result.cells.has_column(data.groups.column) ? "group" : data.groups.column;
    result.cells.add_column(result.group_column, group_name_by_node(forest, data.groups));
  }
  if (request.entropy) result.entropy = hmtree::entropy(model, forest, x, options);
  return result;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options DecodeRequest::options() {
  return detail::joined(
      {detail::applied_options(*this),
       {{"samples", &samples, "Add this many joint draws of the states: sample0, sample1, ..."},
        {"best", &best, "Add this many most probable labellings: best0, best1, ..."},
        {"entropy", &entropy, "Also give the entropy of the labelling"},
        detail::seed_option(seed),
        detail::threads_option(threads)}});
}

HMTREE_STUDY_ENTRY Decoded decode(DecodeRequest request, const Monitor& monitor) {
  const detail::CallCheck rules(request.options());
  detail::Call call(monitor);
  const auto data = detail::Applied::of(request, call);
  return data.naming_cells([&] { return detail::decoded(request, data, call); });
}

HMTREE_STUDY_ENTRY std::string Decoded::summary() const {
  std::string text;
  for (int s = 0; const std::string& name : state_names)
    text += detail::concat('p', s++, " is ", name, &name == &state_names.back() ? "\n" : ", ");
  for (int i = 0; const double value : best_log_probabilities)
    text += detail::concat("best", i++, ": log-probability ", value, '\n');
  return entropy ? detail::concat(text, "entropy: ", *entropy, " nats\n") : text;
}

HMTREE_STUDY_ENTRY LineageTable Decoded::as_trees() const {
  LineageTable trees = cells.without_columns();
  if (source->has_column("label")) trees.add_column("label", source->labels("label"));
  if (source->has_column(length_column)) trees.add_column("branch_length", source->numbers(length_column));
  for (const std::string& name : cells.column_names()) {
    if (name != group_column && name != "state_name") trees.add_column(name, cells.numbers(name));
    if (!trees.has_column(name)) trees.add_column(name, cells.labels(name));
  }
  return trees;
}

}  // namespace hmtree::study
