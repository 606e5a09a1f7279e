// The test for a described model, and its three forms.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/coupling.hpp"
#include "hmtree/study/described_model.hpp"
#include "hmtree/study/fit_remarks.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/group_remarks.hpp"

namespace hmtree::detail {

inline Json fit_row(const FitResult<AnyModel>& fit) {
  Json row;
  row["siblings"] = to_string(fit.model.transition().kind());
  row["log_likelihood"] = fit.log_likelihood;
  row["parameters"] = fit.free_parameters;
  return row;
}

inline std::string conclusion_of(const study::CouplingTest& test) {
  const std::string p = concat(" at the 5% level (p = ", with_digits(test.p_value, 2), ").");
  if (count_of(test.replicates) < kReplicatesToReject) return "That is too few simulations to decide" + p;
  return concat(trait_of(test.coupled.model.transition())
                    ? "Beside the trait that they share, independent sisters are "
                    : "Independent sisters are ",
                test.p_value <= 0.05 ? "rejected" : "not rejected", p);
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options CouplingRequest::options() {
  return detail::joined({
      detail::data_options(data),
      {{"states", &states, "The number of hidden states", {.least = 2, .required = true}}},
      model.options(),
      {{"siblings",
        &siblings,
        "The coupled kind; by default symmetric, or mixture for large families",
        {.choices = "symmetric coupled per_arity mixture"}},
       {"restarts", &restarts, "Starting points of each fit", {.least = 1, .shows_default = true}}},
      detail::replicate_options(*this),
  });
}

HMTREE_STUDY_ENTRY CouplingTest coupling(CouplingRequest request, const Monitor& monitor) {
  using namespace detail;
  const CallCheck rules(request.options());
  if (request.model.known.empty()) rules.needs_one_of({"observe"});
  rules.needs("rates", "branch_lengths");
  check_description(request.model, rules);
  Call call(monitor);
  const int states = request.states.value_or(0);
  const SharedTable table = load_cells(request.data, call);
  const ObservedEmission blank =
      blank_emission(described_columns(request.model, *table, call), *table, states);
  const Dataset data(table, blank.observed, described_groups(request.model, *table),
                     request.model.branch_lengths);
  CouplingOptions options{.siblings = kind_of_siblings(request.siblings, states, data, call, true),
                          .replicates = request.replicates,
                          .seed = request.seed,
                          .threads = request.threads};
  options.fit.restarts = request.restarts;
  options.trait_levels = trait_levels_of(request.model);
  options.fit.tied = ties_of(request.model);
  options.fit.root_law = root_law_of(request.model);
  options.rates = rate_ties_of(request.model);
  call.follow(options, "replicate");
  call.begin("fitting");
  auto result = data.naming_cells(
      [&] { return coupling_test(blank.emission, data.forest, data.observations, options); });
  remark_on(result.independent, options.fit.tolerance, data, call);
  remark_on(result.coupled, options.fit.tolerance, data, call);
  warn_of_few_replicates(count_of(result.replicates), call);
  if (request.model.differ.empty())
    warn_of_shifted_groups(data.saved_with(result.coupled.model), data, request.threads, call);
  return {{call.notes()}, std::move(result)};
}

HMTREE_STUDY_ENTRY std::string CouplingTest::text() const {
  using namespace detail;
  std::vector<TextRow> rows{{"siblings", "log-likelihood", "parameters"}};
  for (const auto* fit : {&independent, &coupled}) {
    rows.push_back({to_string(fit->model.transition().kind()), with_decimals(fit->log_likelihood, 2),
                    concat(fit->free_parameters)});
  }
  double largest = 0;
  for (const double own : replicates) largest = std::max(largest, own);
  return concat(aligned(rows), "\nCoupling gains ", with_decimals(statistic / 2, 2), "; in ",
                replicates.size(), " simulations of independent sisters it gained at most ",
                with_decimals(largest / 2, 2), ".\n", conclusion_of(*this), '\n');
}

HMTREE_STUDY_ENTRY std::string CouplingTest::json() const {
  detail::Json document;
  document["p_value"] = p_value;
  document["statistic"] = statistic;
  document["replicates"] = replicates.size();
  document["independent"] = detail::fit_row(independent);
  document["coupled"] = detail::fit_row(coupled);
  return detail::json_text(document);
}

HMTREE_STUDY_ENTRY Table CouplingTest::table() const {
  return detail::table_of(detail::Json::array({detail::fit_row(independent), detail::fit_row(coupled)}));
}

}  // namespace hmtree::study
