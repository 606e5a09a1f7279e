// A hidden Markov model on trees: a root law, a transition and an emission.
#pragma once

#include <Eigen/Core>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "hmtree/emission/own_emission.hpp"
#include "hmtree/math/probability.hpp"
#include "hmtree/model/same_allocator.hpp"
#include "hmtree/support/by_state.hpp"
#include "hmtree/transition/concepts.hpp"
#include "hmtree/transition/extension.hpp"
#include "hmtree/tree/forest.hpp"

namespace hmtree {
namespace detail {
struct ModelAccess;
}

/// P(states, observations) = initial(root) prod_families transition(children | parent) prod_nodes emission.
///
/// With several groups, each has its own root law and transition, and all share the emission, so a state
/// means the same in every group. A model of one group serves a forest of any number. Always valid.
template <Transition T, Emission E>
class Model {
  static_assert(T::kStates == E::kStates || T::kStates == Eigen::Dynamic || E::kStates == Eigen::Dynamic,
                "the transition and the emission must have the same N");

 public:
  /// The transition policy.
  using TransitionType = T;
  /// The emission policy.
  using EmissionType = E;
  /// N, or Eigen::Dynamic.
  static constexpr int kStates = T::kStates != Eigen::Dynamic ? T::kStates : E::kStates;

  /// One group. `initial` is the law of a root's state.
  Model(const ByState& initial, T transition, E emission)
      : Model(std::vector<Eigen::VectorXd>{detail::to_eigen(initial.values)},
              std::vector<T>{std::move(transition)}, std::move(emission)) {}

  /// A root law and a transition for each group.
  Model(std::vector<Eigen::VectorXd> initials, std::vector<T> transitions, E emission)
      : initials_(std::move(initials)), transitions_(std::move(transitions)), emission_(std::move(emission)) {
    if (initials_.empty() || initials_.size() != transitions_.size()) {
      detail::fail("Model: ", initials_.size(), " root laws and ", transitions_.size(),
                   " transitions; each group needs one of each");
    }
    for (int group = 0; group < groups(); ++group) check_group(group);
    if (const detail::Extension* extension = detail::extension_of(transition())) check_extension(*extension);
    if (const int column = detail::loaded_column(emission_);
        column >= 0 && detail::structure_of(transition()).layers() == 1) {
      detail::fail("Model: column ", column,
                   " has a loading, but the model has no trait; give it one, or leave the loading out");
    }
  }

  /// The number of hidden states.
  int states() const { return emission_.states(); }
  /// The number of groups.
  int groups() const { return detail::count_of(initials_); }
  /// The law of a root's state.
  const Eigen::VectorXd& initial(int group = 0) const { return initials_[index_of(group)]; }
  /// The law of the children's states given their parent's.
  const T& transition(int group = 0) const { return transitions_[index_of(group)]; }
  /// The root law of every group.
  const std::vector<Eigen::VectorXd>& initials() const { return initials_; }
  /// The transition of every group.
  const std::vector<T>& transitions() const { return transitions_; }
  /// The law of a node's observations given its state.
  const E& emission() const { return emission_; }

  /// Every parameter by name. With several groups, those of group g start with "groups[g].".
  std::vector<Parameter> parameters() const {
    std::vector<Parameter> all;
    for (int group = 0; group < groups(); ++group) {
      const std::string prefix = groups() > 1 ? detail::concat("groups[", group, "].") : "";
      for (int s = 0; s < states(); ++s) {
        all.push_back(
            {detail::concat(prefix, "initial[", s, ']'), initial(group)[s], -1, Range::probability});
      }
      if constexpr (requires { transition().parameters(); }) {
        for (const Parameter& own : transition(group).parameters()) {
          all.push_back({prefix + own.name, own.value, -1, own.range});
        }
      }
    }
    if (const detail::Extension* extension = detail::extension_of(transition())) {
      for (Parameter& own : extension->parameters()) all.push_back(std::move(own));
    }
    for (Parameter& own : detail::parameters_of(emission_)) all.push_back(std::move(own));
    return all;
  }

  /// The same model, in which the state that was order[s] is state s.
  Model relabelled(std::span<const int> order) const {
    detail::check_order(order, states());
    Model result = *this;
    result.relabel(order);
    return result;
  }

