// Remarks on a fit.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "hmtree/support/text.hpp"

namespace hmtree {

/// Something about a fitted model that its user should know.
struct Warning {
  /// What can be the matter.
  enum class Kind {
    collapsed,        ///< it sits on one value or on tied values, where the likelihood has no maximum
    empty,            ///< it has no observations, and kept its parameters
    only_censored,    ///< its observations are all censored, so they only bound its parameters
    passed_over,      ///< another start scored higher, but only by a collapsed state
    identical,        ///< it started with the emission of an earlier state
    collinear,        ///< a covariate is constant among its cells, or follows from the others
    unbounded,        ///< the likelihood rises for ever as the slope of a covariate grows
    no_roots,         ///< no tree with a measurement begins in the group
    few_roots,        ///< the root law rules the state out, on the strength of `amount` roots
    unseen_roots,     ///< the measurements hardly tell the roots' states
    unseen_children,  ///< nor those of the state's children
    no_mothers,       ///< no cell of the group has a measured descendant
    few_mothers,      ///< the state's row of the transition rests on `amount` mothers
    rival,            ///< a peak that is lower by `amount` tells another story; in intervals it may be higher
    not_at_peak,      ///< in intervals, a fit from the model would gain `amount`
    idle_trait,       ///< the loadings gain at most `amount`, too little to tell the persistence
  };

  Kind kind = Kind::empty;  ///< what is the matter
  int state = 0;            ///< with which state
  int column = 0;           ///< in which column of the observations
  int group = 0;            ///< in which group's root law or transition
  double amount = 0;        ///< a count or a log-likelihood, where the kind names one

  /// Whether `column` says where the matter lies.
  bool is_of_column() const { return kind <= Kind::unbounded && kind != Kind::identical; }
  /// Whether `group` does.
  bool is_of_group() const { return kind >= Kind::no_roots && kind <= Kind::few_mothers; }

  /// A sentence that says so.
  std::string message() const {
    const std::string own = detail::concat("state ", state);
    switch (kind) {
      case Kind::collapsed:
        return own + " has collapsed onto one value or onto tied values; try fewer states";
      case Kind::only_censored:
        return own +
               " has only censored cells, so the data give just a lower bound for it; film for longer, or "
               "try fewer states";
      case Kind::passed_over:
        return "a start of higher likelihood was passed over, since one of its states sat on one value or on "
               "tied values";
      case Kind::identical:
        return own +
               " starts identical to an earlier state, so EM may never tell them apart; make them differ";
      case Kind::collinear:
        return "among the cells of " + own +
               " the term is constant, or follows from the other terms, so its slope means nothing; leave a "
               "term out";
      case Kind::unbounded:
        return "among the cells of " + own +
               " the term separates the outcomes, or marks cells that are all censored, so its slope is "
               "undetermined: a steeper one always fits better; see `intervals` for the bound that it has";
      case Kind::no_roots:
        return "no tree begins that has a measurement, so the share of roots is undetermined; do not read it";
      case Kind::few_roots:
        return detail::concat("the share of roots gives ", own, " nothing, but rests on just ",
                              detail::counted(std::lround(amount), "root"),
                              "; see `intervals` for what it may be");
      case Kind::unseen_roots:
        return "the measurements hardly tell the roots' states, so the share of roots is undetermined; do "
               "not read it";
      case Kind::unseen_children:
        return "the measurements hardly tell the states of the children of " + own +
               ", so what it passes on is undetermined; do not read its row, or try fewer states";
      case Kind::no_mothers:
        return "no cell has a child with a measurement in its line, so the data say nothing about "
               "inheritance: the transition is undetermined; do not read it";
      case Kind::few_mothers:
        return own + " has " + detail::with_decimals(amount, 1) +
               " mothers of measured cells, so what it passes on is undetermined; do not read its row, or "
               "try fewer states or groups";
      case Kind::rival:
        return "a rival peak of the likelihood, " + detail::with_decimals(std::abs(amount), 2) +
               (amount < 0 ? " higher" : " lower") +
               ", tells another story of the states or their inheritance; " +
               (amount < 0 ? "fit again with more `restarts`"
                           : "trust only what `intervals` says of both, try fewer states, or measure more of "
                             "the mothers");
      case Kind::idle_trait:
        return "the loadings are near 0, and gain at most " + detail::with_decimals(amount, 1) +
               " in log-likelihood, so the trait's persistence is undetermined; do not read it, and fit "
               "without `trait`";
      case Kind::not_at_peak:
        return "the model is " + detail::with_decimals(amount, 2) +
               " below its peak of the log-likelihood, so it was not fitted to these data, or not to the "
               "end; fit it to them first";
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
