// Which columns of a table an emission reads, and with which family.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "hmtree/emission/any_emission.hpp"
#include "hmtree/film/filmed.hpp"
#include "hmtree/io/core/words.hpp"
#include "hmtree/regression/regression.hpp"

namespace hmtree {

/// The column that gives each tree's group, and the text in it for group 0, 1, ... Empty without groups.
struct GroupNames {
  std::string column{};              ///< its name in the table
  std::vector<std::string> names{};  ///< by group

  /// Field by field.
  bool operator==(const GroupNames&) const = default;
};

/// Likewise the texts of a column that serves as a term. The first is the reference.
using Levels = GroupNames;

/// Where a table says that a cell died during a duration.
struct DeathFlags {
  std::string column{};     ///< its name
  std::string value = "1";  ///< the number or text that it then holds
  bool by_group = false;    ///< whether each group has a factor on the rates

  /// Field by field.
  bool operator==(const DeathFlags&) const = default;
};

/// How a table's censored durations become the columns of a Filmed emission. Where its columns are silent, a
/// root whose flag is 1 began unseen, and it ended if it has children.
struct UnseenBirth {
  double growth_rate = 0;  ///< per unit of the duration
  std::string unseen{};    ///< the column of flags for the durations that began unseen, if any
  std::string ended{};     ///< the column of flags for those that were seen to end, if any
  bool ignored = false;    ///< whether a duration that began unseen is taken as missing
  /// The columns of a life's phases in their order, this one among them; or none. Of a root's phases only the
  /// first that was recorded began unseen, and a later one shows that it ended.
  std::vector<std::string> phases{};
  std::vector<double> group_growth_rates{};  ///< by group, in place of `growth_rate`; or none

  /// Field by field.
  bool operator==(const UnseenBirth&) const = default;
};

/// Describes one part of an AnyEmission.
struct ObservedColumn {
  std::string family = "gaussian";     ///< as in the model file
  std::vector<std::string> columns{};  ///< one, or the components of a multivariate_gaussian
  std::string censored{};              ///< the column of censoring flags, if any
  std::vector<std::string> labels{};  ///< the text of its symbols or known states; none if they are 0, 1, ...
  bool diagonal = false;              ///< whether a multivariate_gaussian has a diagonal covariance
  std::optional<UnseenBirth> unseen_birth{};  ///< for a censored column from a film
  std::vector<std::string> covariates{};      ///< its terms, such as "mother(size)"
  bool shared_slopes = false;                 ///< whether all states have the same slopes on them
  std::vector<std::string> own_columns{};     ///< those that its terms read, though named like "generation"
  bool bounds_as_terms =
      false;  ///< as in format 2, a censored value of the same cell serves as an exact term
  std::optional<DeathFlags> deaths{};  ///< for a censored column
  /// Those of each text among its terms. `blank_emission` finds them, and keeps a reference that is given.
  std::vector<Levels> levels{};
  GroupNames groups{};         ///< the model's, if it has rates or shifts for them
  bool shifts_groups = false;  ///< whether its last terms are "group(NAME)", for each group but the first
  bool is_loaded = false;      ///< whether it has a loading on the trait
  std::vector<std::string> spread{};  ///< the terms of its spread

  /// Field by field.
  bool operator==(const ObservedColumn&) const = default;
};

/// An emission with a description of each of its parts.
struct ObservedEmission {
  AnyEmission emission;                  ///< the parameters
  std::vector<ObservedColumn> observed;  ///< one per part
};

namespace detail {

inline constexpr std::string_view kCategorical = Categorical<>::kName;
inline constexpr std::string_view kMultivariate = MultivariateGaussian<>::kName;
inline constexpr std::string_view kKnownState = KnownStates<>::kName;

inline bool is_filmed(const ObservedColumn& part) { return part.unseen_birth || part.deaths; }

inline bool has_group_rates(const ObservedColumn& part) {
  return (part.unseen_birth && !part.unseen_birth->group_growth_rates.empty()) ||
         (part.deaths && part.deaths->by_group);
}

inline bool is_regressed(const ObservedColumn& part) {
  return !part.covariates.empty() || part.is_loaded || !part.spread.empty();
}

/// Its covariates, and then the terms of its spread.
inline std::vector<std::string> all_terms(const ObservedColumn& part) {
  std::vector<std::string> terms = part.covariates;
  terms.insert(terms.end(), part.spread.begin(), part.spread.end());
  return terms;
}

/// As many as `column_names` gives it.
inline int column_count(const ObservedColumn& part) {
  return count_of(part.columns) + count_of(part.covariates) + count_of(part.spread) +
         (part.censored.empty() ? 0 : 1) + (is_filmed(part) ? 1 : 0) + (part.deaths ? 1 : 0) +
         (has_group_rates(part) ? 1 : 0);
}

inline std::string group_term(const std::string& name) { return concat("group(", name, ')'); }

/// With placeholders for those of death.
inline VitalRates rates_of(const ObservedColumn& part, int states, double death_rate) {
  const UnseenBirth birth = part.unseen_birth.value_or(UnseenBirth());
  return {birth.growth_rate, birth.group_growth_rates,
          std::vector(part.deaths ? to_size(states) : 0, death_rate),
          std::vector(part.deaths && part.deaths->by_group ? part.groups.names.size() : 0, 1.0),
          !part.unseen_birth};
}

/// What sets the C++ type of a part.
struct PartKind {
  std::string_view family;
  bool censored = false;
  bool diagonal = false;
  bool filmed = false;
  bool regressed = false;

