// The "emissions" array of a model file. Needs nlohmann/json.
#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "hmtree/io/json/fields.hpp"
#include "hmtree/io/term_text.hpp"

namespace hmtree::detail {

/// What an entry's parameters are read by.
struct EntryShape {
  const ObservedColumn& part;
  const std::vector<ObservedColumn>& observed;
  int states;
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
    return {ParameterFields<E>::read(entry, shape),
            shape.part.unseen_birth.value_or(UnseenBirth()).growth_rate};
  }
};

template <class E>
struct ParameterFields<Regression<E>> {
  using Base = ParameterFields<E>;

  static std::vector<std::string_view> names() {
    std::vector<std::string_view> all = Base::names();
    all.insert(all.end(), {"covariates", "slopes", "shared_slopes", "origins", "fallback"});
    return all;
  }

  static void write(const Regression<E>& emission, Json& entry) {
    Base::write(emission.base(), entry);
    entry["slopes"] = json_matrix(emission.slopes());
    const auto [shared, origins] = emission.slope_options();
    if (shared) entry["shared_slopes"] = true;
    if (origins != std::vector<double>(origins.size())) entry["origins"] = origins;
    if (const std::optional<E>& fallback = emission.fallback()) Base::write(*fallback, entry["fallback"]);
  }

  static Regression<E> read(const JsonField& entry, const EntryShape& shape) {
    const int terms = count_of(shape.part.covariates);
    SlopeOptions options{shape.part.shared_slopes};
    if (entry.has("origins")) options.origins = ByState(entry["origins"].vector(terms)).values;
    std::optional<E> fallback;
    if (entry.has("fallback")) {
      entry["fallback"].allow_only(Base::names());
      naming_path(entry["fallback"], [&] { fallback = Base::read(entry["fallback"], shape); });
    }
    return {Base::read(entry, shape), terms_of(shape.part, shape.observed),
            entry["slopes"].matrix(shape.states, terms), fallback, options};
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

inline std::string read_name(const JsonField& field) {
  if (io::trim(field.text()).empty()) field.refuse("it must not be blank");
  return field.text();
}

inline std::vector<std::string> read_names(const JsonField& field) {
  std::vector<std::string> names;
  for (const JsonField& entry : field.entries()) names.push_back(read_name(entry));
  return names;
}

inline UnseenBirth read_unseen_birth(const JsonField& field) {
  field.allow_only({"growth_rate", "unseen", "ended", "ignored"});
  UnseenBirth birth{field["growth_rate"].number()};
  if (birth.growth_rate < 0) field["growth_rate"].refuse("it must be 0 or more");
  if (field.has("unseen")) birth.unseen = read_name(field["unseen"]);
  if (field.has("ended")) birth.ended = read_name(field["ended"]);
  if (field.has("ignored")) birth.ignored = field["ignored"].boolean();
  return birth;
}

inline Json unseen_birth_to_json(const UnseenBirth& birth) {
  Json field{{"growth_rate", birth.growth_rate}};
  if (!birth.unseen.empty()) field["unseen"] = birth.unseen;
  if (!birth.ended.empty()) field["ended"] = birth.ended;
  if (birth.ignored) field["ignored"] = true;
  return field;
}

inline ObservedColumn read_description(const JsonField& entry) {
  ObservedColumn part{.family = entry["family"].text()};
  if (!is_kind({part.family})) entry["family"].refuse("it must be one of ", saved_family_names());
  part.columns =
      part.family == kMultivariate ? read_names(entry["columns"]) : std::vector{read_name(entry["column"])};
  if (entry.has("censored")) part.censored = read_name(entry["censored"]);
  if (entry.has("unseen_birth")) part.unseen_birth = read_unseen_birth(entry["unseen_birth"]);
  if (entry.has("covariates")) part.covariates = read_names(entry["covariates"]);
  if (entry.has("shared_slopes")) part.shared_slopes = entry["shared_slopes"].boolean();
  if (entry.has("labels")) part.labels = read_names(entry["labels"]);
  if (entry.has("diagonal")) part.diagonal = entry["diagonal"].boolean();
  if (const std::string flaw = flaw_in(part); !flaw.empty()) fail(entry.path(), ": ", flaw);
  return part;
}

inline void read_entry(const JsonField& entry, const EntryShape& shape, std::vector<AnyPart>& parts) {
  with_type_of(checked_kind(shape.part), [&]<class E>(std::type_identity<E>) {
    std::vector<std::string_view> names = {shape.part.family == kMultivariate ? "columns" : "column",
                                           "family"};
    if (is_kind({shape.part.family, true})) names.insert(names.end(), {"censored", "unseen_birth"});
    for (const std::string_view name : ParameterFields<E>::names()) names.push_back(name);
    entry.allow_only(names);
    parts.emplace_back(ParameterFields<E>::read(entry, shape));
  });
}

/// `states` is that of the rest of the model.
inline ObservedEmission emissions_from_json(const JsonField& emissions, int states) {
  checked_states(states, Eigen::Dynamic, "emission");
  std::vector<AnyPart> parts;
  std::vector<ObservedColumn> observed;
  for (const JsonField& entry : emissions.entries()) observed.push_back(read_description(entry));
  for (const JsonField& entry : emissions.entries()) {
    naming_path(entry, [&] { read_entry(entry, {observed[parts.size()], observed, states}, parts); });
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
    if (part.unseen_birth) {
      entry["unseen_birth"] = unseen_birth_to_json(*part.unseen_birth);
      entry["unseen_birth"]["growth_rate"] = emission.column_role(column).growth_rate;
    }
    if (!part.covariates.empty()) entry["covariates"] = part.covariates;
    column += columns_of(emission.parts()[k]);
    if (!part.labels.empty()) entry["labels"] = part.labels;
    if (part.diagonal) entry["diagonal"] = true;
    with_type_of(checked_kind(part), [&]<class E>(std::type_identity<E>) {
      ParameterFields<E>::write(*emission.part_if<E>(k), entry);
    });
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace hmtree::detail
