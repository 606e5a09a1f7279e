// One upward pass.
#pragma once

#include <numeric>
#include <string>

#include "hmtree/inference/likelihood.hpp"
#include "hmtree/io/write_lineages.hpp"
#include "hmtree/study/applied.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/score.hpp"

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options ScoreRequest::options() {
  return detail::joined({detail::applied_options(*this),
                         {{"per_tree", &per_tree, "Give each root's id and its tree's log-likelihood"},
                          detail::threads_option(threads)}});
}

HMTREE_STUDY_ENTRY Scored score(ScoreRequest request, const Monitor& monitor) {
  using namespace detail;
  const CallCheck rules(request.options());
  Call call(monitor);
  const Applied data = Applied::of(request, call);
  call.begin("scoring");
  const AnyModel& model = data.saved.model;
  const InferenceOptions options{request.threads};
  if (!request.per_tree) {
    return {{call.notes()}, data.naming_cells([&] {
              return log_likelihood(model, data.forest, data.observations, options);
            })};
  }
  const auto scores =
      data.naming_cells([&] { return tree_log_likelihoods(model, data.forest, data.observations, options); });
  Scored result{
      {call.notes()}, std::accumulate(scores.begin(), scores.end(), 0.0), {}, {scores.begin(), scores.end()}};
  for (const int root : data.forest.roots()) result.roots.emplace_back(data.table->id(root));
  return result;
}

HMTREE_STUDY_ENTRY std::string Scored::text() const {
  if (roots.empty()) return detail::concat(log_likelihood, '\n');
  std::string text = "id,log_likelihood\n";
  for (std::size_t tree = 0; tree < roots.size(); ++tree) {
    text += detail::concat(detail::io::csv_field(roots[tree]), ',', tree_log_likelihoods[tree], '\n');
  }
  return text;
}

HMTREE_STUDY_ENTRY std::string Scored::json() const {
  detail::Json document;
  document["log_likelihood"] = log_likelihood;
  if (!roots.empty()) document["trees"] = detail::rows_of(table());
  return detail::json_text(document);
}

HMTREE_STUDY_ENTRY Table Scored::table() const {
  if (roots.empty()) return {{"log_likelihood", std::vector{log_likelihood}}};
  return {{"id", roots}, {"log_likelihood", tree_log_likelihoods}};
}

}  // namespace hmtree::study
