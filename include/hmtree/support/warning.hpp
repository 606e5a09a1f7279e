// Remarks on a fit.
#pragma once

#include <string>
#include <vector>

#include "hmtree/support/text.hpp"

namespace hmtree {

/// Something about a fitted state that its user should know.
struct Warning {
  /// What can be the matter.
  enum class Kind {
    collapsed,      ///< it sits on one value or on tied values, where the likelihood has no maximum
    empty,          ///< it has no observations, and kept its parameters
    only_censored,  ///< its observations are all censored, so they only bound its parameters
    passed_over,    ///< another start scored higher, but only by a collapsed state
    identical,      ///< it started with the emission of an earlier state
    collinear,      ///< a covariate is constant among its cells, or follows from the others
  };

  Kind kind = Kind::empty;  ///< what is the matter
  int state = 0;            ///< with which state
  int column = 0;           ///< in which column of the observations

  /// A sentence that says so.
  std::string message() const {
    const std::string own = detail::concat("state ", state);
    switch (kind) {
      case Kind::collapsed:
        return own + " has collapsed onto one value or onto tied values; try fewer states";
      case Kind::only_censored:
        return own + " has only censored cells, so the data give just a lower bound for it";
      case Kind::passed_over:
        return "a start of higher likelihood was passed over, since one of its states sat on one value or on "
               "tied values";
      case Kind::identical:
        return own +
               " starts identical to an earlier state, so EM may never tell them apart; make them differ";
      case Kind::collinear:
        return "among the cells of " + own +
               " the term is constant, or follows from the other terms, so its slope means nothing";
      default: return own + " has no observations, and keeps its starting parameters";
    }
  }
};

namespace detail {

/// The first of this kind, or null.
inline const Warning* find_warning(const std::vector<Warning>& warnings, Warning::Kind kind) {
  for (const Warning& warning : warnings) {
    if (warning.kind == kind) return &warning;
  }
  return nullptr;
}

inline bool has_collapsed(const std::vector<Warning>& warnings) {
  return find_warning(warnings, Warning::Kind::collapsed) != nullptr;
}

}  // namespace detail

}  // namespace hmtree
