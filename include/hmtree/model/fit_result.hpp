// A fitted model, and how it came about.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hmtree/support/warning.hpp"

namespace hmtree {

/// The parts of a model that keep their starting values.
struct Frozen {
  bool initial = false;     ///< the root law
  bool transition = false;  ///< in every group
  bool emission = false;    ///< all its columns
};

/// The parts of a model that are the same in all its groups.
struct Tied {
  bool initial = false;     ///< the root law
  bool transition = false;  ///< the inheritance
  bool emission = false;    ///< the groups' terms have slopes of 0, and their factors on death are 1
};

/// Why a fit ended.
enum class Stop {
  converged,        ///< an update gained less than the tolerance
  iteration_limit,  ///< it made `max_iterations` updates
  likelihood_fell,  ///< an M-step made things worse, and was undone
  interrupted,      ///< the callback returned false
};

/// The reason's name in the model file.
inline std::string to_string(Stop stop) {
  switch (stop) {
    case Stop::converged: return "converged";
    case Stop::iteration_limit: return "iteration_limit";
    case Stop::likelihood_fell: return "likelihood_fell";
    default: return "interrupted";
  }
}

/// A fitted model, and how it came about.
template <class M>
struct FitResult {
  M model;                             ///< the last that was accepted
  double log_likelihood = 0;           ///< of `model`
  int iterations = 0;                  ///< the updates that led to it
  std::vector<double> history = {};    ///< the log-likelihood of the start, and after each update
  Stop stop = Stop::iteration_limit;   ///< why it ended
  int free_parameters = 0;             ///< without frozen parts and the zeros of the start
  int passes = 0;                      ///< upward-downward passes over the data, in all starts
  std::vector<Warning> warnings = {};  ///< on its states and its starts
};

namespace detail {

inline constexpr std::array<std::pair<std::string_view, bool Tied::*>, 3> kTiedParts{
    {{"roots", &Tied::initial}, {"inheritance", &Tied::transition}, {"measurements", &Tied::emission}}};

/// Says once that a rival of higher likelihood lost for its collapsed state.
template <class M>
void warn_if_passed_over(FitResult<M>& winner, const FitResult<M>& rival) {
  const Warning* collapsed = find_warning(rival.warnings, Warning::Kind::collapsed);
  if (collapsed != nullptr && rival.log_likelihood > winner.log_likelihood &&
      !has_collapsed(winner.warnings) &&
      find_warning(winner.warnings, Warning::Kind::passed_over) == nullptr) {
    winner.warnings.push_back({Warning::Kind::passed_over, collapsed->state, collapsed->column});
  }
}

}  // namespace detail

}  // namespace hmtree
