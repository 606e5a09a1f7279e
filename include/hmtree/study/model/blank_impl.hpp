// A part of the right type for each description.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/study/model/blank.hpp"
#include "hmtree/study/model/levels.hpp"
#include "hmtree/study/model/observations.hpp"

namespace hmtree {
namespace detail {

/// The distinct texts of a column in sorted order, or none if they are all symbol numbers already.
inline std::vector<std::string> discover_labels(const LineageTable& table, const std::string& name) {
  std::set<std::string> labels;
  bool numbered = true;
  for (const std::string& text : table.labels(name)) {
    if (!text.empty() && labels.insert(text).second) {
      numbered = numbered && parse_index(text, kMaxSymbols) >= 0;
    }
  }
  if (numbered) return {};
  if (count_of(labels) > kMaxSymbols) {
    fail("column ", io::shown(name), " has ", labels.size(),
         " different values; a categorical can have at most ", kMaxSymbols);
  }
  return {labels.begin(), labels.end()};
}

inline void require_a_value(const LineageTable& table, const std::string& name) {
  const std::vector<std::string> texts = table.labels(name);
  if (std::count(texts.begin(), texts.end(), "") == std::ssize(texts)) {
    fail("column ", io::shown(name), " has no values; a fit needs at least one");
  }
}

/// What a blank part is made from.
struct PartRequest {
  const ObservedColumn& part;
  const std::vector<ObservedColumn>& observed;
  int states;
  Observations data;
};

template <class E>
E blank_part(std::type_identity<E> /*type*/, const PartRequest& request) {
  return E::blank(request.states, request.data);
}

template <class E>
Filmed<E> blank_part(std::type_identity<Filmed<E>> /*type*/, const PartRequest& request) {
  double deaths = 0.5;
  double watched = 0;
  for (int node = 0; request.part.deaths && node < request.data.rows(); ++node) {
    deaths += request.data(node, kDiedColumn);
    watched += request.data(node) > 0 ? request.data(node) : 0;
  }
  return {E::blank(request.states, {}),
          rates_of(request.part, request.states, watched > 0 ? deaths / watched : 1)};
}

template <class E>
Regression<E> blank_part(std::type_identity<Regression<E>> /*type*/, const PartRequest& request) {
  const E base = blank_part(std::type_identity<E>(), request);
  std::vector<Term> terms = terms_of(request.part, request.observed);
  const std::vector<Term> of_spread(terms.end() - std::ssize(request.part.spread), terms.end());
  terms.resize(request.part.covariates.size());
  return (terms.empty() ? Regression<E>(base) : Regression<E>::blank(base, terms, request.part.shared_slopes))
      .with_spread(of_spread, std::vector(of_spread.size(), 0.0))
      .with_loadings(std::vector(request.part.is_loaded ? to_size(request.states) : 0, 0.0))
      .suited_to(request.data);
}

HMTREE_STUDY_ENTRY void use_known_states(SavedModel& saved, const std::string& column) {
  for (ObservedColumn& part : saved.observed) {
    if (part.family != kKnownState) continue;
    part.columns = {column};
    return;
  }
  std::vector<AnyPart> parts = saved.model.emission().parts();
  parts.emplace_back(KnownStates<>(saved.model.states()));
  saved.model = {saved.model.initials(), saved.model.transitions(), AnyEmission(std::move(parts))};
  saved.observed.push_back(known_column(column));
  read_states_by_name(saved);
}

}  // namespace detail

HMTREE_STUDY_ENTRY ObservedEmission blank_emission(std::vector<ObservedColumn> observed,
                                                   const LineageTable& table, int states) {
  detail::checked_states(states, Eigen::Dynamic, "emission");
  observed = detail::with_levels(std::move(observed), table);
  std::vector<AnyEmission::Part> parts;
  const std::vector<detail::io::Column>& stored = detail::io::TableAccess::columns(table);
  std::set<std::size_t> taken;  // by position, since several spellings find one column
  for (ObservedColumn& part : observed) {
    const detail::PartKind kind = detail::checked_kind(part);
    for (const std::string& name : part.columns) {
      detail::require_a_value(table, name);
      if (!taken.insert(detail::io::require_column(stored, name, {})).second) {
        detail::fail("column ", detail::io::shown(name),
                     " is observed twice, which would count its evidence twice");
      }
    }
    if (part.family == detail::kCategorical && part.labels.empty()) {
      part.labels = detail::discover_labels(table, part.columns[0]);
    }
    if (part.family == detail::kKnownState) detail::name_every_state(part, states);
    part.own_columns = detail::shadowing_columns(part, observed, table);
    const detail::PartRequest request{part, observed, states, detail::read_part(part, observed, table)};
    if (const int symbols = detail::count_of(part.labels);
        symbols > 0 && part.family == detail::kCategorical) {
      parts.emplace_back(Categorical<>(Eigen::MatrixXd::Constant(states, symbols, 1.0 / symbols)));
    } else {
      detail::with_type_of(kind, [&](auto type) { parts.emplace_back(detail::blank_part(type, request)); });
    }
  }
  return detail::checked_terms({AnyEmission(std::move(parts)), std::move(observed)});
}

HMTREE_STUDY_ENTRY void add_fallbacks(SavedModel& saved, const Observations& data) {
  using namespace detail;
  std::vector<AnyPart> parts = saved.model.emission().parts();
  int first = 0;
  for (AnyPart& part : parts) {
    const Observations own = data.middle_cols(first, columns_of(part));
    first += own.cols();
    with_type_of(kind_of(part), [&]<class E>(std::type_identity<E>) {
      if constexpr (requires(const E& emission) { emission.fallback(); }) {
        if (!part_if<E>(part)->fallback()) part = AnyPart(part_if<E>(part)->suited_to(own));
      }
    });
  }
  saved.model = {saved.model.initials(), saved.model.transitions(), AnyEmission(std::move(parts))};
}

}  // namespace hmtree
