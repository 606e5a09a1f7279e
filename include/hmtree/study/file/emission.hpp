// The "emissions" array of a model file. Needs nlohmann/json.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/study/file/film_fields.hpp"
#include "hmtree/study/model/terms.hpp"

namespace hmtree::detail {

/// What an entry's parameters are read by.
struct EntryShape {
  const ObservedColumn& part;
  const std::vector<ObservedColumn>& observed;
  int states;
  VitalRates rates = {};
};

/// The constructors check the values, and name a parameter as the file does; this adds the path before it.
inline void naming_path(const JsonField& field, FunctionRef<void()> read) {
  try {
    read();
  } catch (const Error& error) {
    constexpr std::string_view kOwner = "emission: ";
    const std::string_view message = error.what();
    if (message.starts_with(field.path())) throw;
    if (message.starts_with(kOwner)) fail(field.path(), '.', message.substr(kOwner.size()));
    fail(field.path(), ": ", message);
  }
}

/// Empty if there is no such field.
inline std::vector<double> numbers_in(const JsonField& object, const char* name, int count) {
  return object.has(name) ? ByState(object[name].vector(count)).values : std::vector<double>();
}

/// The parameters of one family in its entry. This general form is an array over states for each.
template <class E>
struct ParameterFields {
  using Law = typename E::DistributionType;

  static std::vector<std::string_view> names() {
    std::vector<std::string_view> all;
    const Law law;
    for_each_parameter(law,
                       [&](const char* name, double /*value*/, auto /*range*/) { all.emplace_back(name); });
    return all;
  }

  static void write(const E& emission, Json& entry) {
    for (int state = 0; state < emission.states(); ++state) {
      for_each_parameter(emission[state], [&](const char* name, double value, auto /*range*/) {
        entry[name].push_back(value);
      });
    }
  }

  static E read(const JsonField& entry, const EntryShape& shape) {
    const int states = shape.states;
    std::vector<Law> distributions(to_size(states));
    for (int state = 0; state < states; ++state) {
      for_each_parameter(at(distributions, state), [&](const char* name, double& value, auto /*range*/) {
        value = entry[name].vector(states)[state];
      });
    }
    return E(PerState<Law>(std::move(distributions)));
  }
};

template <class E>
struct ParameterFields<Filmed<E>> : ParameterFields<E> {
  static void write(const Filmed<E>& emission, Json& entry) {
    ParameterFields<E>::write(emission.uncensored(), entry);
  }

  static Filmed<E> read(const JsonField& entry, const EntryShape& shape) {
    return {ParameterFields<E>::read(entry, shape), shape.rates};
  }
};

template <class E>
struct ParameterFields<Regression<E>> {
  using Base = ParameterFields<E>;

  static std::vector<std::string_view> names() {
    std::vector<std::string_view> all = Base::names();
    all.insert(all.end(), {"covariates", "slopes", "shared_slopes", "origins", "fallback", "own_columns",
                           "exact_terms", "levels", "loading", "spread"});
    return all;
  }

  static void write(const Regression<E>& emission, Json& entry) {
    Base::write(emission.base(), entry);
    if (!emission.loadings().empty()) entry["loading"] = emission.loadings();
    if (const std::vector<double>& at_zero = emission.spread_origins(); !at_zero.empty()) {
      entry["spread"]["slopes"] = emission.spread_slopes();
      if (at_zero != std::vector<double>(at_zero.size())) entry["spread"]["origins"] = at_zero;
    }
    if (emission.terms().empty()) return;
    entry["slopes"] = json_matrix(emission.slopes());
    const auto [shared, origins] = emission.slope_options();
    if (shared) entry["shared_slopes"] = true;
    if (origins != std::vector<double>(origins.size())) entry["origins"] = origins;
    if (const std::optional<E>& fallback = emission.fallback()) Base::write(*fallback, entry["fallback"]);
  }

  static Regression<E> read(const JsonField& entry, const EntryShape& shape) {
    std::vector<Term> terms = terms_of(shape.part, shape.observed);
    const std::vector<Term> of_spread(terms.end() - std::ssize(shape.part.spread), terms.end());
    terms.resize(shape.part.covariates.size());
    return read_slopes(entry, shape, terms)
        .with_loadings(numbers_in(entry, "loading", shape.states))
        .with_spread(of_spread,
                     of_spread.empty()
                         ? std::vector<double>()
                         : ByState(entry["spread"]["slopes"].vector(count_of(of_spread))).values,
                     of_spread.empty() ? std::vector<double>()
                                       : numbers_in(entry["spread"], "origins", count_of(of_spread)));
  }