  bool operator==(const PartKind&) const = default;
};

/// Calls visit(std::type_identity<E>(), its kind, the first version of the model file that has it) for each
/// family, and for each wrapper that suits it.
void for_each_kind(auto visit) {
  const auto with_covariates_too = [&]<class E>(std::type_identity<E> type, PartKind kind, int version) {
    visit(type, kind, version);
    if constexpr (requires(const E& emission) { emission[0].shifted(0.0); }) {
      kind.regressed = true;
      visit(std::type_identity<Regression<E>>(), kind, 2);
    }
  };
  for_each_family([&]<class E>(std::type_identity<E> plain, int version) {
    with_covariates_too(plain, {E::kName}, version);
    if constexpr (requires { requires CensorableDistribution<typename E::DistributionType>; }) {
      with_covariates_too(std::type_identity<Censored<E>>(), {E::kName, true}, version);
      with_covariates_too(std::type_identity<Filmed<E>>(), {E::kName, true, false, true}, 2);
    }
    if constexpr (E::kName == kMultivariate) {
      using Diagonal = MultivariateGaussian<Eigen::Dynamic, Covariance::diagonal>;
      visit(std::type_identity<Diagonal>(), PartKind{E::kName, false, true}, version);
    }
  });
}

/// Calls visit(std::type_identity<E>()) for the type of this kind. Returns its version, or 0 if there is
/// none.
int with_type_of(const PartKind& kind, auto visit) {
  int found = 0;
  for_each_kind([&](auto type, const PartKind& own, int version) {
    if (own != kind) return;
    found = version;
    visit(type);
  });
  return found;
}

inline bool is_kind(const PartKind& kind) {
  return with_type_of(kind, [](auto /*type*/) {}) > 0;
}

inline PartKind kind_of(const AnyPart& part) {
  PartKind found;
  for_each_kind([&]<class E>(std::type_identity<E>, const PartKind& kind, int /*version*/) {
    if (part_if<E>(part) != nullptr) found = kind;
  });
  if (found.family.empty())
    fail("emission: a part is of none of the library's families, so it has no description");
  return found;
}

inline std::string saved_family_names() {
  std::string names;
  for_each_family([&]<class E>(std::type_identity<E>, int /*version*/) {
    names += concat(names.empty() ? "" : ", ", E::kName);
  });
  return names;
}

/// A name that occurs twice, or null.
inline const std::string* repeated_name(const std::vector<std::string>& names) {
  for (auto name = names.begin(); name != names.end(); ++name) {
    if (std::find(names.begin(), name, *name) != name) return &*name;
  }
  return nullptr;
}

/// What is wrong with a description, or nothing.
inline std::string flaw_in(const ObservedColumn& part) {
  if (!is_kind({part.family})) {
    return concat(io::shown(part.family), " is not a family; the families are ", saved_family_names());
  }
  if (!part.censored.empty() && !is_kind({part.family, true})) {
    return "the family " + part.family + " cannot be censored; only gaussian, lognormal and gamma can";
  }
  if (part.unseen_birth && part.censored.empty()) return "only a censored column can have unseen births";
  if (part.deaths && part.censored.empty()) return "only a censored column can have deaths";
  if (part.deaths && !part.columns.empty() &&
      (part.deaths->column == part.censored || part.deaths->column == part.columns[0]))
    return "the deaths need a column of their own";
  if ((has_group_rates(part) || part.shifts_groups) && part.groups.names.size() < 2)
    return "it has rates or shifts for groups, so the model needs at least two groups";
  if (part.unseen_birth && !part.unseen_birth->group_growth_rates.empty() &&
      part.unseen_birth->group_growth_rates.size() != part.groups.names.size())
    return concat("group_growth_rates must have an entry for each of the ", part.groups.names.size(),
                  " groups");
  for (const Levels& own : part.levels) {
    if (const std::string* name = repeated_name(own.names))
      return concat("level ", io::shown(*name), " is listed twice");
  }
  if (part.unseen_birth && !part.unseen_birth->phases.empty() && !part.columns.empty()) {
    const std::vector<std::string>& phases = part.unseen_birth->phases;
    if (std::count(phases.begin(), phases.end(), part.columns[0]) != 1)
      return "the phases must name its own column once";
  }
  if (!part.covariates.empty() && !is_kind({.family = part.family, .regressed = true})) {
    return "the family " + part.family + " cannot take covariates";
  }
  if (part.is_loaded && !is_kind({.family = part.family, .regressed = true}))
    return "the family " + part.family + " cannot be shifted, so it can have no loading on the trait";
  if (!part.spread.empty() && part.family != Gaussian<>::kName && part.family != Lognormal<>::kName &&
      part.family != StudentT<>::kName)
    return "the spread of a " + part.family +
           " cannot have terms; only gaussian, lognormal and student_t can";
  for (const std::vector<std::string>* terms : {&part.covariates, &part.spread}) {
    if (const std::string* name = repeated_name(*terms))
      return concat("the term ", io::shown(*name), " is listed twice");
  }
  if (part.diagonal && part.family != kMultivariate) return "only a multivariate_gaussian can be diagonal";
  if (!part.labels.empty() && part.family != kCategorical && part.family != kKnownState)
    return "only a categorical can have labels";
  if (part.columns.empty() || std::count(part.columns.begin(), part.columns.end(), "") > 0) {
    return "a column needs a name";
  }
  if (part.columns.size() > 1 && part.family != kMultivariate) {
    return "only a multivariate_gaussian reads several columns";
  }
  if (part.columns[0] == part.censored) return "a column cannot hold its own censoring flags";
  if (const std::string* name = repeated_name(part.columns)) {
    return concat("column ", io::shown(*name), " is named twice");
  }
  if (const std::string* name = repeated_name(part.labels)) {
    return concat("label ", io::shown(*name), " is listed twice");
  }
  return {};
}

inline PartKind checked_kind(const ObservedColumn& part) {
  const std::string flaw = flaw_in(part);
  if (!flaw.empty()) fail("observed column ", io::listed(part.columns), ": ", flaw);
  return {part.family, !part.censored.empty(), part.diagonal, is_filmed(part), is_regressed(part)};
}

inline int columns_of(const AnyPart& part) {
  return std::visit([](const auto& own) { return own.columns(); }, part);
}

}  // namespace detail

/// The table's name for each column of the observations, as NodeError, Warning and Parameter number them.
inline std::vector<std::string> column_names(const std::vector<ObservedColumn>& observed) {
  std::vector<std::string> names;
  for (const ObservedColumn& part : observed) {
    names.insert(names.end(), part.columns.begin(), part.columns.end());
    if (!part.censored.empty()) names.push_back(part.censored);
    if (detail::is_filmed(part)) {
      const bool has_own = part.unseen_birth && !part.unseen_birth->unseen.empty();
      names.push_back(has_own ? part.unseen_birth->unseen : part.censored);
    }
    if (part.deaths) names.push_back(part.deaths->column);
    if (detail::has_group_rates(part)) names.push_back(part.groups.column);
    for (const std::string& term : detail::all_terms(part)) names.push_back(term);
  }
  return names;
}

/// One of the library's emissions with a name for each column that it reads, ready to be saved. If a table
/// has just one column of flags for a Filmed emission, name it twice. A covariate's name is its term, such as
/// "mother(size)"; that of a group's term is not read.
template <Emission E>
ObservedEmission name_columns(const E& emission, const std::vector<std::string>& names,
                              const GroupNames& groups = {}) {
  if (detail::count_of(names) != emission.columns()) {
    detail::fail("name_columns: ", names.size(), " names for an emission that reads ", emission.columns(),
                 " columns");
  }
  ObservedEmission named{to_any_emission(emission), {}};
  int column = 0;
  for (const AnyEmission::Part& part : named.emission.parts()) {
    const detail::PartKind kind = detail::kind_of(part);
    ObservedColumn own{.family = std::string(kind.family), .diagonal = kind.diagonal};
    for (const int end = column + detail::columns_of(part); column < end; ++column) {
      const std::string& name = detail::at(names, column);
      const detail::ColumnRole role = named.emission.column_role(column);
      own.is_loaded = own.is_loaded || !role.loadings.empty();
      switch (named.emission.column_kind(column)) {
        case ColumnKind::censored: own.censored = name; break;
        case ColumnKind::covariate:
          if (role.is_of_spread) {
            own.spread.push_back(name);
            break;
          }
          own.shifts_groups = role.term->group >= 0 && role.term->group < detail::count_of(groups.names);
          own.covariates.push_back(
              own.shifts_groups ? detail::group_term(detail::at(groups.names, role.term->group)) : name);
          break;
        case ColumnKind::unseen_start:
          if (role.vitals->starts_as_bounds) break;
          own.unseen_birth = {.growth_rate = role.vitals->growth_rate,
                              .unseen = name == own.censored ? "" : name,
                              .group_growth_rates = role.vitals->group_growth_rates};
          break;
        case ColumnKind::died: own.deaths = {name, "1", !role.vitals->death_factors.empty()}; break;
        case ColumnKind::group: break;
        default: own.columns.push_back(name);
      }
    }
    if (own.shifts_groups || detail::has_group_rates(own)) own.groups = groups;
    detail::checked_kind(own);
    named.observed.push_back(std::move(own));
  }
  return named;
}

}  // namespace hmtree
