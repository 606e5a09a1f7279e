// A blank model or a start, and the climb from it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "hmtree/analysis/mothers.hpp"
#include "hmtree/study/describe.hpp"
#include "hmtree/study/described_model.hpp"
#include "hmtree/study/fit.hpp"
#include "hmtree/study/fit_remarks.hpp"
#include "hmtree/study/group_remarks.hpp"
#include "hmtree/study/model_text.hpp"

namespace hmtree::detail {

inline void check_frozen_part(std::string_view name) {
  if (Frozen ignored; !freeze_part(ignored, name))
    fail(io::shown(name), " is not initial, transition or emission");
}

inline void check_call(study::FitRequest& request) {
  const CallCheck rules(request.options());
  rules.excludes("start", {"states", "siblings", "types", "observe", "given", "deaths", "spread", "trait"});
  if (request.start) rules.needs("reference", "group");
  rules.needs("freeze", "start");
  if (request.model.known.empty()) rules.needs_one_of({"states", "start"});
  if (!request.start && request.model.known.empty()) rules.needs_one_of({"observe"});
  if (!request.start) rules.needs("rates", "branch_lengths");
  rate_ties_of(request.model);
  if (request.types && request.siblings != "mixture") wrong_call("`types` needs `siblings=mixture`");
  check_description(request.model, rules);
}

/// A start without groups serves for each of them.
inline void group_by(const study::Description& model, const LineageTable& table, SavedModel& saved) {
  if (!saved.groups.names.empty()) {
    if (!model.reference.empty())
      wrong_call("`reference`: a `start` with groups keeps its first as the reference");
    saved.groups.column = model.group;
    for (ObservedColumn& part : saved.observed)
      part.groups.column = part.groups.names.empty() ? "" : model.group;
    return;
  }
  saved.groups = described_groups(model, table);
  const std::size_t count = saved.groups.names.size();
  saved.model = {std::vector(count, saved.model.initial()), std::vector(count, saved.model.transition()),
                 saved.model.emission()};
}

inline SavedModel start_of(const study::FitRequest& request, const LineageTable& table, Call& call) {
  SavedModel saved = load_model(request.start, request.model.known, table);
  if (!request.model.group.empty()) group_by(request.model, table, saved);
  describe_branches_of_start(request.model, saved);
  const bool shifts = differs(request.model, "measurements");
  if (!speaks_of_roots(request.model) && !shifts) return saved;
  std::vector<ObservedColumn> observed = saved.observed;
  if (speaks_of_roots(request.model))
    choose_root_likelihood(observed, request.model, saved.groups, table, call);
  if (shifts) shift_groups(observed, saved.groups, call);
  set_unseen_births(saved, observed);
  return saved;
}

/// Without `differ`, a start keeps its own.
inline Tied ties_of(const study::FitRequest& request, const SavedModel& start) {
  if (request.model.differ.empty()) return start.fit.value_or(FitRecord()).tied;
  Tied tied = ties_of(request.model);
  tied.emission = !differs(request.model, "measurements") && group_parameters(start.model.emission()) > 0;
  return tied;
}

inline FitOptions fit_options(const study::FitRequest& request, const Call& call) {
  FitOptions options{.max_iterations = request.iterations,
                     .tolerance = request.tolerance,
                     .seed = request.seed,
                     .threads = request.threads,
                     .restarts = request.restarts.value_or(0),
                     .pseudocount = request.pseudocount};
  for (const std::string& part : request.freeze) freeze_part(options.freeze, part);
  options.callback = [&call](const FitProgress& now) {
    call.report({"start", now.restart + 1, now.restarts, now.iteration, now.log_likelihood});
    return !call.is_cancelled();
  };
  return options;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options FitRequest::options() {
  using namespace detail;
  return joined({
      data_options(data),
      {{"states",
        &states,
        "The number of hidden states; by default that of the types in `known`",
        {.least = 1}}},
      model.options(),
      {
          {"siblings",
           &siblings,
           "coupled, symmetric, independent, per_arity, mixture or faithful; by default\nsymmetric, or "
           "mixture for "
           "large families",
           {.value_name = "KIND", .check = check_kind}},
          {"types", &types, "A mixture's division types; by default one per state", {.least = 1}},
          {"start", &start, "Climb from this model, and keep its state order and zeros", {"FILE"}},
          {"freeze",
           &freeze,
           "Keep these parts of the start: initial, transition, emission",
           {.value_name = "PART,...", .check = check_frozen_part, .has_commas = true}},
          {"pseudocount", &pseudocount, "Add this to each count of the root law and transition"},
          {"restarts", &restarts, "Starting points to try; by default 8 to 64", {.least = 1}},
          {"iterations", &iterations, "The most updates of one start", {.shows_default = true}},
          {"tolerance",
           &tolerance,
           "Stop when an update gains less; 0 makes exactly `iterations` plain EM updates",
           {.shows_default = true}},
          seed_option(seed),
          threads_option(threads),
      },
  });
}

HMTREE_STUDY_ENTRY Fitted fit(FitRequest request, const Monitor& monitor) {
  using namespace detail;
  check_call(request);
  Call call(monitor);
  const SharedTable table = load_cells(request.data, call);
  SavedModel saved = request.start ? start_of(request, *table, call)
                                   : blank_of(request.model, request.states.value_or(0), request.siblings,
                                              request.types.value_or(0), table, call);
  const Dataset data(table, saved);
  FitOptions options = fit_options(request, call);
  options.tied = ties_of(request, saved);
  options.root_law =
      root_law_of(request.model, saved.fit && !options.freeze.initial ? saved.fit->root_law : RootLaw::free);
  if (options.freeze.initial && options.root_law != RootLaw::free)
    wrong_call("`freeze=initial` keeps the start's root law, and `root_law` would change it; give only one");
  if (!options.freeze.emission) add_fallbacks(saved, data.observations);
  const FitResult<AnyModel> result = data.naming_cells([&] {
    return request.start && !request.restarts
               ? baum_welch(saved.model, data.forest, data.observations, options)
               : hmtree::fit(saved.model, data.forest, data.observations, options);
  });
  saved.model = result.model;
  saved.fit = record_of(result, options.freeze, options.pseudocount, options.tied, options.root_law);
  record_changes(saved, data);
  remark_on(result, options.tolerance, data, call);
  if (request.model.differ.empty() && wants_diagnosis(options, result.stop) && !options.freeze.emission)
    warn_of_shifted_groups(saved, data, request.threads, call);
  return {{call.notes()},
          std::move(saved),
          data.forest.size(),
          data.forest.trees(),
          expected_mothers(result.model, data.forest, data.observations, {request.threads}),
          variance_shares(result.model, data.forest, data.observations, {request.threads})};
}

HMTREE_STUDY_ENTRY std::string Fitted::text() const {
  const FitRecord record = model.fit.value_or(FitRecord());
  return detail::concat(
      detail::counted(cells, "cell"), " in ", detail::counted(trees, "tree"), ": log-likelihood ",
      detail::with_decimals(record.log_likelihood.value_or(detail::kMissing), 3), " with ",
      record.free_parameters.value_or(0), " free parameters, ", record.stop.value_or(""), " after ",
      record.iterations.value_or(0), " updates\n\n", detail::model_text(model, mothers, shares));
}

HMTREE_STUDY_ENTRY std::string Fitted::json() const { return Described{{}, model}.json(); }
HMTREE_STUDY_ENTRY Table Fitted::table() const { return Described{{}, model}.table(); }

}  // namespace hmtree::study