 private:
  static Regression<E> read_slopes(const JsonField& entry, const EntryShape& shape,
                                   const std::vector<Term>& all) {
    const int terms = count_of(all);
    for (const char* name : {"slopes", "shared_slopes", "origins", "fallback"}) {
      if (terms == 0 && entry.has(name)) entry[name].refuse("it needs \"covariates\"");
    }
    if (terms == 0) return Regression<E>(Base::read(entry, shape));
    const SlopeOptions options{shape.part.shared_slopes, numbers_in(entry, "origins", terms)};
    std::optional<E> fallback;
    if (entry.has("fallback")) {
      entry["fallback"].allow_only(Base::names());
      naming_path(entry["fallback"], [&] { fallback = Base::read(entry["fallback"], shape); });
    }
    return {Base::read(entry, shape), all, entry["slopes"].matrix(shape.states, terms), fallback, options};
  }
};

template <>
struct ParameterFields<Categorical<>> {
  static std::vector<std::string_view> names() { return {"labels", "probabilities"}; }

  static void write(const Categorical<>& emission, Json& entry) {
    entry["probabilities"] = json_matrix(emission.probabilities());
  }

  static Categorical<> read(const JsonField& entry, const EntryShape& shape) {
    const Eigen::MatrixXd probabilities = entry["probabilities"].matrix(shape.states);
    if (!shape.part.labels.empty()) entry["labels"].entries(static_cast<int>(probabilities.cols()));
    return Categorical<>(probabilities);
  }
};

template <Covariance Form>
struct ParameterFields<MultivariateGaussian<Eigen::Dynamic, Form>> {
  using E = MultivariateGaussian<Eigen::Dynamic, Form>;

  static std::vector<std::string_view> names() { return {"diagonal", "mean", "covariance"}; }

  static void write(const E& emission, Json& entry) {
    entry["mean"] = json_matrix(emission.mean());
    for (const Eigen::MatrixXd& own : emission.covariance()) entry["covariance"].push_back(json_matrix(own));
  }

