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

/// How a table's censored durations become the columns of a Filmed emission. Where its columns are silent, a
/// root whose flag is 1 began unseen, and it ended if it has children.
struct UnseenBirth {
  double growth_rate = 0;  ///< per unit of the duration
  std::string unseen{};    ///< the column of flags for the durations that began unseen, if any
  std::string ended{};     ///< the column of flags for those that were seen to end, if any
  bool ignored = false;    ///< whether a duration that began unseen is taken as missing

  /// Field by field.
  bool operator==(const UnseenBirth&) const = default;
};

/// Describes one part of an AnyEmission.
struct ObservedColumn {
  std::string family = "gaussian";     ///< as in the model file
  std::vector<std::string> columns{};  ///< one, or the components of a multivariate_gaussian
  std::string censored{};              ///< the column of censoring flags, if any
  std::vector<std::string> labels{};   ///< the text of a categorical's symbols; none if they are 0, 1, ...
  bool diagonal = false;               ///< whether a multivariate_gaussian has a diagonal covariance
  std::optional<UnseenBirth> unseen_birth{};  ///< for a censored column from a film
  std::vector<std::string> covariates{};      ///< its terms, such as "mother(size)"
  bool shared_slopes = false;                 ///< whether all states have the same slopes on them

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
  if (!part.covariates.empty() && !is_kind({.family = part.family, .regressed = true})) {
    return "the family " + part.family + " cannot take covariates";
  }
  if (const std::string* name = repeated_name(part.covariates))
    return concat("the term ", io::shown(*name), " is listed twice");
  if (part.diagonal && part.family != kMultivariate) return "only a multivariate_gaussian can be diagonal";
  if (!part.labels.empty() && part.family != kCategorical) return "only a categorical can have labels";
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
  return {part.family, !part.censored.empty(), part.diagonal, part.unseen_birth.has_value(),
          !part.covariates.empty()};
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
    if (part.unseen_birth) {
      names.push_back(part.unseen_birth->unseen.empty() ? part.censored : part.unseen_birth->unseen);
    }
    names.insert(names.end(), part.covariates.begin(), part.covariates.end());
  }
  return names;
}

/// One of the library's emissions with a name for each column that it reads, ready to be saved. If a table
/// has just one column of flags for a Filmed emission, name it twice. A covariate's name is its term, such as
/// "mother(size)".
template <Emission E>
ObservedEmission name_columns(const E& emission, const std::vector<std::string>& names) {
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
      switch (named.emission.column_kind(column)) {
        case ColumnKind::censored: own.censored = name; break;
        case ColumnKind::covariate: own.covariates.push_back(name); break;
        case ColumnKind::unseen_start:
          own.unseen_birth = {named.emission.column_role(column).growth_rate,
                              name == own.censored ? "" : name};
          break;
        default: own.columns.push_back(name);
      }
    }
    detail::checked_kind(own);
    named.observed.push_back(std::move(own));
  }
  return named;
}

}  // namespace hmtree
