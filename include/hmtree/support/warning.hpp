// Remarks on a fit.
#pragma once

#include <string>
#include <vector>

#include "hmtree/support/text.hpp"

namespace hmtree {

/// Something about a fitted state that its user should know.
struct Warning {
  /// `collapsed`: it narrowed onto one or a few values, where the likelihood has no meaningful maximum.
  /// `empty`: it has no observations, and kept its parameters.
  /// `only_censored`: its observations are all censored, so they only bound its parameters.
  enum class Kind { collapsed, empty, only_censored };

  Kind kind = Kind::empty;  ///< what is the matter
  int state = 0;            ///< with which state
  int column = 0;           ///< in which column of the observations

  /// A sentence that says so.
  std::string message() const {
    const char* what = " has no observations, and keeps its starting parameters";
    if (kind == Kind::collapsed) what = " has collapsed onto one or a few values; try fewer states";
    if (kind == Kind::only_censored) {
      what = " has only censored cells, so the data give just a lower bound for it";
    }
    return detail::concat("state ", state, what);
  }
};

namespace detail {

/// The first warning of a collapsed state, or null.
inline const Warning* find_collapsed(const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings) {
    if (warning.kind == Warning::Kind::collapsed) return &warning;
  }
  return nullptr;
}

inline bool has_collapsed(const std::vector<Warning>& warnings) {
  return find_collapsed(warnings) != nullptr;
}

}  // namespace detail

}  // namespace hmtree
