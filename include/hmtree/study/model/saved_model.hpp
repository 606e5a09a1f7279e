// What a model file holds.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/learning/options.hpp"
#include "hmtree/model/fit_result.hpp"
#include "hmtree/model/model.hpp"
#include "hmtree/study/model/observed_column.hpp"
#include "hmtree/transition/any_transition.hpp"
#include "hmtree/transition/branches.hpp"

namespace hmtree {

/// A model whose kind, families and sizes are all chosen at run time.
using AnyModel = Model<AnyTransition, AnyEmission>;

namespace detail {

inline constexpr std::array<std::pair<std::string_view, bool Frozen::*>, 3> kFrozenParts{
    {{"initial", &Frozen::initial}, {"transition", &Frozen::transition}, {"emission", &Frozen::emission}}};
inline constexpr std::array<std::string_view, 3> kRootLaws{"free", "equal", "stationary"};

inline std::optional<RootLaw> root_law_named(std::string_view name) {
  for (std::size_t i = 0; i < kRootLaws.size(); ++i) {
    if (name == kRootLaws[i]) return static_cast<RootLaw>(i);
  }
  return std::nullopt;
}

/// Where the reader of Newick puts the lengths.
inline constexpr const char* kLengthColumn = "branch_length";

}  // namespace detail

/// Freezes "initial", "transition" or "emission". Returns false if no part has this name, or its plural.
inline bool freeze_part(Frozen& freeze, std::string_view name) {
  if (name.ends_with('s')) name.remove_suffix(1);
  for (const auto& [part, flag] : detail::kFrozenParts) {
    if (part == name) return freeze.*flag = true;
  }
  return false;
}

/// How a saved model was fitted. A file need not give every field.
struct FitRecord {
  std::optional<double> log_likelihood{};  ///< of the data that it was fitted to
  std::optional<int> iterations{};         ///< the updates that led to it
  std::optional<std::string> stop{};       ///< see to_string(Stop)
  std::optional<int> free_parameters{};    ///< how many numbers the fit chose
  Frozen freeze{};                         ///< the parts that it left alone
  double pseudocount = 0;                  ///< as in FitOptions
  std::vector<double> history{};           ///< as in FitResult
  Tied tied{};                             ///< the parts that it kept alike in all groups
  RootLaw root_law = RootLaw::free;        ///< as in FitOptions
  Eigen::MatrixXd expected_changes{};      ///< along the branches, as (from, to); or empty
};

/// The record of a fit that was made with these frozen parts, this pseudocount, these ties and this root law.
template <class M>
FitRecord record_of(const FitResult<M>& result, const Frozen& freeze = {}, double pseudocount = 0,
                    const Tied& tied = {}, RootLaw root_law = RootLaw::free) {
  return {result.log_likelihood,
          result.iterations,
          to_string(result.stop),
          result.free_parameters,
          freeze,
          pseudocount,
          result.history,
          tied,
          root_law};
}

/// A model, with the names that tie it to a table.
struct SavedModel {
  AnyModel model;                                     ///< the parameters
  std::vector<ObservedColumn> observed;               ///< one per part of the emission
  GroupNames groups{};                                ///< empty without groups
  std::optional<FitRecord> fit{};                     ///< absent if the file has none
  std::string length_column = detail::kLengthColumn;  ///< that of the lengths, if the model has branches
  std::vector<std::string> state_names{};             ///< by state; or none
};

namespace detail {

inline void set_branches(SavedModel& saved, const Branches& branches) {
  std::vector<AnyTransition> transitions = saved.model.transitions();
  for (AnyTransition& own : transitions) own = WithBranches(own, branches);
  saved.model = {saved.model.initials(), std::move(transitions), saved.model.emission()};
}

}  // namespace detail

/// A model of the library's own types, with a name for each column that it reads, ready to be written.
template <class T, class E>
SavedModel to_saved_model(const Model<T, E>& model, const std::vector<std::string>& columns,
                          GroupNames groups = {}) {
  std::vector<AnyTransition> transitions(model.transitions().begin(), model.transitions().end());
  ObservedEmission named = name_columns(model.emission(), columns, groups);
  return {{model.initials(), std::move(transitions), std::move(named.emission)},
          std::move(named.observed),
          std::move(groups)};
}

}  // namespace hmtree