  static E read(const JsonField& entry, const EntryShape& shape) {
    const int states = shape.states;
    const int size = count_of(shape.part.columns);
    const Eigen::MatrixXd mean = entry["mean"].matrix(states, size);
    std::vector<Eigen::MatrixXd> covariance;
    for (const JsonField& own : entry["covariance"].entries(states)) {
      covariance.push_back(own.matrix(size, size));
    }
    return {mean, covariance};
  }
};

template <>
struct ParameterFields<KnownStates<>> {
  static std::vector<std::string_view> names() { return {}; }
  static void write(const KnownStates<>& /*emission*/, Json& /*entry*/) {}
  static KnownStates<> read(const JsonField& /*entry*/, const EntryShape& shape) {
    return KnownStates<>(shape.states);
  }
};

inline ObservedColumn read_description(const JsonField& entry, const GroupNames& groups) {
  ObservedColumn part{.family = entry["family"].text()};
  if (!is_kind({part.family})) entry["family"].refuse("it must be one of ", saved_family_names());
  part.columns =
      part.family == kMultivariate ? read_names(entry["columns"]) : std::vector{read_name(entry["column"])};
  if (entry.has("censored")) part.censored = read_name(entry["censored"]);
  if (entry.has("unseen_birth")) part.unseen_birth = read_unseen_birth(entry["unseen_birth"]);
  if (entry.has("deaths")) part.deaths = read_death_flags(entry["deaths"]);
  if (entry.has("covariates")) part.covariates = read_names(entry["covariates"]);
  if (entry.has("levels")) part.levels = read_levels(entry["levels"]);
  part.shifts_groups =
      groups.names.size() > 1 && !part.covariates.empty() && part.covariates.back().starts_with("group(");
  if (part.shifts_groups || has_group_rates(part)) part.groups = groups;
  part.is_loaded = entry.has("loading");
  if (entry.has("spread")) {
    entry["spread"].allow_only({"covariates", "slopes", "origins"});
    part.spread = read_names(entry["spread"]["covariates"]);
  }
  if (entry.has("shared_slopes")) part.shared_slopes = entry["shared_slopes"].boolean();
  if (entry.has("own_columns")) part.own_columns = read_names(entry["own_columns"]);
  if (entry.has("labels")) part.labels = read_names(entry["labels"]);
  if (entry.has("diagonal")) part.diagonal = entry["diagonal"].boolean();
  if (const std::string flaw = flaw_in(part); !flaw.empty()) fail(entry.path(), ": ", flaw);
  return part;
}

inline void read_entry(const JsonField& entry, const EntryShape& shape, std::vector<AnyPart>& parts) {
  with_type_of(checked_kind(shape.part), [&]<class E>(std::type_identity<E>) {
    std::vector<std::string_view> names = {shape.part.family == kMultivariate ? "columns" : "column",
                                           "family"};
    if (is_kind({shape.part.family, true})) names.insert(names.end(), {"censored", "unseen_birth", "deaths"});
    for (const std::string_view name : ParameterFields<E>::names()) names.push_back(name);
    entry.allow_only(names);
    parts.emplace_back(ParameterFields<E>::read(entry, shape));
  });
}

/// `states` is that of the rest of the model.
inline ObservedEmission emissions_from_json(const JsonField& emissions, int states,
                                            const GroupNames& groups = {}) {
  checked_states(states, Eigen::Dynamic, "emission");
  std::vector<AnyPart> parts;
  std::vector<ObservedColumn> observed;
  for (const JsonField& entry : emissions.entries()) observed.push_back(read_description(entry, groups));
  for (const JsonField& entry : emissions.entries()) {
    naming_path(entry, [&] {
      ObservedColumn& part = observed[parts.size()];
      part.bounds_as_terms =
          has_censored_term(part, observed) && !(entry.has("exact_terms") && entry["exact_terms"].boolean());
      read_entry(entry, {part, observed, states, read_rates(entry, part, states)}, parts);
    });
  }
  return checked_terms({AnyEmission(std::move(parts)), std::move(observed)});
}

/// Refuses to write what could not be read back.
inline void check_describes(const ObservedColumn& description, const AnyPart& part) {
  const auto* categorical = std::get_if<Categorical<>>(&part);
  if (checked_kind(description) != kind_of(part) ||
      count_of(column_names({description})) != columns_of(part)) {
    fail("observed column ", io::listed(description.columns), ": the description, a ", description.family,
         ", does not fit the emission, a ", kind_of(part).family, " that reads ",
         counted(to_size(columns_of(part)), "column"));
  }
  if (categorical != nullptr && !description.labels.empty() &&
      count_of(description.labels) != categorical->symbols()) {
    fail("observed column ", io::listed(description.columns), ": ", description.labels.size(), " labels for ",
         categorical->symbols(), " symbols; each needs one");
  }
}

inline bool has_exact_terms(const ObservedColumn& part, const std::vector<ObservedColumn>& observed) {
  return !part.bounds_as_terms && has_censored_term(part, observed);
}

/// The first version of the model file that holds this entry.
inline int version_of(const ObservedColumn& part, const std::vector<ObservedColumn>& observed) {
  const bool has_presence = std::any_of(
      part.covariates.begin(), part.covariates.end(),
      [&](const std::string& text) { return !parse_term(text, part, observed).term.has_slope(); });
  const auto is_nested = [&](const std::string& text) { return parse_term(text, part, observed).is_nested; };
  const bool nests = std::any_of(part.covariates.begin(), part.covariates.end(), is_nested);
  if (nests || part.is_loaded || !part.spread.empty()) return 3;
  const bool has_phases = part.unseen_birth && !part.unseen_birth->phases.empty();
  const bool has_product =
      std::any_of(part.covariates.begin(), part.covariates.end(), [&](const std::string& text) {
        return factors_of(parse_term(text, part, observed).name, part, observed).size() > 1;
      });
  if (part.deaths || has_group_rates(part) || part.shifts_groups || !part.levels.empty() || has_product)
    return 3;
  if (has_presence || has_phases || !part.own_columns.empty() || has_exact_terms(part, observed)) return 3;
  return with_type_of(checked_kind(part), [](auto /*type*/) {});
}

inline Json emissions_to_json(const AnyEmission& emission, const std::vector<ObservedColumn>& observed) {
  if (observed.size() != emission.parts().size()) {
    fail("emission: ", observed.size(), " descriptions for ", emission.parts().size(),
         " parts; each needs one");
  }
  Json entries = Json::array();
  int column = 0;
  for (std::size_t k = 0; k < observed.size(); ++k) {
    const ObservedColumn& part = observed[k];
    check_describes(part, emission.parts()[k]);
    Json entry;
    if (part.family == kMultivariate) {
      entry["columns"] = part.columns;
    } else {
      entry["column"] = part.columns[0];
    }
    entry["family"] = part.family;
    if (!part.censored.empty()) entry["censored"] = part.censored;
    if (is_filmed(part)) write_rates(part, *emission.column_role(column).vitals, entry);
    if (!part.covariates.empty()) entry["covariates"] = part.covariates;
    for (const Levels& own : part.levels)
      entry["levels"].push_back({{"column", own.column}, {"names", own.names}});
    if (!part.spread.empty()) entry["spread"]["covariates"] = part.spread;
    if (!part.own_columns.empty()) entry["own_columns"] = part.own_columns;
    if (has_exact_terms(part, observed)) entry["exact_terms"] = true;
    column += columns_of(emission.parts()[k]);
    if (!part.labels.empty() && part.family == kCategorical) entry["labels"] = part.labels;
    if (part.diagonal) entry["diagonal"] = true;
    with_type_of(checked_kind(part), [&]<class E>(std::type_identity<E>) {
      ParameterFields<E>::write(*emission.part_if<E>(k), entry);
    });
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace hmtree::detail
