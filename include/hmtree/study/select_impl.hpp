// The selection among described models, and its three forms.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/candidates.hpp"
#include "hmtree/study/fit_remarks.hpp"
#include "hmtree/study/formatting.hpp"
#include "hmtree/study/group_remarks.hpp"
#include "hmtree/study/select.hpp"

namespace hmtree::detail {

inline SelectOptions options_of(const study::SelectRequest& request, const Call& call) {
  SelectOptions options{.states = parse_state_counts(request.states),
                        .folds = request.folds,
                        .seed = request.seed,
                        .threads = request.threads};
  for (const std::string& kind : request.siblings) options.siblings.push_back(parse_transition_kind(kind));
  options.fit.restarts = request.restarts.value_or(0);
  options.trait_levels = trait_levels_of(request.model);
  options.fit.tied = ties_of(request.model);
  options.fit.root_law = root_law_of(request.model);
  options.rates = rate_ties_to_try(request.model);
  call.follow(options, "fit");
  return options;
}

/// A text once for all its levels, and no group's.
inline std::vector<std::string> as_given(const ObservedColumn& part,
                                         const std::vector<ObservedColumn>& observed) {
  std::vector<std::string> terms;
  for (const std::string& text : part.covariates) {
    const std::string term = without_levels(text, part);
    if (parse_term(text, part, observed).term.group < 0 && (terms.empty() || terms.back() != term))
      terms.push_back(term);
  }
  return terms;
}

/// Those with a slope, or else those without.
inline std::vector<std::string> terms_in(const std::vector<ObservedColumn>& observed, bool with_slope) {
  std::vector<std::string> terms;
  for (const ObservedColumn& part : observed) {
    for (const std::string& term : as_given(part, observed)) {
      if (parse_term(term, part, observed).term.has_slope() == with_slope) terms.push_back(term);
    }
  }
  return terms;
}

inline std::string terms_text(const std::vector<ObservedColumn>& observed) {
  const bool has_several = observed.size() > (observed.back().family == kKnownState ? 2 : 1);
  std::string text;
  for (const ObservedColumn& part : observed) {
    for (const std::string& term : as_given(part, observed))
      text += concat(text.empty() ? "" : ",", has_several ? part.columns[0] + '=' : "", term);
  }
  return text.empty() ? "nothing" : text;
}

inline Json shape_of(const Candidate& candidate, const study::Selected& result) {
  Json shape;
  shape["states"] = candidate.states;
  shape["siblings"] = to_string(candidate.siblings);
  if (candidate.rates) shape["rates"] = to_string(*candidate.rates);
  shape["trait"] = candidate.has_trait;
  shape["given"] = terms_in(at(result.variants, candidate.variant), true);
  if (const auto apart = terms_in(at(result.variants, candidate.variant), false); !apart.empty())
    shape["apart"] = apart;
  return shape;
}

/// Whether the data prefer a trait, and by how much; or else whether one should be offered.
inline std::string on_the_trait(const study::Selected& result) {
  const Candidate& chosen = at(result.candidates, result.best);
  if (!result.candidates.back().has_trait) {
    const bool is_coupled =
        chosen.states > 1 && chosen.siblings != TransitionKind::independent && !chosen.rates;
    for (const ObservedColumn& part : result.model.observed) {
      if (!is_coupled || !is_kind({.family = part.family, .regressed = true})) continue;
      return concat("A graded trait that sisters share can pass for coupled states, so try `trait=",
                    part.columns[0], "` too. ");
    }
    return {};
  }
  double gap = kInfinity;
  for (const Candidate& rival : result.candidates) {
    if (rival.has_trait != chosen.has_trait && rival.problem.empty())
      gap = std::min(gap, rival.bic - chosen.bic);
  }
  const std::string states = chosen.states > 1 ? concat(chosen.states, " distinct states") : "one state";
  const std::string model = !chosen.has_trait   ? states + " and no graded trait"
                            : chosen.states > 1 ? states + " beside a graded trait"
                                                : "a graded trait, and no distinct states";
  if (gap == kInfinity)
    return concat("No model ", chosen.has_trait ? "without" : "with", " the trait has a sound fit. ");
  return concat("The data prefer ", model, ": the best model ", chosen.has_trait ? "without" : "with",
                " the trait is ", with_decimals(gap, 1), " worse in BIC",
                gap < 6 ? ", which is weak evidence. " : ". ");
}

inline Json candidate_rows(const study::Selected& result) {
  Json rows = Json::array();
  for (const Candidate& candidate : result.candidates) {
    Json& row = rows.emplace_back(shape_of(candidate, result));
    row["log_likelihood"] = candidate.log_likelihood;
    row["parameters"] = candidate.free_parameters;
    row["aic"] = candidate.aic;
    row["bic"] = candidate.bic;
    row["icl"] = candidate.icl;
    row["held_out"] = candidate.held_out;
    if (!candidate.problem.empty()) row["problem"] = candidate.problem;
  }
  return rows;
}

}  // namespace hmtree::detail