 private:
  friend struct detail::ModelAccess;

  void relabel(std::span<const int> order) {
    for (int group = 0; group < groups(); ++group) {
      double* law = detail::at(initials_, group).data();
      const std::vector<double> before(law, law + states());
      for (int s = 0; s < states(); ++s) law[s] = detail::at(before, detail::at(order, s));
      detail::at(transitions_, group).relabel(order);
    }
    if (const detail::Extension* extension = detail::extension_of(transition()))
      set_extension(extension->relabelled(order));
    detail::relabel_emission(emission_, order);
  }

  void set_extension([[maybe_unused]] const detail::ExtensionPointer& extension) {
    if constexpr (detail::may_be_extended<T>()) {
      for (T& own : transitions_) own.extension = extension;
    }
  }

  void check_extension(const detail::Extension& extension) const {
    if (!detail::may_be_extended<T>())
      detail::fail("Model: the transition has ", extension.name(), ", which its type does not allow for");
    extension.check(states());
  }

  std::size_t index_of(int group) const {
    if (group < 0 || (groups() > 1 && group >= groups())) {
      detail::fail("group ", group, " is not in this model of ", groups(), " groups");
    }
    return groups() > 1 ? detail::to_size(group) : 0;
  }

  void check_group(int group) const {
    const std::string prefix = groups() > 1 ? detail::concat("groups[", group, "].") : "";
    const FamilyLaw& law = transition(group).law();
    const FamilyLaw& first = transition().law();
    detail::check_family_law(law, T::kStates,
                             [&](int i) { return detail::concat(prefix, "tables[", i, ']'); });
    if (initial(group).size() != states() || law.states() != states()) {
      detail::fail(prefix, "initial has ", initial(group).size(), " states, the transition ", law.states(),
                   " and the emission ", states(), "; all must have the same number");
    }
    if (law.form != first.form || law.fewest_slots != first.fewest_slots ||
        law.tables.size() != first.tables.size()) {
      detail::fail(prefix, "transition differs in kind or size from that of group 0; all must have the same");
    }
    detail::check_same_extension(prefix, detail::extension_of(transition(group)),
                                 detail::extension_of(transition()));
    detail::check_law(prefix + "initial", initial(group).data(), states());
  }

  std::vector<Eigen::VectorXd> initials_;
  std::vector<T> transitions_;
  E emission_;
};

namespace detail {

/// For the M-step, which keeps a model valid.
struct ModelAccess {
  static Eigen::VectorXd& initial(auto& model, int group) { return at(model.initials_, group); }
  static auto& transition(auto& model, int group) { return at(model.transitions_, group); }
  static void set_extension(auto& model, const ExtensionPointer& own) { model.set_extension(own); }
  static auto& emission(auto& model) { return model.emission_; }
  static void relabel(auto& model, std::span<const int> order) { model.relabel(order); }
};

/// Throws unless the model describes every family and group of the forest.
template <class T, class E>
void check_forest(const Model<T, E>& model, const Forest<>& forest) {
  static_cast<void>(&kIsAllocatorNoted<kOwnAllocatorUse + 0 * sizeof(T)>);  // only once this is instantiated
  const int most = arity_of<T>() > 0 ? arity_of<T>() : model.transition().law().max_children();
  check_children(topology_of(forest), std::min(most, model.transition().law().max_children()),
                 "the model's transition (unlike the mixture and independent kinds of any arity)");
  if (needs_lengths(extension_of(model.transition())) && !forest.has_lengths())
    fail("the model changes state along branches, but these trees have no branch lengths");
  if (model.groups() > 1 && forest.groups() > model.groups()) {
    fail("the forest has ", forest.groups(), " groups but the model has ", model.groups(),
         "; each needs its own law");
  }
}

inline void check_observations(const Forest<>& forest, const Observations& data, int columns) {
  if (data.rows() != forest.size()) {
    fail("there are ", data.rows(), " observations for ", forest.size(),
         " nodes; each node needs one (NaN if missing)");
  }
  if (data.cols() != columns) {
    fail("the observations have ", data.cols(), " columns, but the emission reads ", columns);
  }
}

}  // namespace detail
}  // namespace hmtree