namespace hmtree::study {

HMTREE_STUDY_ENTRY Options SelectRequest::options() {
  using namespace detail;
  return joined({
      data_options(data),
      {{"states",
        &states,
        "The state counts to try, like 1..5 or 2,4; with `known` types, by default theirs",
        {.value_name = "RANGE",
         .check = [](std::string_view text) { parse_state_counts(text); },
         .shows_default = true}}},
      model.options(),
      {
          {"siblings",
           &siblings,
           "The kinds to try; by default symmetric and independent",
           {.value_name = "KIND,...", .check = check_kind, .has_commas = true}},
          {"folds",
           &folds,
           "Folds of whole trees to cross-validate with; 0 for none",
           {.shows_default = true}},
          {"restarts", &restarts, "Starting points of each fit; by default 8 to 64", {.least = 1}},
          seed_option(seed),
          threads_option(threads),
      },
  });
}

HMTREE_STUDY_ENTRY Selected select(SelectRequest request, const Monitor& monitor) {
  using namespace detail;
  const CallCheck rules(request.options());
  rules.needs_one_of({"states"});
  if (request.model.known.empty()) rules.needs_one_of({"observe"});
  rules.needs("rates", "branch_lengths");
  check_description(request.model, rules);
  if (request.folds == 1) wrong_call("`folds`: 1 is not 2 or more, or 0 for none");
  Call call(monitor);
  SelectOptions options = options_of(request, call);
  const SharedTable table = load_cells(request.data, call);
  const bool has_states =
      request.states != SelectRequest().states || request.model.known.empty() ||
      (!request.model.observe.empty() && KnownLabels(*table, request.model.known).are_numbers);
  if (!has_states) options.states = {known_types(request.model, *table)};
  auto described =
      variants_of(described_columns(request.model, *table, call, has_states), request.model, *table);
  std::vector<Variant<AnyEmission>> variants;
  for (std::vector<ObservedColumn>& observed : described) {
    observed = blank_emission(observed, *table, options.states.front()).observed;
    variants.push_back({[&](int states) { return blank_emission(observed, *table, states).emission; },
                        read_observations(observed, *table)});
  }
  // The errors that end the whole selection are those of its first candidate.
  const Dataset first(table, described.front(), described_groups(request.model, *table),
                      request.model.branch_lengths);
  if (request.siblings.empty()) kind_of_siblings("", options.states.back(), first, call);
  auto [candidates, best, fitted] =
      first.naming_cells([&] { return hmtree::select(variants, first.forest, options); });
  const Dataset chosen(
      table,
      blank_emission(at(described, at(candidates, best).variant), *table, fitted.model.states()).observed,
      first.groups, first.length_column);
  SavedModel saved =
      chosen.saved_with(fitted.model, record_of(fitted, {}, 0, options.fit.tied, options.fit.root_law));
  record_changes(saved, chosen);
  remark_on(fitted, options.fit.tolerance, chosen, call);
  if (request.model.differ.empty()) warn_of_shifted_groups(saved, chosen, request.threads, call);
  return {{call.notes()}, std::move(candidates), std::move(described), best, std::move(saved)};
}

HMTREE_STUDY_ENTRY std::string Selected::text() const {
  using namespace detail;
  const auto shown = [](double value) { return std::isnan(value) ? "-" : with_decimals(value, 1); };
  const Candidate& chosen = at(candidates, best);
  std::vector<TextRow> rows{
      {"states", "siblings", "log-likelihood", "parameters", "AIC", "BIC", "ICL", "held out"}};
  if (chosen.rates) rows[0].emplace_back("rates");
  const bool offers_trait = candidates.back().has_trait;
  const bool has_terms = variants.size() > (offers_trait ? 2 : 1);
  if (offers_trait) rows[0].emplace_back("trait");
  if (has_terms) rows[0].emplace_back("given");
  std::string problems;
  for (const Candidate& row : candidates) {
    rows.push_back({concat(row.states), to_string(row.siblings), shown(row.log_likelihood),
                    concat(row.free_parameters), shown(row.aic), shown(row.bic), shown(row.icl),
                    shown(row.held_out)});
    if (row.rates) rows.back().push_back(to_string(*row.rates));
    if (offers_trait) rows.back().emplace_back(row.has_trait ? "yes" : "no");
    if (has_terms) rows.back().push_back(terms_text(at(variants, row.variant)));
    if (&row == &chosen) rows.back().emplace_back("best");
    if (row.problem.empty()) continue;
    rows.back().emplace_back("ruled out");
    problems += concat("Ruled out ", row.states, ' ', to_string(row.siblings),
                       row.has_trait ? " with the trait: " : ": ", row.problem, '\n');
  }
  return concat(aligned(rows), '\n', problems, "Lowest BIC: ", counted(chosen.states, "state"), ", ",
                to_string(chosen.siblings),
                chosen.rates ? concat(", ", to_string(*chosen.rates), " rates") : "",
                has_terms ? ", given " + terms_text(model.observed) : "",
                chosen.has_trait ? ", with the trait. " : ". ", on_the_trait(*this),
                "The best of these may still be wrong: see `check`.\n");
}

HMTREE_STUDY_ENTRY std::string Selected::json() const {
  detail::Json document;
  document["best"] = detail::shape_of(detail::at(candidates, best), *this);
  document["candidates"] = detail::candidate_rows(*this);
  return detail::json_text(document);
}

HMTREE_STUDY_ENTRY Table Selected::table() const { return detail::table_of(detail::candidate_rows(*this)); }

}  // namespace hmtree::study
